package io.github.embeddedredis.internal.rdb;

import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads the packed forms that listpacks replaced: ziplists, and the zipmaps of hashes before Redis 2.6. Elements are
 * views that are valid until the input is next read.
 */
final class OldPackings {
    private static final int ZIPLIST_HEADER = 10;
    // Four bytes of length follow this one. As a zipmap's count, it means "many".
    private static final int WIDE = 0xFE;

    private OldPackings() {}

    static List<Slice> ziplist(RdbInput in) {
        Blob blob = new Blob(in, "a ziplist");
        blob.require(blob.unsigned(4) == blob.size(), "has another size than it states");
        long statedLast = blob.unsigned(4);
        long count = blob.unsigned(2);
        List<Slice> elements = new ArrayList<>();
        int last = ZIPLIST_HEADER;
        while (!blob.isAtEnd()) {
            int start = blob.position();
            blob.require(length(blob) == start - last, "has an element of another size than it states");
            blob.collect(elements, ziplistElement(blob));
            last = start;
        }
        blob.require(elements.isEmpty() || statedLast == last, "has its last element elsewhere than it states");
        blob.require(count == Blob.UNCOUNTED || count == elements.size(), "has another count than it states");
        return elements;
    }

    /** Fields and values alternate in the result. */
    static List<Slice> zipmap(RdbInput in) {
        Blob blob = new Blob(in, "a zipmap");
        int count = blob.next();
        List<Slice> pairs = new ArrayList<>();
        while (!blob.isAtEnd()) {
            blob.collect(pairs, blob.take(length(blob)));
            long length = length(blob);
            int padding = blob.next();
            blob.collect(pairs, blob.take(length));
            blob.take(padding);
        }
        blob.require(count >= WIDE || count == pairs.size() / 2, "has another count than it states");
        return pairs;
    }

    private static long length(Blob blob) {
        int first = blob.next();
        blob.require(first != Blob.END, "ends too early");
        return first == WIDE ? blob.unsigned(4) : first;
    }

    private static Slice ziplistElement(Blob blob) {
        int tag = blob.next();
        if (tag < 0x40) {
            return blob.take(tag);
        } else if (tag < 0x80) {
            return blob.take(((tag & 0x3F) << 8) | blob.next());
        } else if (tag < 0xC0) {
            return blob.take(Long.reverseBytes(blob.unsigned(4)) >>> 32);
        } else if (tag > 0xF0 && tag < 0xFE) {
            return Slice.of(tag - 0xF1);
        }
        return Slice.of(blob.signed(
                switch (tag) {
                    case 0xFE -> 1;
                    case 0xC0 -> 2;
                    case 0xF0 -> 3;
                    case 0xD0 -> 4;
                    case 0xE0 -> 8;
                    default -> throw blob.corrupt("has an element of an unknown kind");
                }));
    }
}
