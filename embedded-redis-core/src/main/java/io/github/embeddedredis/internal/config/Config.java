package io.github.embeddedredis.internal.config;

import io.github.embeddedredis.internal.util.Text;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One server's parameters. Even a look-up may change it, so while the server runs, other threads may only use a {@link Setting} they hold. */
public final class Config {
    /** Makes a change take effect in a running server. */
    public interface Observer {
        /** Called with the new values in place. A {@link ConfigError} undoes the change. */
        void changed(Set<String> names);
    }

    private final Map<String, Setting> settings = new LinkedHashMap<>();

    private final List<Directive> directives = new ArrayList<>();
    private final Set<String> given = new HashSet<>();
    private @Nullable Path file;

    public Config() {
        setting("dir").assign(Text.toWire(System.getProperty("user.dir", "")));
    }

    public Config copy() {
        Config copy = new Config();
        copy.file = file;
        copy.given.addAll(given);
        copy.directives.addAll(directives);
        for (Setting setting : settings.values()) {
            copy.setting(setting.parameter()).assign(setting.text());
        }
        return copy;
    }

    /** A server that was given a directory gets Redis's save points, unless it was given its own too. A cluster has one database. */
    public void complete() {
        if (setting("cluster-enabled").isYes()) {
            set("databases", "1");
        }
        if (given.contains("dir") && !given.contains("save")) {
            set("save", "3600 1 300 100 60 10000");
        }
    }

    /** Whether it was told of files to keep its data in. */
    public boolean namesFiles() {
        return given.contains("dir")
                || given.contains("dbfilename")
                || (given.contains("save") && !setting("save").text().isEmpty())
                || (given.contains("appendonly") && setting("appendonly").isYes());
    }

    /** Returns the file that was read last, not counting those that it includes. */
    public @Nullable Path file() {
        return file;
    }

    void setFile(Path file) {
        this.file = file.toAbsolutePath();
    }

    /** Returns the {@code user} and {@code rename-command} lines, in their order. */
    public List<Directive> directives() {
        return Collections.unmodifiableList(directives);
    }

    /** A user's later declaration replaces its earlier one. */
    void add(Directive directive) {
        directives.removeIf(directive::declaresSameUserAs);
        directives.add(directive);
    }

    public Setting setting(String name) {
        return setting(Parameters.require(name));
    }

    public Setting setting(Parameter parameter) {
        Setting setting = settings.get(parameter.name());
        if (setting == null) {
            setting = new Setting(parameter, parameter.initial());
            settings.put(parameter.name(), setting);
        }
        return setting;
    }

    /** Returns the file that a parameter names, relative to {@code dir}, or null if it names none. */
    public @Nullable Path path(String name) {
        String path = Text.fromWire(setting(name).text());
        try {
            return path.isEmpty()
                    ? null
                    : Path.of(Text.fromWire(setting("dir").text())).resolve(path);
        } catch (InvalidPathException notAPath) {
            throw new ConfigError(name, "invalid value '" + path + "' for '" + name + "': " + notAPath.getReason());
        }
    }

    /** Sets a parameter outside {@code CONFIG SET}, with an error that explains itself. */
    public void set(String name, String value) {
        Parameter parameter = Parameters.require(name);
        try {
            assign(parameter, value);
            given.add(parameter.name());
        } catch (ConfigError error) {
            String shown = parameter.has("secret") ? "" : " '" + Text.fromWire(value) + "'";
            throw new ConfigError(
                    parameter.name(), "invalid value" + shown + " for '" + name + "': " + error.explanation());
        }
    }

    /** Sets a value that is known to be good, without making it one that the user gave. */
    public void derive(String name, String canonical) {
        setting(name).assign(canonical);
    }

    /** Keeps {@code CONFIG REWRITE} from writing to a file that is another server's. */
    public void forgetFile() {
        file = null;
    }

    /** Sets all the values or none, as {@code CONFIG SET} does. An error carries Redis's bare reason. */
    public void change(List<Map.Entry<Parameter, String>> values, Observer observer) {
        Map<String, String> before = new LinkedHashMap<>();
        boolean applying = false;
        try {
            for (Map.Entry<Parameter, String> value : values) {
                Setting setting = setting(value.getKey());
                String old = setting.text();
                assign(value.getKey(), value.getValue());
                if (!setting.text().equals(old) || value.getKey().has("reread")) {
                    before.putIfAbsent(value.getKey().name(), old);
                }
            }
            applying = true;
            observer.changed(before.keySet());
        } catch (ConfigError error) {
            before.forEach((name, old) -> setting(name).assign(old));
            if (applying) {
                observer.changed(before.keySet());
            }
            throw error;
        }
    }

    /** Returns the names of the parameters that were given a value although their feature is not included. */
    public List<String> ineffective() {
        List<String> names = new ArrayList<>();
        for (Setting setting : settings.values()) {
            Parameter parameter = setting.parameter();
            if (parameter.support() == Parameter.Support.INACTIVE
                    && !setting.text().equals(parameter.initial())) {
                names.add(parameter.name());
            }
        }
        return names;
    }

    private void assign(Parameter parameter, String value) {
        Setting setting = setting(parameter);
        setting.assign(Syntax.canonical(parameter, value, setting.text()));
    }
}
