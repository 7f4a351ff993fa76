package io.github.embeddedredis.internal.rdb;

import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;

/** Builds one listpack after another; {@link Listpacks} describes the format. */
final class ListpackWriter {
    private final Output bytes = new Output();
    private int count;

    void start() {
        bytes.clear();
        bytes.littleEndian(0, Listpacks.HEADER);
        count = 0;
    }

    void add(Slice element) {
        if (Numbers.isLong(element)) {
            add(Numbers.parse(element, 0));
            return;
        }
        int start = bytes.size();
        int length = element.length();
        if (length < 64) {
            bytes.put(0x80 | length);
        } else if (length < 4096) {
            bytes.bigEndian(0xE000 | length, 2);
        } else {
            bytes.put(0xF0);
            bytes.littleEndian(length, 4);
        }
        bytes.put(element);
        endElement(start);
    }

    void add(long number) {
        int start = bytes.size();
        int bits = Long.SIZE + 1 - Long.numberOfLeadingZeros(number < 0 ? ~number : number);
        if (number >= 0 && number < 128) {
            bytes.put((int) number);
        } else if (bits <= 13) {
            bytes.bigEndian(0xC000 | (number & 0x1FFF), 2);
        } else {
            int width = bits <= 32 ? (bits + 7) / 8 : 8;
            bytes.put(0xF1 + Math.min(width - 2, 3));
            bytes.littleEndian(number, width);
        }
        endElement(start);
    }

    /** Writes the listpack as a string. */
    void finish(RdbOutput out) {
        bytes.put(Blob.END);
        bytes.setLittleEndian(0, bytes.size(), 4);
        bytes.setLittleEndian(4, Math.min(count, Blob.UNCOUNTED), 2);
        out.string(bytes.view());
        bytes.clear();
    }

    private void endElement(int start) {
        int size = bytes.size() - start;
        int width = Listpacks.trailerWidth(size);
        for (int i = 0; i < width; i++) {
            bytes.put(Listpacks.trailerByte(size, width, i));
        }
        count++;
    }
}
