package io.github.embeddedredis.internal.struct;

import io.github.embeddedredis.internal.util.Slice;

/**
 * How much of a list is packed into one array, in {@linkplain PackedDeque#listpackBytes() Redis's measure}.
 *
 * @param fill the value of {@code list-max-listpack-size}: a number of elements, or -1 to -5 for 4 to 64 KiB
 * @param loneLength from which length an element shares its array with no other, or zero if only the fill decides
 */
public record ChunkLimits(int fill, long loneLength) {
    private static final int BYTES_WHEN_COUNTED = 8192;

    // Redis's allowance for the header of an element that is yet to be added.
    private static final int HEADER_ALLOWANCE = 8;

    public boolean allows(long bytes, long count) {
        return bytes <= maxBytes() && count <= maxCount();
    }

    /** Whether the elements take at most a share of what the fill names: 1 for all of it, 2 for half. */
    public boolean isWithin(PackedDeque elements, int divisor) {
        return fill < 0 ? elements.listpackBytes() <= maxBytes() / divisor : elements.size() <= maxCount() / divisor;
    }

    boolean hasRoom(PackedDeque elements, Slice element) {
        return allows(elements.listpackBytes() + element.length() + HEADER_ALLOWANCE, elements.size() + 1L);
    }

    boolean isLone(Slice element) {
        return loneLength == 0 ? element.length() > maxBytes() : element.length() >= loneLength;
    }

    int maxBytes() {
        return fill < 0 ? 2048 << -Math.max(fill, -5) : BYTES_WHEN_COUNTED;
    }

    private int maxCount() {
        return fill < 0 ? Integer.MAX_VALUE : Math.max(fill, 1);
    }
}
