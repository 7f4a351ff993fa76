package io.github.embeddedredis.internal.script;

import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a script or function declares about itself, in the order in which Redis lists them. */
public enum ScriptFlag {
    NO_WRITES,
    ALLOW_OOM,
    ALLOW_STALE,
    NO_CLUSTER,
    ALLOW_CROSS_SLOT_KEYS;

    /** Returns its name in a shebang. */
    public String word() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Whether a script with these flags, or null for none declared, may not start when memory is short. */
    static boolean needMemory(@Nullable Set<ScriptFlag> flags) {
        return flags != null && !flags.contains(ALLOW_OOM) && !flags.contains(NO_WRITES);
    }

    static @Nullable ScriptFlag named(String word) {
        for (ScriptFlag flag : values()) {
            if (flag.word().equals(word)) {
                return flag;
            }
        }
        return null;
    }
}
