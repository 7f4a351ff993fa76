package io.github.embeddedredis.internal.stats;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Durations in nanoseconds, in 32 buckets to each doubling, so that a percentile is at most 3% too high. */
public final class Histogram {
    private static final int STEP_BITS = 5;
    private static final int STEPS = 1 << STEP_BITS;
    // All below a microsecond share the first bucket, and all above 18 minutes the last.
    private static final int LEAST_BITS = 10;
    private static final int DOUBLINGS = 30;

    // A row of buckets is made when it is first needed.
    private final long[] @Nullable [] rows = new long[DOUBLINGS][];
    private long shortest;
    private long count;

    void add(long nanos) {
        count++;
        if (nanos < 1L << LEAST_BITS) {
            shortest++;
            return;
        }
        long bounded = Math.min(nanos, (1L << (LEAST_BITS + DOUBLINGS)) - 1);
        int bits = Long.SIZE - 1 - Long.numberOfLeadingZeros(bounded);
        long[] row = rows[bits - LEAST_BITS];
        if (row == null) {
            row = new long[STEPS];
            rows[bits - LEAST_BITS] = row;
        }
        row[(int) (bounded >> (bits - STEP_BITS)) - STEPS]++;
    }

    public long count() {
        return count;
    }

    /** Returns the nanoseconds that this percentage of the durations did not exceed. */
    public long percentile(double percent) {
        long left = Math.max(1, Math.round(percent / 100 * (double) count)) - shortest;
        for (int doubling = 0; left > 0 && doubling < DOUBLINGS; doubling++) {
            long[] row = rows[doubling];
            for (int step = 0; row != null && step < STEPS; step++) {
                left -= row[step];
                if (left <= 0) {
                    return ((STEPS + step + 1L) << (doubling + LEAST_BITS - STEP_BITS)) - 1;
                }
            }
        }
        return (1L << LEAST_BITS) - 1;
    }

    /** Returns how many durations lie below each power of two at which that number grows, by Redis's labels in microseconds. */
    public Map<Long, Long> cumulative() {
        Map<Long, Long> totals = new LinkedHashMap<>();
        long total = shortest;
        if (total > 0) {
            totals.put(1L, total);
        }
        for (int doubling = 0; doubling < DOUBLINGS; doubling++) {
            long[] row = rows[doubling];
            if (row != null) {
                total += Arrays.stream(row).sum();
                long bound = 2L << (doubling + LEAST_BITS);
                totals.put((bound + bound / 128 - 1) / 1000, total);
            }
        }
        return totals;
    }
}
