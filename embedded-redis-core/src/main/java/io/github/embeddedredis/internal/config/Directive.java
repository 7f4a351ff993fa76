package io.github.embeddedredis.internal.config;

import java.util.List;
import java.util.Locale;

/**
 * A line of {@code redis.conf} that is no parameter: there may be many of its kind, and {@code CONFIG} does not see it.
 *
 * @param name {@link #USER} or {@link #RENAME_COMMAND}
 * @param values the words after the name, with one character for each byte
 * @param place the file and line, or an empty string
 */
public record Directive(String name, List<String> values, String place) {
    public static final String USER = "user";
    public static final String RENAME_COMMAND = "rename-command";

    public static boolean isOne(String name) {
        return name.equalsIgnoreCase(USER) || name.equalsIgnoreCase(RENAME_COMMAND);
    }

    static Directive of(String name, List<String> values, String place) {
        String lower = name.toLowerCase(Locale.ROOT);
        if (lower.equals(USER) ? values.isEmpty() : values.size() != 2) {
            throw new ConfigError(lower, "wrong number of arguments for '" + name + "'");
        }
        return new Directive(lower, List.copyOf(values), place);
    }

    boolean declaresSameUserAs(Directive other) {
        return name.equals(USER) && other.name.equals(USER) && values.get(0).equals(other.values.get(0));
    }

    public ConfigError error(String explanation) {
        ConfigError error = new ConfigError(name, explanation);
        return place.isEmpty() ? error : error.at(place);
    }

    /** The values may hold passwords. */
    @Override
    public String toString() {
        return name;
    }
}
