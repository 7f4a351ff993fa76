package io.github.embeddedredis.internal.client;

/** The largest buffers that were seen in the last few seconds. */
public final class BufferPeaks {
    private static final int SECONDS = 8;

    private final long[] seconds = new long[SECONDS];
    private final long[] input = new long[SECONDS];
    private final long[] output = new long[SECONDS];

    public void note(Transport.Buffers buffers, long now) {
        long second = now / 1000;
        int slot = Math.floorMod(second, SECONDS);
        if (seconds[slot] != second) {
            seconds[slot] = second;
            input[slot] = 0;
            output[slot] = 0;
        }
        input[slot] = Math.max(input[slot], buffers.query() + buffers.queryFree() + buffers.arguments());
        output[slot] = Math.max(output[slot], buffers.backlog());
    }

    public long input(long now) {
        return largest(input, now);
    }

    public long output(long now) {
        return largest(output, now);
    }

    private long largest(long[] sizes, long now) {
        long largest = 0;
        for (int slot = 0; slot < SECONDS; slot++) {
            if (Math.abs(now / 1000 - seconds[slot]) < SECONDS) {
                largest = Math.max(largest, sizes[slot]);
            }
        }
        return largest;
    }
}
