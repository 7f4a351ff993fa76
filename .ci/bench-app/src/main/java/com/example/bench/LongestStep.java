package com.example.bench;

import io.github.embeddedredis.EmbeddedRedis;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Finds the longest that the loop is held while ten million keys with a deadline are added, and then expire. A timer that
 * is due in every pass reads the loop thread's processor time, which leaves out the collector's pauses.
 */
public final class LongestStep {
    private static final int KEYS = 10_000_000;
    private static final int BATCH = 200;
    private static final String ADD =
            "for i = ARGV[1], ARGV[1] + ARGV[2] - 1 do redis.call('set', 'k:' .. (100000000000 + i), ARGV[3], 'pxat', ARGV[4]) end";

    private final ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    private final AtomicLong longest = new AtomicLong();
    private final ShiftedClock clock = new ShiftedClock();
    private long last;

    private LongestStep() {}

    public static void main(String[] args) throws InterruptedException {
        new LongestStep().measure();
    }

    private void measure() throws InterruptedException {
        // A long collection would be logged as a slow command, and the JVM's first log line loads its logging.
        try (EmbeddedRedis redis = EmbeddedRedis.builder()
                .clock(clock)
                .config("loglevel", "nothing")
                .start()) {
            redis.extensions().every(Duration.ofMillis(1), context -> look());
            long deadline = clock.millis() + Duration.ofHours(1).toMillis();
            for (int i = 0; i < KEYS; i += BATCH) {
                redis.call("EVAL", ADD, 0, i, BATCH, "x".repeat(32), deadline + i / 100);
                // The first steps load and interpret the code.
                if (i == 20_000) {
                    longest.set(0);
                }
            }
            System.out.printf(
                    "The longest step while ten million keys are added: %.1f ms%n", longest.getAndSet(0) / 1e6);
            // The server's own clock would remove them all at once, as it promises to.
            clock.shift(Duration.ofHours(2));
            long start = System.nanoTime();
            while (redis.call("DBSIZE").asLong() > 0) {
                Thread.sleep(100);
            }
            System.out.printf(
                    "The longest step while they expire, which takes %.1f s: %.1f ms%n",
                    (System.nanoTime() - start) / 1e9, longest.get() / 1e6);
        }
    }

    private void look() {
        long now = threads.getCurrentThreadCpuTime();
        longest.accumulateAndGet(now - last, Math::max);
        last = now;
    }
}
