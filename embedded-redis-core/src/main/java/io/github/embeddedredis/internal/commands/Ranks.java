package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.value.SortedSetValue;

/**
 * Neighbouring members of a sorted set. Every kind of range comes down to this, so that counting it and skipping into
 * it are arithmetic.
 *
 * @param from the lowest rank
 * @param to the rank after the highest
 */
record Ranks(int from, int to) {
    static final Ranks NONE = new Ranks(0, 0);

    int count() {
        return to - from;
    }

    static Ranks all(SortedSetValue set) {
        return new Ranks(0, set.size());
    }

    /** Skips some of these from the bottom, or from the top going down, and takes as many more as there are. */
    Ranks part(long skipped, long most, boolean down) {
        if (skipped < 0 || skipped >= count() || most <= 0) {
            return NONE;
        }
        int taken = (int) Math.min(most, count() - skipped);
        int first = down ? to - (int) skipped - taken : from + (int) skipped;
        return new Ranks(first, first + taken);
    }
}
