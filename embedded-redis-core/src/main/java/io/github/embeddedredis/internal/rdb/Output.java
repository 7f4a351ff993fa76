package io.github.embeddedredis.internal.rdb;

import io.github.embeddedredis.internal.util.Slice;
import java.util.Arrays;

/** A buffer that grows at its end. */
final class Output {
    private static final int FIRST_CAPACITY = 256;
    private static final int KEPT_CAPACITY = 1 << 20;

    private byte[] bytes = new byte[FIRST_CAPACITY];
    private int size;

    int size() {
        return size;
    }

    /** Returns a view that is valid until the next change. */
    Slice view() {
        return new Slice(bytes, 0, size);
    }

    /** Empties the buffer, and gives back the room that one large value took. */
    void clear() {
        size = 0;
        if (bytes.length > KEPT_CAPACITY) {
            bytes = new byte[FIRST_CAPACITY];
        }
    }

    byte[] take() {
        byte[] taken = Arrays.copyOf(bytes, size);
        clear();
        return taken;
    }

    void put(int lowByte) {
        reserve(1);
        bytes[size++] = (byte) lowByte;
    }

    void put(Slice data) {
        put(data.array(), data.offset(), data.length());
    }

    void put(byte[] data, int offset, int length) {
        reserve(length);
        System.arraycopy(data, offset, bytes, size, length);
        size += length;
    }

    void littleEndian(long number, int width) {
        reserve(width);
        setLittleEndian(size, number, width);
        size += width;
    }

    void setLittleEndian(int at, long number, int width) {
        for (int i = 0; i < width; i++) {
            bytes[at + i] = (byte) (number >>> (8 * i));
        }
    }

    void bigEndian(long number, int width) {
        littleEndian(Long.reverseBytes(number) >>> (Long.SIZE - 8 * width), width);
    }

    private void reserve(int more) {
        if (more > bytes.length - size) {
            long needed = (long) size + more;
            if (needed > Format.MAX_BYTES) {
                throw new OutOfMemoryError("a value takes more than 2 GB in RDB form");
            }
            bytes = Arrays.copyOf(
                    bytes, (int) Math.min(Math.max(needed + FIRST_CAPACITY, 2L * size), Format.MAX_BYTES));
        }
    }
}
