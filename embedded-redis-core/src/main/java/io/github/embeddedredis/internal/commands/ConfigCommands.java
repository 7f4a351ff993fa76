package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.aof.AppendOnlyFile;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.ConfigError;
import io.github.embeddedredis.internal.config.ConfigWriter;
import io.github.embeddedredis.internal.config.Directive;
import io.github.embeddedredis.internal.config.Parameter;
import io.github.embeddedredis.internal.config.Parameters;
import io.github.embeddedredis.internal.exec.Admission;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Glob;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The subcommands of {@code CONFIG}. */
final class ConfigCommands implements Family {
    private final Config config;
    private final Stats stats;
    private final ServerControl server;

    ConfigCommands(Config config, Stats stats, ServerControl server) {
        this.config = config;
        this.stats = stats;
        this.server = server;
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "config|get" -> this::get;
            case "config|set" -> this::set;
            case "config|rewrite" -> call -> rewrite(call, config, server, false);
            case "config|resetstat" -> this::resetstat;
            default -> null;
        };
    }

    /** CONFIG GET pattern [pattern ...] */
    private void get(Call call) {
        Map<String, Parameter> found = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (Slice pattern : call.args(2)) {
            Parameter named = Parameters.find(pattern.toString());
            if (named != null) {
                // Redis echoes an exact name as it was typed.
                found.putIfAbsent(pattern.toString(), named);
                continue;
            }
            Parameters.all().forEach((name, parameter) -> {
                if (!parameter.has("hidden") && Glob.matchesName(pattern, name)) {
                    found.putIfAbsent(name, parameter);
                }
            });
        }
        call.reply().map(found.size());
        found.forEach((name, parameter) ->
                call.reply().field(name).bulk(config.setting(parameter).reported()));
    }

    /** CONFIG SET parameter value [parameter value ...] */
    private void set(Call call) {
        if (call.argc() % 2 != 0) {
            throw CommandError.syntax();
        }
        Set<String> seen = new HashSet<>();
        List<Map.Entry<Parameter, String>> values = new ArrayList<>();
        for (int i = 2; i < call.argc(); i += 2) {
            String name = Text.quoted(call.arg(i));
            Parameter parameter = Parameters.find(name);
            if (parameter == null) {
                throw CommandError.err("Unknown option or number of arguments for CONFIG SET - '" + name + "'");
            }
            if (parameter.has("immutable")) {
                throw failed(name, "can't set immutable config");
            }
            if (parameter.has("protected")
                    && !Admission.allows(config.setting("enable-protected-configs"), call.client())) {
                throw failed(name, "can't set protected config");
            }
            if (List.of("dir", "dbfilename", "appendonly").contains(parameter.name())) {
                call.refuseIfLoading();
            }
            if (!seen.add(call.arg(i).keyword())) {
                throw failed(name, "duplicate parameter");
            }
            values.add(Map.entry(parameter, call.arg(i + 1).toString()));
        }
        try {
            config.change(values, server);
        } catch (ConfigError error) {
            // Redis names the alias if that is what was given.
            String given = Parameters.require(error.parameter()).names().stream()
                    .filter(seen::contains)
                    .findFirst()
                    .orElse(error.parameter());
            throw failed(given, error.explanation());
        }
        call.reply().ok();
    }

    private static CommandError failed(String name, String reason) {
        return CommandError.err("CONFIG SET failed (possibly related to argument '" + name + "') - " + reason);
    }

    /** CONFIG REWRITE, and DEBUG's form of it that writes every parameter. */
    static void rewrite(Call call, Config config, ServerControl server, boolean all) {
        Path file = config.file();
        if (file == null) {
            throw CommandError.err("The server is running without a config file");
        }
        try {
            ConfigWriter.rewrite(
                    config,
                    file,
                    all,
                    Map.of(Directive.USER, call.guard().users().directives()));
        } catch (IOException failure) {
            server.log().warning("CONFIG REWRITE failed: " + failure);
            String reason = failure instanceof FileSystemException known ? known.getReason() : failure.getMessage();
            throw CommandError.err("Rewriting config file: "
                    + Text.toWire(Objects.requireNonNullElse(reason, "it cannot be written")));
        }
        server.log().notice("CONFIG REWRITE executed with success.");
        call.reply().ok();
    }

    /** CONFIG RESETSTAT */
    private void resetstat(Call call) {
        stats.reset();
        server.persistence().rdb().resetCount();
        AppendOnlyFile aof = server.aofIfUsed();
        if (aof != null) {
            aof.resetStats();
        }
        call.reply().ok();
    }
}
