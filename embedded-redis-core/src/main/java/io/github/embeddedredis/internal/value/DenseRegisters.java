package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.util.Slice;

/** The dense form of a HyperLogLog: after the header, six bits a register, from the low end of each byte up. */
final class DenseRegisters {
    private static final int BITS = 6;

    // Four registers fill three bytes, so a group can be read as one number.
    private static final int GROUP = 4;
    private static final int GROUP_BYTES = 3;

    /** The length of the whole string. */
    static final int LENGTH = HyperLogLog.HEADER + Registers.COUNT / GROUP * GROUP_BYTES;

    private DenseRegisters() {}

    static int get(byte[] string, int index) {
        return field(group(string, position(index)), index % GROUP);
    }

    static void set(byte[] string, int index, int rank) {
        int at = position(index);
        int shift = index % GROUP * BITS;
        int group = (group(string, at) & ~(Registers.MAX_VALUE << shift)) | (rank << shift);
        string[at] = (byte) group;
        string[at + 1] = (byte) (group >> 8);
        string[at + 2] = (byte) (group >> 16);
    }

    static void mergeInto(Registers union, Slice string) {
        for (int index = 0; index < Registers.COUNT; index += GROUP) {
            int group = group(string.array(), string.offset() + position(index));
            for (int i = 0; i < GROUP; i++) {
                union.raise(index + i, field(group, i));
            }
        }
    }

    /** Returns how many registers have each rank. */
    static int[] histogram(byte[] string) {
        int[] histogram = new int[Registers.MAX_VALUE + 1];
        for (int at = HyperLogLog.HEADER; at < LENGTH; at += GROUP_BYTES) {
            int group = group(string, at);
            for (int i = 0; i < GROUP; i++) {
                histogram[field(group, i)]++;
            }
        }
        return histogram;
    }

    private static int position(int index) {
        return HyperLogLog.HEADER + index / GROUP * GROUP_BYTES;
    }

    private static int group(byte[] string, int at) {
        return (string[at] & 0xFF) | (string[at + 1] & 0xFF) << 8 | (string[at + 2] & 0xFF) << 16;
    }

    private static int field(int group, int place) {
        return (group >> (place * BITS)) & Registers.MAX_VALUE;
    }
}
