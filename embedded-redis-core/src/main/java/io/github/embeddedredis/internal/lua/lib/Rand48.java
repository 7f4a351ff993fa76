package io.github.embeddedredis.internal.lua.lib;

/**
 * The generator behind {@code math.random}: POSIX's {@code lrand48}. Redis starts it from a fixed state and seeds it only
 * when a script asks, so all scripts and functions of a server continue one sequence.
 */
public final class Rand48 {
    private static final long START = 0x1234_ABCD_330EL;

    private long state = START;

    public void rewind() {
        state = START;
    }

    void seed(int seed) {
        state = ((long) seed << 16) | 0x330E;
    }

    /** Returns a number from 0 up to, but without, 1. */
    double next() {
        state = (state * 0x5_DEEC_E66DL + 11) & ((1L << 48) - 1);
        return (double) ((state >>> 17) % Integer.MAX_VALUE) / Integer.MAX_VALUE;
    }
}
