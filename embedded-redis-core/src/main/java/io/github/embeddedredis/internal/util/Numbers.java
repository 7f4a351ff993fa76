package io.github.embeddedredis.internal.util;

/** Integers as Redis reads and writes them: decimal, with no plus sign, no leading zero and no space. */
public final class Numbers {
    /** The most characters that a long takes. */
    public static final int MAX_LENGTH = 20;

    private Numbers() {}

    /** Returns the value, or the fallback if the text is not a canonical long. */
    public static long parse(byte[] text, int offset, int length, long fallback) {
        if (length == 0 || length > MAX_LENGTH) {
            return fallback;
        }
        boolean negative = text[offset] == '-';
        int at = negative ? offset + 1 : offset;
        int end = offset + length;
        if (at == end || (text[at] == '0' && length > 1)) {
            return fallback;
        }
        // Summed below zero, where there is room for Long.MIN_VALUE.
        long sum = 0;
        for (; at < end; at++) {
            int digit = text[at] - '0';
            if (digit < 0 || digit > 9 || sum < Long.MIN_VALUE / 10 || sum * 10 < Long.MIN_VALUE + digit) {
                return fallback;
            }
            sum = sum * 10 - digit;
        }
        if (negative) {
            return sum;
        }
        return sum == Long.MIN_VALUE ? fallback : -sum;
    }

    public static long parse(Slice text, long fallback) {
        return parse(text.array(), text.offset(), text.length(), fallback);
    }

    public static boolean isLong(Slice text) {
        return parse(text, 0) != 0 || isZero(text);
    }

    public static long parse(Slice text) {
        return parse(text, "value is not an integer or out of range");
    }

    /** Returns the value, or throws an {@code ERR} with the given message. */
    public static long parse(Slice text, String error) {
        long value = parse(text, 0);
        if (value == 0 && !isZero(text)) {
            throw CommandError.err(error);
        }
        return value;
    }

    private static boolean isZero(Slice text) {
        return text.length() == 1 && text.at(0) == '0';
    }

    public static long addExact(long value, long increment) {
        long sum = value + increment;
        if (((value ^ sum) & (increment ^ sum)) < 0) {
            throw CommandError.err("increment or decrement would overflow");
        }
        return sum;
    }

    /** Returns how many characters {@link #write} takes for the value. */
    public static int length(long value) {
        int length = value < 0 ? 2 : 1;
        for (long rest = value / 10; rest != 0; rest /= 10) {
            length++;
        }
        return length;
    }

    /** Writes the value in decimal, and returns the index after it. */
    public static int write(long value, byte[] target, int at) {
        int end = at + length(value);
        int position = end;
        long rest = value;
        do {
            target[--position] = (byte) ('0' + Math.abs((int) (rest % 10)));
            rest /= 10;
        } while (rest != 0);
        if (value < 0) {
            target[at] = '-';
        }
        return end;
    }
}
