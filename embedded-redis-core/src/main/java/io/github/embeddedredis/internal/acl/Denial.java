package io.github.embeddedredis.internal.acl;

import io.github.embeddedredis.internal.util.Slice;
import java.util.Locale;

/**
 * Why a request is not allowed.
 *
 * @param reason what kind of thing is forbidden
 * @param position the argument at fault
 * @param object the name of the command, key or channel
 */
public record Denial(Reason reason, int position, String object) {
    // The log keeps its entries, and a key can be as large as the heap.
    private static final int LONGEST_NAME = 16 * 1024;

    /** The first three are in the order in which they are checked. */
    public enum Reason {
        COMMAND,
        KEY,
        CHANNEL,
        AUTH;

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public static String shortened(Slice name) {
        return name.sub(0, Math.min(name.length(), LONGEST_NAME)).toString();
    }

    boolean isFurtherThan(Denial other) {
        return reason == other.reason ? position > other.position : reason.compareTo(other.reason) > 0;
    }

    /** Returns what the refused client is told, which names no key or channel. */
    public String brief(User user) {
        return reason == Reason.COMMAND ? inFull(user) : "No permissions to access a " + reason.word();
    }

    public String inFull(User user) {
        return "User " + user.name() + " has no permissions to " + (reason == Reason.COMMAND ? "run" : "access")
                + " the '" + object + "' " + reason.word();
    }
}
