package io.github.embeddedredis.internal.struct;

import io.github.embeddedredis.internal.util.Slice;
import java.util.List;

/**
 * How many bytes Redis would take for a block of a stream's entries. {@code stream-node-max-bytes} is set in these, not
 * in bytes of ours. In each list of fields, names and values alternate.
 */
public final class StreamNodeSize {
    // A flag, a terminator, or any other number below 128.
    private static final int SMALL = 2;

    private StreamNodeSize() {}

    /** For what a block holds once: its first entry's names, in a frame. */
    public static long ofHeader(List<Slice> fields) {
        return ListpackSize.EMPTY + ofNumber(fields.size() / 2) + ofEveryOther(fields, 0) + SMALL;
    }

    /** For a block's counts of its entries, which change. */
    public static long ofCounts(int live, int deleted) {
        return ofNumber(live) + ofNumber(deleted);
    }

    /** For an entry whose id is that far from the block's first. It starts with a flag and ends with its item count. */
    public static long ofEntry(long millisDistance, long sequenceDistance, List<Slice> fields, boolean sameNames) {
        long pairs = fields.size() / 2;
        long common = SMALL + ofNumber(millisDistance) + ofNumber(sequenceDistance) + ofEveryOther(fields, 1);
        return sameNames
                ? common + ofNumber(pairs + 3)
                : common + ofNumber(pairs) + ofEveryOther(fields, 0) + ofNumber(2 * pairs + 4);
    }

    private static long ofNumber(long number) {
        return number >= 0 && number < 128 ? SMALL : ListpackSize.of(Slice.of(number));
    }

    private static long ofEveryOther(List<Slice> fields, int from) {
        long sum = 0;
        for (int i = from; i < fields.size(); i += 2) {
            sum += ListpackSize.of(fields.get(i));
        }
        return sum;
    }
}
