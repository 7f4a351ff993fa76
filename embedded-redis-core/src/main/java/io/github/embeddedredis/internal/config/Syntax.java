package io.github.embeddedredis.internal.config;

import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;

/** Checks a value against its parameter's syntax, and gives it the form that {@code CONFIG GET} reports. */
public final class Syntax {
    public static final int MAX_HZ = 500;
    private static final int MAX_ADDRESSES = 16;
    private static final String EVENT_CLASSES = "g$lshzxetd";

    private final Parameter parameter;
    private final String value;

    private Syntax(Parameter parameter, String value) {
        this.parameter = parameter;
        this.value = value;
    }

    /** Throws a {@link ConfigError} with Redis's reason if the value does not fit. */
    static String canonical(Parameter parameter, String value, String current) {
        Syntax syntax = new Syntax(parameter, value);
        return switch (parameter.kind()) {
            case "text" -> value;
            case "master" -> syntax.master();
            case "host" -> syntax.host();
            case "hostname" -> syntax.hostname();
            case "bool" -> syntax.choice(value, List.of("yes", "no"), "argument must be 'yes' or 'no'");
            case "enum" ->
                syntax.choice(
                        value, parameter.syntax().subList(1, parameter.syntax().size()));
            case "version" -> value.isEmpty() ? value : syntax.choice(value, List.of("6.2", "7.0", "7.2", "7.4"));
            case "int" -> syntax.integer();
            case "memory" -> Long.toString(syntax.bounded(syntax.memory(value, "argument must be a memory value")));
            case "memory-or-percent" -> syntax.memoryOrPercent();
            case "octal" -> syntax.octal();
            case "addresses" -> syntax.addresses();
            case "directory" -> syntax.directory(current);
            case "filename" -> syntax.filename();
            case "events" -> syntax.events();
            case "save-points" -> syntax.savePoints();
            case "buffer-limits" -> syntax.bufferLimits(current);
            case "percentiles" -> syntax.percentiles();
            case "oom-scores" -> syntax.oomScores();
            case "shutdown-flags" -> syntax.shutdownFlags();
            default -> throw new IllegalStateException(parameter.kind());
        };
    }

    /** Whether a name or address is one word that can stand in any line. */
    public static boolean isHost(String text) {
        return !text.isEmpty() && text.length() <= 255 && text.chars().allMatch(c -> c > ' ' && c < 0x7F);
    }

    private String host() {
        check(value.isEmpty() || isHost(value), "An address must be one word of printable characters");
        return value;
    }

    private String hostname() {
        check(value.length() < 256, "Hostnames must be less than 256 characters");
        check(value.matches("[A-Za-z0-9.-]*"), "Hostnames may only contain alphanumeric characters, hyphens or dots");
        return value;
    }

    private String master() {
        List<String> words = Text.words(value);
        if (words.isEmpty() || String.join(" ", words).equalsIgnoreCase("no one")) {
            return "";
        }
        check(words.size() == 2, "wrong number of arguments");
        check(isHost(words.get(0)), "Invalid master host");
        long port = Numbers.parse(Slice.of(words.get(1)), -1);
        check(port >= 0 && port <= 65535, "Invalid master port");
        return words.get(0) + " " + port;
    }

    private String choice(String word, List<String> choices) {
        return choice(word, choices, "argument(s) must be one of the following: " + String.join(", ", choices));
    }

    private String choice(String word, List<String> choices, String reason) {
        String lower = word.toLowerCase(Locale.ROOT);
        check(choices.contains(lower), reason);
        return lower;
    }

    private String integer() {
        long number = bounded(number(value, "argument couldn't be parsed into an integer"));
        return Long.toString(parameter.name().equals("hz") ? Math.max(1, Math.min(number, MAX_HZ)) : number);
    }

    private long bounded(long number) {
        List<String> syntax = parameter.syntax();
        long least = Long.parseLong(syntax.get(1));
        long most = syntax.size() > 2 ? Long.parseLong(syntax.get(2)) : Long.MAX_VALUE;
        check(number >= least && number <= most, "argument must be between " + least + " and " + most + " inclusive");
        return number;
    }

    private long number(String word, String reason) {
        check(Numbers.isLong(Slice.of(word)), reason);
        return Long.parseLong(word);
    }

    private long memory(String word, String reason) {
        int digits = 0;
        while (digits < word.length() && word.charAt(digits) >= '0' && word.charAt(digits) <= '9') {
            digits++;
        }
        long unit = switch (word.substring(digits).toLowerCase(Locale.ROOT)) {
            case "", "b" -> 1;
            case "k" -> 1_000;
            case "kb" -> 1L << 10;
            case "m" -> 1_000_000;
            case "mb" -> 1L << 20;
            case "g" -> 1_000_000_000;
            case "gb" -> 1L << 30;
            default -> throw error(reason);
        };
        try {
            return Math.multiplyExact(Long.parseLong(word.substring(0, digits)), unit);
        } catch (NumberFormatException | ArithmeticException notASize) {
            throw error(reason);
        }
    }

    private String memoryOrPercent() {
        String reason = "argument must be a memory or percent value";
        if (!value.endsWith("%")) {
            return Long.toString(memory(value, reason));
        }
        long percent = number(value.substring(0, value.length() - 1), reason);
        check(percent >= 0, reason);
        check(percent <= 100, "percentage argument must be less or equal to 100");
        return percent == 0 ? "0" : value;
    }

    private String octal() {
        check(value.matches("[0-7]{1,9}"), "argument couldn't be parsed as an octal number");
        int mode = Integer.parseInt(value, 8);
        check(mode < 1 << 9, "argument must be between 0 and 777 inclusive");
        return Integer.toOctalString(mode);
    }

    private String addresses() {
        List<String> addresses = Text.words(value);
        check(addresses.size() <= MAX_ADDRESSES, "Too many bind addresses specified.");
        return String.join(" ", addresses);
    }

    private String directory(String current) {
        try {
            Path directory = Path.of(Text.fromWire(current)).resolve(Text.fromWire(value));
            check(!value.isEmpty() && Files.exists(directory), "No such file or directory");
            check(Files.isDirectory(directory), "Not a directory");
            return Text.toWire(directory.toAbsolutePath().normalize().toString());
        } catch (InvalidPathException notAPath) {
            throw error("No such file or directory");
        }
    }

    private String filename() {
        check(!value.contains("/") && !value.contains("\\"), parameter.name() + " can't be a path, just a filename");
        check(!value.isEmpty() || !parameter.name().startsWith("append"), parameter.name() + " can't be empty");
        return value;
    }

    /** Redis reports the letters in a fixed order, with A standing for every class that it covers. */
    private String events() {
        String given = value.replace("A", EVENT_CLASSES);
        String order = EVENT_CLASSES + "nKEm";
        StringBuilder letters = new StringBuilder();
        for (int i = 0; i < given.length(); i++) {
            check(order.indexOf(given.charAt(i)) >= 0, "Invalid event class character. Use 'Ag$lshzxeKEtmdn'.");
        }
        for (int i = 0; i < order.length(); i++) {
            if (given.indexOf(order.charAt(i)) >= 0) {
                letters.append(order.charAt(i));
            }
        }
        return letters.toString().replace(EVENT_CLASSES, "A");
    }

    private String savePoints() {
        String reason = "Invalid save parameters";
        List<String> words = Text.words(value);
        check(words.size() % 2 == 0, reason);
        for (int i = 0; i < words.size(); i++) {
            check(number(words.get(i), reason) >= (i % 2 == 0 ? 1 : 0), reason);
        }
        return String.join(" ", words);
    }

    /** Changes only the classes that the value names. */
    private String bufferLimits(String current) {
        String reason = "Error in hard, soft or soft_seconds setting in buffer limit configuration.";
        List<String> words = Text.words(value);
        List<String> limits = new ArrayList<>(Text.words(current));
        check(words.size() % 4 == 0, "Wrong number of arguments in buffer limit configuration.");
        for (int i = 0; i < words.size(); i += 4) {
            String name = choice(
                    words.get(i),
                    List.of("normal", "slave", "replica", "pubsub"),
                    "Invalid client class specified in buffer limit configuration.");
            int at = limits.indexOf(name.equals("replica") ? "slave" : name);
            limits.set(at + 1, Long.toString(memory(words.get(i + 1), reason)));
            limits.set(at + 2, Long.toString(memory(words.get(i + 2), reason)));
            check(number(words.get(i + 3), reason) >= 0, reason);
            limits.set(at + 3, words.get(i + 3));
        }
        return String.join(" ", limits);
    }

    private String percentiles() {
        StringJoiner percentiles = new StringJoiner(" ");
        for (String word : Text.words(value)) {
            double percentile = Doubles.parse(Slice.of(word));
            check(!Double.isNaN(percentile), "Invalid latency-tracking-info-percentiles parameters");
            check(
                    percentile >= 0 && percentile <= 100,
                    "latency-tracking-info-percentiles parameters should sit between [0.0,100.0]");
            percentiles.add(Doubles.format(percentile));
        }
        return percentiles.toString();
    }

    private String oomScores() {
        String reason = "Invalid oom-score-adj-values, elements must be between -2000 and 2000.";
        List<String> words = Text.words(value);
        check(words.size() == 3, "wrong number of arguments");
        for (String word : words) {
            long score = number(word, reason);
            check(score >= -2000 && score <= 2000, reason);
        }
        return String.join(" ", words);
    }

    private String shutdownFlags() {
        List<String> flags = new ArrayList<>(List.of("default", "save", "nosave", "now", "force"));
        Set<String> given = new HashSet<>();
        for (String word : value.split(" ", -1)) {
            given.add(choice(word, flags));
        }
        check(
                !given.contains("save") || !given.contains("nosave"),
                "shutdown options SAVE and NOSAVE can't be used simultaneously");
        given.remove("default");
        flags.retainAll(given);
        return flags.isEmpty() ? "default" : String.join(" ", flags);
    }

    private void check(boolean condition, String reason) {
        if (!condition) {
            throw error(reason);
        }
    }

    private ConfigError error(String reason) {
        return new ConfigError(parameter.name(), reason);
    }
}
