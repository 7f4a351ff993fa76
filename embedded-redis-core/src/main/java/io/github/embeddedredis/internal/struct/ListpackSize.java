package io.github.embeddedredis.internal.struct;

import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;

/** How many bytes Redis's listpack format would take. The limits of lists are set in these, not in bytes of ours. */
final class ListpackSize {
    static final int EMPTY = 7;

    private ListpackSize() {}

    static int of(Slice element) {
        int length = element.length();
        if (Numbers.isLong(element)) {
            return ofInteger(Numbers.parse(element, 0));
        }
        int entry = length + (length < 64 ? 1 : length < 4096 ? 2 : 5);
        return entry + PackedDeque.varintSize(entry);
    }

    private static int ofInteger(long value) {
        if (value >= 0 && value < 128) {
            return 2;
        }
        int bits = Long.SIZE + 1 - Long.numberOfLeadingZeros(value < 0 ? ~value : value);
        return bits <= 13 ? 3 : bits <= 32 ? 2 + (bits + 7) / 8 : 10;
    }
}
