package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;

/**
 * The type of an integer that lies in a string's bits, such as {@code i16} or {@code u8}.
 *
 * @param signed whether it is in two's complement
 * @param width its bits: up to 64 if signed and 63 if not, so that every value is a long
 */
public record BitfieldType(boolean signed, int width) {
    public static BitfieldType parse(Slice name) {
        int kind = name.isEmpty() ? 0 : name.at(0);
        long width = kind == 'i' || kind == 'u' ? Numbers.parse(name.sub(1, name.length()), 0) : 0;
        if (width < 1 || width > (kind == 'i' ? Long.SIZE : Long.SIZE - 1)) {
            throw CommandError.err("Invalid bitfield type. Use something like i16 u8. "
                    + "Note that u64 is not supported but i64 is.");
        }
        return new BitfieldType(kind == 'i', (int) width);
    }

    public long max() {
        return (1L << (signed ? width - 1 : width)) - 1;
    }

    public long min() {
        return signed ? ~max() : 0;
    }

    /** Returns the number of this type that has the value's low bits. */
    public long wrap(long value) {
        int unused = Long.SIZE - width;
        return signed ? (value << unused) >> unused : (value << unused) >>> unused;
    }

    /** Tells whether a sum of a number of this type and any long is one again. If not, it left on the increment's side. */
    public boolean holdsSum(long value, long increment) {
        long sum = value + increment;
        return (sum < value) == (increment < 0) && wrap(sum) == sum;
    }

    /** Returns what a value that is out of range saturates to when it is set. */
    public long saturate(long value) {
        // Redis takes a negative value for a huge one if the type is unsigned,
        // or if its distance from the top overflows.
        return !signed || max() - value < 0 ? max() : min();
    }
}
