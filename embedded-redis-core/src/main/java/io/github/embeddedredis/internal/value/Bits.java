package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.util.Slice;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** A string as a row of bits. Bit zero is the highest of the first byte, and bits past the end read as zero. */
public final class Bits {
    /** A way to combine two strings bit by bit. */
    public enum Operator {
        AND,
        OR,
        XOR
    }

    /** What a search returns when it finds nothing. */
    public static final long ABSENT = -1;

    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

    private Bits() {}

    /** Returns from 1 to 64 bits as an unsigned number. */
    public static long get(Slice string, long offset, int width) {
        long index = offset >>> 3;
        int skipped = (int) (offset & 7);
        long word = word(string, index) << skipped;
        if (skipped + width > Long.SIZE) {
            word |= word(string, index + Long.BYTES) >>> (Long.SIZE - skipped);
        }
        return word >>> (Long.SIZE - width);
    }

    /** Writes the low bits of a value. The array must be long enough. */
    public static void put(byte[] bytes, long offset, int width, long value) {
        long at = offset;
        for (int left = width; left > 0; ) {
            int room = Byte.SIZE - (int) (at & 7);
            int taken = Math.min(room, left);
            left -= taken;
            int mask = ((1 << taken) - 1) << (room - taken);
            int piece = (int) (value >>> left) << (room - taken);
            int index = (int) (at >>> 3);
            bytes[index] = (byte) ((bytes[index] & ~mask) | (piece & mask));
            at += taken;
        }
    }

    /** Counts the ones from one offset up to, but not including, another. Both must lie within the string. */
    public static long count(Slice string, long from, long to) {
        if (from >= to) {
            return 0;
        }
        int first = (int) (from >>> 3);
        int words = (int) ((to - 8L * first) / Long.SIZE);
        byte[] bytes = string.array();
        int start = string.offset() + first;
        long ones = 0;
        for (int i = 0; i < words; i++) {
            ones += Long.bitCount((long) WORDS.get(bytes, start + i * Long.BYTES));
        }
        long rest = first + (long) words * Long.BYTES;
        return ones + leadingOnes(word(string, rest), to - 8 * rest) - leadingOnes(word(string, first), from & 7);
    }

    /** Returns the offset of the first such bit from one offset up to, but not including, another, or {@link #ABSENT}. */
    public static long find(Slice string, boolean bit, long from, long to) {
        long flip = bit ? 0 : -1;
        long wanted = -1L >>> (from & 7);
        for (long index = from >>> 3; 8 * index < to; index += Long.BYTES) {
            long matches = (word(string, index) ^ flip) & wanted;
            if (matches != 0) {
                long found = 8 * index + Long.numberOfLeadingZeros(matches);
                return found < to ? found : ABSENT;
            }
            wanted = -1;
        }
        return ABSENT;
    }

    /** Combines a string into an array that is at least as long. */
    public static void combine(byte[] target, Operator operator, Slice string) {
        byte[] source = string.array();
        int offset = string.offset();
        int length = string.length();
        int at = 0;
        for (; at <= length - Long.BYTES; at += Long.BYTES) {
            WORDS.set(target, at, apply(operator, (long) WORDS.get(target, at), (long) WORDS.get(source, offset + at)));
        }
        for (; at < length; at++) {
            target[at] = (byte) apply(operator, target[at], source[offset + at]);
        }
        if (operator == Operator.AND) {
            Arrays.fill(target, length, target.length, (byte) 0);
        }
    }

    public static void invert(byte[] bytes) {
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) ~bytes[i];
        }
    }

    private static long apply(Operator operator, long left, long right) {
        if (operator == Operator.AND) {
            return left & right;
        }
        return operator == Operator.OR ? left | right : left ^ right;
    }

    /** Counts the ones among the first bits of a word, fewer than 64. */
    private static int leadingOnes(long word, long bits) {
        return Long.bitCount(word & ~(-1L >>> bits));
    }

    /** Returns the eight bytes from an index on. */
    private static long word(Slice string, long index) {
        if (index <= string.length() - Long.BYTES) {
            return (long) WORDS.get(string.array(), string.offset() + (int) index);
        }
        long word = 0;
        for (long at = index; at < index + Long.BYTES; at++) {
            word = (word << Byte.SIZE) | (at < string.length() ? string.at((int) at) : 0);
        }
        return word;
    }
}
