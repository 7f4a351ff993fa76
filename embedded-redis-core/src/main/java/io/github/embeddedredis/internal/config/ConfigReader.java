package io.github.embeddedredis.internal.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.embeddedredis.internal.util.Glob;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.internal.util.Words;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

/** Applies {@code redis.conf} files and {@code --name value} arguments to a configuration, in the order given. */
public final class ConfigReader {
    private static final int MAX_INCLUDE_DEPTH = 16;

    private final Config config;
    private final Set<String> named = new HashSet<>();
    private final List<Directive> seen = new ArrayList<>();
    private String place = "";
    private boolean sawSave;
    private int depth;

    public ConfigReader(Config config) {
        this.config = config;
    }

    /** Returns the parameters that were given a value. */
    public Set<String> named() {
        return named;
    }

    public void file(Path file) {
        byte[] bytes;
        try {
            bytes = Files.readAllBytes(file);
        } catch (IOException failure) {
            String cause = failure instanceof NoSuchFileException ? "no such file" : failure.toString();
            throw new ConfigError("", "can't open config file '" + file + "': " + cause);
        }
        text(bytes, file.toString());
        if (depth == 0) {
            config.setFile(file);
        }
    }

    public void text(byte[] bytes, String source) {
        List<String> lines = TextFile.lines(bytes);
        for (int i = 0; i < lines.size(); i++) {
            try {
                place = source + ", line " + (i + 1);
                line(lines.get(i).strip());
            } catch (ConfigError error) {
                throw error.at(source + ", line " + (i + 1));
            }
        }
    }

    public void arguments(List<String> arguments) {
        place = CommandLine.PLACE;
        for (List<String> words : CommandLine.options(arguments)) {
            try {
                directive(words);
            } catch (ConfigError error) {
                throw error.at(CommandLine.describe(words));
            }
        }
    }

    /** Adds a {@link Directive} whose arguments are written as in a file. */
    public void add(String name, String arguments) {
        try {
            add(Directive.of(name, split(arguments), place));
        } catch (ConfigError error) {
            throw new ConfigError(name.toLowerCase(Locale.ROOT), error.explanation());
        }
    }

    private void add(Directive directive) {
        if (seen.stream().anyMatch(directive::declaresSameUserAs)) {
            throw new ConfigError(
                    Directive.USER, "Duplicate user found. A user can only be defined once in config files");
        }
        seen.add(directive);
        config.add(directive);
    }

    private void line(String line) {
        if (line.isEmpty() || line.startsWith("#")) {
            return;
        }
        if (TextFile.isDamaged(line)) {
            throw new ConfigError(
                    "", "the line is not valid UTF-8; save the file as UTF-8, or write the bytes as \"\\xNN\"");
        }
        directive(split(line));
    }

    static List<String> split(String line) {
        List<Slice> slices = Words.split(Slice.of(line.getBytes(UTF_8)));
        if (slices == null) {
            throw new ConfigError("", "Unbalanced quotes in configuration line");
        }
        List<String> words = new ArrayList<>();
        for (Slice slice : slices) {
            words.add(slice.toString());
        }
        return words;
    }

    private void directive(List<String> words) {
        String name = Text.fromWire(words.get(0));
        List<String> values = words.subList(1, words.size());
        if (name.equalsIgnoreCase("include") && values.size() == 1) {
            include(Text.fromWire(values.get(0)));
            return;
        }
        if (Directive.isOne(name)) {
            add(Directive.of(name, values, place));
            return;
        }
        Parameter parameter = Parameters.require(name);
        // Redis reads a bare "save" as one with no save points, and answers a lack of flags with the list of them.
        boolean mayBeBare = parameter.name().equals("save") || parameter.kind().equals("shutdown-flags");
        if ((values.isEmpty() && !mayBeBare) || (values.size() > 1 && !parameter.takesWords())) {
            throw new ConfigError(parameter.name(), "wrong number of arguments for '" + name + "'");
        }
        String value = String.join(" ", values);
        if (parameter.name().equals("save")) {
            // Save lines add up, and an empty one starts afresh.
            value = sawSave && !value.isEmpty() ? config.setting(parameter).text() + " " + value : value;
            sawSave = true;
        }
        config.set(name, value);
        named.add(parameter.name());
    }

    /** The last part of the path may be a glob pattern. */
    private void include(String pattern) {
        if (++depth > MAX_INCLUDE_DEPTH) {
            throw new ConfigError("", "includes are nested too deeply; does a file include itself?");
        }
        File named = new File(pattern);
        File file = named.isAbsolute()
                ? named
                : new File(Text.fromWire(config.setting("dir").text()), pattern);
        if (file.getName().matches(".*[*?\\[].*")) {
            File[] siblings = Objects.requireNonNull(file.getAbsoluteFile().getParentFile())
                    .listFiles();
            for (File sibling : new TreeSet<>(siblings == null ? List.<File>of() : List.of(siblings))) {
                if (Glob.matches(Slice.of(Text.toWire(file.getName())), Slice.of(Text.toWire(sibling.getName())))) {
                    file(sibling.toPath());
                }
            }
        } else if (file.exists()) {
            file(file.toPath());
        } else {
            throw new ConfigError("", "can't open config file '" + file + "': no such file");
        }
        depth--;
    }
}
