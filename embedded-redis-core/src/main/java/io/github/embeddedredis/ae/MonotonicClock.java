package io.github.embeddedredis.ae;

/** The time source of a loop's timers. Tests pass their own to move time by hand. */
@FunctionalInterface
public interface MonotonicClock {
    /** Returns nanoseconds since an arbitrary origin. The value never goes back. */
    long nanos();

    /** Returns the clock behind {@link System#nanoTime()}. */
    static MonotonicClock system() {
        return new MonotonicClock() {
            @Override
            public long nanos() {
                return System.nanoTime();
            }
        };
    }
}
