package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import org.jspecify.annotations.Nullable;

/** The id of a stream's entry. Both parts are unsigned. */
public record StreamId(long millis, long sequence) implements Comparable<StreamId> {
    public static final StreamId MIN = new StreamId(0, 0);
    public static final StreamId MAX = new StreamId(-1, -1);

    static final long FOOTPRINT = HeapSize.object(0, 16);

    private static final int MAX_TEXT = 2 * Numbers.MAX_LENGTH + 1;

    /** Returns the successor of an id that is not {@link #MAX}. */
    public StreamId next() {
        return new StreamId(sequence == -1 ? millis + 1 : millis, sequence + 1);
    }

    /** Returns the predecessor of an id that is not {@link #MIN}. */
    public StreamId previous() {
        return new StreamId(sequence == 0 ? millis - 1 : millis, sequence - 1);
    }

    public boolean isAfter(StreamId other) {
        return compareTo(other) > 0;
    }

    @Override
    public int compareTo(StreamId other) {
        return compareTo(other.millis, other.sequence);
    }

    int compareTo(long otherMillis, long otherSequence) {
        return millis == otherMillis
                ? Long.compareUnsigned(sequence, otherSequence)
                : Long.compareUnsigned(millis, otherMillis);
    }

    // Written out because the generated equals costs a bootstrap on a server's first XADD.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof StreamId id && millis == id.millis && sequence == id.sequence;
    }

    @Override
    public int hashCode() {
        return 31 * Long.hashCode(millis) + Long.hashCode(sequence);
    }

    /** Returns the id as replies give it. */
    public Slice text() {
        byte[] text = new byte[MAX_TEXT];
        int dash = prepend(sequence, text, MAX_TEXT) - 1;
        text[dash] = '-';
        int start = prepend(millis, text, dash);
        return new Slice(text, start, MAX_TEXT - start);
    }

    /** Writes the digits that end before an index, and returns where they start. */
    private static int prepend(long unsigned, byte[] text, int end) {
        int at = end;
        long rest = unsigned;
        do {
            // Halving first keeps the top bit out of the signed division.
            long tens = (rest >>> 1) / 5;
            text[--at] = (byte) ('0' + (rest - tens * 10));
            rest = tens;
        } while (rest != 0);
        return at;
    }
}
