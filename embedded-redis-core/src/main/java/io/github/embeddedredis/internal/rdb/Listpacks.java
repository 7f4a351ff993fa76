package io.github.embeddedredis.internal.rdb;

import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads listpacks. One has its size and count in front and an end mark behind. Each element is a tag, a string or an
 * integer, and a trailer that repeats the element's size in groups of seven bits.
 */
final class Listpacks {
    static final int HEADER = 6;

    private Listpacks() {}

    /** Returns the elements of the next string, as views that are valid until the input is next read. */
    static List<Slice> read(RdbInput in) {
        Blob blob = new Blob(in, "a listpack");
        blob.require(blob.unsigned(4) == blob.size(), "has another size than it states");
        long count = blob.unsigned(2);
        List<Slice> elements = new ArrayList<>();
        while (!blob.isAtEnd()) {
            int start = blob.position();
            blob.collect(elements, element(blob));
            skipTrailer(blob, blob.position() - start);
        }
        blob.require(count == Blob.UNCOUNTED || count == elements.size(), "has another count than it states");
        return elements;
    }

    /** From two groups on, Redis spends one more on a size that just fills them. */
    static int trailerWidth(int size) {
        return size < 128 ? 1 : groups(size + 1);
    }

    static int trailerByte(int size, int width, int index) {
        return ((size >>> (7 * (width - 1 - index))) & 0x7F) | (index == 0 ? 0 : 0x80);
    }

    private static int groups(int size) {
        return (Integer.SIZE - Integer.numberOfLeadingZeros(size) + 6) / 7;
    }

    private static Slice element(Blob blob) {
        int tag = blob.next();
        if (tag < 0x80) {
            return Slice.of(tag);
        } else if (tag < 0xC0) {
            return blob.take(tag & 0x3F);
        } else if (tag < 0xE0) {
            return Slice.of((((tag << 8) | blob.next()) << 19) >> 19);
        } else if (tag < 0xF0) {
            return blob.take(((tag & 0x0F) << 8) | blob.next());
        }
        return switch (tag) {
            case 0xF0 -> blob.take(blob.unsigned(4));
            case 0xF1, 0xF2, 0xF3 -> Slice.of(blob.signed(tag - 0xF1 + 2));
            case 0xF4 -> Slice.of(blob.signed(8));
            default -> throw blob.corrupt("has an element of an unknown kind");
        };
    }

    private static void skipTrailer(Blob blob, int size) {
        // The spare group is zero, and a writer that leaves it out is understood too.
        int width = blob.peek() == 0 ? trailerWidth(size) : groups(size);
        for (int i = 0; i < width; i++) {
            blob.require(blob.next() == trailerByte(size, width, i), "has an element of another size than it states");
        }
    }
}
