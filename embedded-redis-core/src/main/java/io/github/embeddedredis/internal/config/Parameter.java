package io.github.embeddedredis.internal.config;

import java.util.List;

/**
 * One row of the parameter table.
 *
 * @param names its name, then its alias if it has one
 * @param initial its default value
 * @param syntax the kind of value, then that kind's bounds or choices
 * @param support what setting it does here
 * @param flags any of {@code immutable}, {@code protected}, {@code hidden}, {@code secret} and {@code reread}, which marks
 *     a file that is read again even when its name is set to what it was
 */
public record Parameter(List<String> names, String initial, List<String> syntax, Support support, List<String> flags) {
    /** What setting a parameter does. The table's header explains each. */
    public enum Support {
        ACTIVE,
        STORED,
        INACTIVE
    }

    public String name() {
        return names.get(0);
    }

    public boolean has(String flag) {
        return flags.contains(flag);
    }

    String kind() {
        return syntax.get(0);
    }

    /** Whether a line of redis.conf may give several words for it. */
    boolean takesWords() {
        return switch (kind()) {
            case "addresses", "master", "buffer-limits", "percentiles", "oom-scores", "save-points", "shutdown-flags" ->
                true;
            default -> false;
        };
    }
}
