package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.util.Slice;

/**
 * A cursor over the sparse form of a HyperLogLog: after the header, runs of registers with one rank. Ranks and lengths
 * are stored less one.
 *
 * <pre>
 * 00llllll            up to 64 empty registers
 * 01llllll llllllll   up to 16,384 empty registers
 * 1rrrrrll            up to 4 registers with a rank up to 32
 * </pre>
 *
 * <p>Any client can write these bytes, so nothing here trusts the runs to add up.
 */
final class SparseRuns {
    static final int MAX_RANK = 32;
    static final int MAX_RANKED_RUN = 4;
    private static final int MAX_SHORT_RUN = 64;
    private static final int LONG_RUN = 0x40;
    private static final int RANKED_RUN = 0x80;

    private final Slice string;
    private int start;
    private int end = HyperLogLog.HEADER;
    private long first;
    private int length;
    private int rank;

    /** Stands before the first run. */
    SparseRuns(Slice string) {
        this.string = string;
    }

    /** Moves to the next run, and tells whether there was one. */
    boolean next() {
        first += length;
        start = end;
        if (start >= string.length()) {
            length = 0;
            return false;
        }
        int code = string.at(start);
        end = start + codeSize(code);
        rank = rankOf(code);
        length = lengthOf(code);
        if (end - start == 2) {
            // Where the second byte is cut off, Redis reads the zero that ends its strings.
            length = ((length - 1) << 8) + (end <= string.length() ? string.at(start + 1) : 0) + 1;
        }
        return true;
    }

    /** Returns the position of this run's code in the string. */
    int start() {
        return start;
    }

    /** Returns the position after this run's code. */
    int end() {
        return end;
    }

    /** Returns the index of this run's first register. After the last run, that is the number of registers. */
    long first() {
        return first;
    }

    int length() {
        return length;
    }

    int rank() {
        return rank;
    }

    /** Returns how many bytes a run with this first byte takes. */
    static int codeSize(int code) {
        return (code & (RANKED_RUN | LONG_RUN)) == LONG_RUN ? 2 : 1;
    }

    static int rankOf(int code) {
        return (code & RANKED_RUN) == 0 ? 0 : ((code >> 2) & (MAX_RANK - 1)) + 1;
    }

    /** Returns the length of a run of one byte. */
    static int lengthOf(int code) {
        return (code & ((code & RANKED_RUN) == 0 ? MAX_SHORT_RUN - 1 : MAX_RANKED_RUN - 1)) + 1;
    }

    /** Returns how many bytes {@link #write} takes. */
    static int sizeOf(int length) {
        return length > MAX_SHORT_RUN ? 2 : Math.min(length, 1);
    }

    /** Writes a run, or nothing if its length is zero, and returns the position after it. */
    static int write(byte[] string, int at, int rank, int length) {
        if (length > MAX_SHORT_RUN) {
            string[at] = (byte) (LONG_RUN | (length - 1) >> 8);
            string[at + 1] = (byte) (length - 1);
        } else if (length > 0) {
            string[at] = (byte) ((rank == 0 ? 0 : RANKED_RUN | (rank - 1) << 2) | (length - 1));
        }
        return at + sizeOf(length);
    }
}
