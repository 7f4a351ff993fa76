package io.github.embeddedredis.internal.rdb;

import io.github.embeddedredis.internal.util.Slice;
import java.util.Arrays;

/**
 * LZF compression. The data are a row of items, told apart by the top three bits of their first byte: zero for a run of
 * up to 32 literal bytes, and otherwise the length of a copy from the last 8 KiB of output.
 *
 * <p>Many outputs decode to the same bytes. {@code DUMP} promises Redis's, so the compressor must notice and overlook
 * the same repeats: its hash, the positions that it remembers and the ends of its copies are not free to choose.
 */
final class Lzf {
    private static final int LONGEST_RUN = 32;
    private static final int WINDOW = 8192;
    private static final int SHORTEST_COPY = 3;
    private static final int LONGEST_COPY = 264;
    private static final int EXTENDED = 7;
    private static final int SLOTS = 1 << 16;
    // Data that would not shrink by about this much stay as they are.
    private static final int LEAST_GAIN = 7;

    // Where three bytes were last seen. Positions run on from one input to the next, which spares clearing it.
    private final int[] seen = new int[SLOTS];
    private int nextOrigin;

    /** Fills the empty buffer with the compressed form. Returns false if that is not worth having. */
    boolean compress(Slice input, Output out) {
        int length = input.length();
        if (length > Integer.MAX_VALUE - nextOrigin) {
            Arrays.fill(seen, 0);
            nextOrigin = 0;
        }
        int origin = nextOrigin;
        nextOrigin += length;
        int searchEnd = length - 2;
        int covered = 0;
        int at = 0;
        while (at < searchEnd) {
            int three = threeAt(input, at);
            int earlier = remember(three, origin + at) - origin;
            if (earlier <= 0 || at - earlier > WINDOW || threeAt(input, earlier) != three) {
                at++;
                continue;
            }
            int count = repeatLength(input, earlier, at);
            putLiterals(input, covered, at, out);
            putCopy(at - earlier, count, out);
            at += count;
            covered = at;
            if (at < searchEnd) {
                remember(threeAt(input, at - 2), origin + at - 2);
                remember(threeAt(input, at - 1), origin + at - 1);
            }
        }
        long open = (long) at - covered;
        if (out.size() + open + open / LONGEST_RUN + 1 > length - LEAST_GAIN) {
            return false;
        }
        putLiterals(input, covered, length, out);
        return true;
    }

    /** Returns how many bytes the data stand for, or -1 if they are malformed. */
    static long expandedLength(Slice data) {
        long length = 0;
        int at = 0;
        while (at < data.length()) {
            int first = data.at(at++);
            int kind = first >>> 5;
            int operands = kind == 0 ? first + 1 : kind == EXTENDED ? 2 : 1;
            if (operands > data.length() - at || (kind != 0 && distance(first, data.at(at + operands - 1)) > length)) {
                return -1;
            }
            length += kind == 0 ? operands : kind + 2 + (kind == EXTENDED ? data.at(at) : 0);
            at += operands;
        }
        return length;
    }

    /** The length must be the one that {@link #expandedLength} gave. */
    static byte[] expand(Slice data, int length) {
        byte[] plain = new byte[length];
        int at = 0;
        for (int filled = 0; filled < length; ) {
            int first = data.at(at++);
            int kind = first >>> 5;
            if (kind == 0) {
                System.arraycopy(data.array(), data.offset() + at, plain, filled, first + 1);
                at += first + 1;
                filled += first + 1;
            } else {
                int end = filled + kind + 2 + (kind == EXTENDED ? data.at(at++) : 0);
                int from = filled - distance(first, data.at(at++));
                // A copy may overlap its own output, and then repeats what lies between.
                while (filled < end) {
                    int count = Math.min(filled - from, end - filled);
                    System.arraycopy(plain, from, plain, filled, count);
                    filled += count;
                }
            }
        }
        return plain;
    }

    private static int distance(int first, int last) {
        return (((first & 0x1F) << 8) | last) + 1;
    }

    private static int threeAt(Slice input, int at) {
        return (input.at(at) << 16) | (input.at(at + 1) << 8) | input.at(at + 2);
    }

    /** Returns the position that the new one displaces. */
    private int remember(int three, int position) {
        int slot = ((three >>> 8) - 5 * three) & (SLOTS - 1);
        int displaced = seen[slot];
        seen[slot] = position;
        return displaced;
    }

    private static int repeatLength(Slice input, int earlier, int at) {
        // A copy leaves out the input's last two bytes, unless it then has 17 or 18, in which case it may have 19.
        int room = Math.min(input.length() - 2 - at, LONGEST_COPY);
        int most = Math.max(room, room > 16 ? 19 : SHORTEST_COPY);
        int count = SHORTEST_COPY;
        while (count < most && input.at(earlier + count) == input.at(at + count)) {
            count++;
        }
        return count;
    }

    private static void putLiterals(Slice input, int from, int to, Output out) {
        for (int at = from; at < to; ) {
            int count = Math.min(to - at, LONGEST_RUN);
            out.put(count - 1);
            out.put(input.array(), input.offset() + at, count);
            at += count;
        }
    }

    private static void putCopy(int distance, int count, Output out) {
        int kind = Math.min(count - 2, EXTENDED);
        out.put((kind << 5) | ((distance - 1) >>> 8));
        if (kind == EXTENDED) {
            out.put(count - 2 - EXTENDED);
        }
        out.put(distance - 1);
    }
}
