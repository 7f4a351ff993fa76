package io.github.embeddedredis.internal.struct;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** A small set of integers in ascending order. Each takes two, four or eight bytes: what the widest so far needed. */
public final class SortedLongs {
    private static final VarHandle SHORTS =
            MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final byte[] NONE = {};

    private byte[] bytes = NONE;
    private int width = Short.BYTES;
    private int size;

    public int size() {
        return size;
    }

    public long footprint() {
        return HeapSize.object(1, 8) + HeapSize.array(bytes.length);
    }

    public long get(int index) {
        return switch (width) {
            case Short.BYTES -> (short) SHORTS.get(bytes, index * Short.BYTES);
            case Integer.BYTES -> (int) INTS.get(bytes, index * Integer.BYTES);
            default -> (long) LONGS.get(bytes, index * Long.BYTES);
        };
    }

    public boolean contains(long value) {
        return search(value) >= 0;
    }

    /** Returns true if the value is new. */
    public boolean add(long value) {
        int found = search(value);
        if (found >= 0) {
            return false;
        }
        int needed = value == (short) value ? Short.BYTES : value == (int) value ? Integer.BYTES : Long.BYTES;
        if (needed > width) {
            widen(needed);
        }
        int end = Math.multiplyExact(size + 1, width);
        if (end > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(end, end + end / 4));
        }
        int index = ~found;
        System.arraycopy(bytes, index * width, bytes, (index + 1) * width, (size - index) * width);
        put(bytes, width, index, value);
        size++;
        return true;
    }

    public boolean remove(long value) {
        int index = search(value);
        if (index < 0) {
            return false;
        }
        size--;
        System.arraycopy(bytes, (index + 1) * width, bytes, index * width, (size - index) * width);
        if (size * width < bytes.length / 2) {
            bytes = Arrays.copyOf(bytes, size * width);
        }
        return true;
    }

    public SortedLongs copy() {
        SortedLongs copy = new SortedLongs();
        copy.bytes = Arrays.copyOf(bytes, size * width);
        copy.width = width;
        copy.size = size;
        return copy;
    }

    /** Returns the value's index, or the complement of the index where it belongs. */
    private int search(long value) {
        int low = 0;
        int high = size;
        while (low < high) {
            int middle = (low + high) >>> 1;
            long there = get(middle);
            if (there == value) {
                return middle;
            }
            if (there < value) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return ~low;
    }

    private void widen(int newWidth) {
        byte[] wider = new byte[Math.multiplyExact(size + 1, newWidth)];
        for (int i = 0; i < size; i++) {
            put(wider, newWidth, i, get(i));
        }
        bytes = wider;
        width = newWidth;
    }

    private static void put(byte[] target, int width, int index, long value) {
        switch (width) {
            case Short.BYTES -> SHORTS.set(target, index * Short.BYTES, (short) value);
            case Integer.BYTES -> INTS.set(target, index * Integer.BYTES, (int) value);
            default -> LONGS.set(target, index * Long.BYTES, value);
        }
    }
}
