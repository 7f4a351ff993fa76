package io.github.embeddedredis.internal.lua;

import java.util.ArrayDeque;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a state within its limit. The JVM does not tell when a value dies, so allocations are only added up, and when
 * they could have passed the limit, what is still reachable is measured.
 */
final class Memory {
    static final int STRING_BYTES = 40;
    static final int NUMBER_BYTES = 24;
    static final int OBJECT_BYTES = 32;

    // A shorter string is counted for each reference, which is cheaper than remembering it.
    private static final int LONG_STRING = 256;
    private static final long LARGEST_ARRAY = Integer.MAX_VALUE - 16;

    private final long limit;
    private long headroom;

    Memory(long limit) {
        this.limit = Math.min(limit, LARGEST_ARRAY);
        this.headroom = this.limit;
    }

    static LuaError exhausted() {
        return new LuaError("not enough memory");
    }

    boolean isDue(long bytes) {
        if (bytes < 0 || bytes > limit) {
            throw exhausted();
        }
        headroom -= bytes;
        return headroom < 0;
    }

    void check(long live, long bytes) {
        if (live + bytes > limit) {
            headroom = 0;
            throw exhausted();
        }
        // The margin keeps a script that stays near the limit from being measured at every step.
        headroom = limit + limit / 16 - live - bytes;
    }

    static long reachable(List<Object> roots) {
        Walk walk = new Walk();
        roots.forEach(walk::visit);
        while (!walk.pending.isEmpty()) {
            walk.pending.removeLast().measure(walk);
        }
        return walk.bytes;
    }

    /** A value that holds others. */
    abstract static class Holder {
        private @Nullable Object seenBy;

        abstract void measure(Walk walk);
    }

    /** One measurement. */
    static final class Walk {
        private final Object mark = new Object();
        private final ArrayDeque<Holder> pending = new ArrayDeque<>();
        private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        private long bytes;

        void add(long size) {
            bytes += size;
        }

        void visit(@Nullable Object value) {
            if (value instanceof Holder holder) {
                if (holder.seenBy != mark) {
                    holder.seenBy = mark;
                    pending.add(holder);
                }
            } else if (value instanceof String text) {
                if (text.length() < LONG_STRING || seen.add(value)) {
                    bytes += STRING_BYTES + (long) text.length();
                }
            } else if (value instanceof Double) {
                bytes += NUMBER_BYTES;
            }
        }

        void visitAll(@Nullable Object[] values) {
            for (Object value : values) {
                visit(value);
            }
        }
    }
}
