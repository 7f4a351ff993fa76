package io.github.embeddedredis.internal.json;

import io.github.embeddedredis.internal.util.Slice;
import java.util.Arrays;

/** Text that is being put together. */
final class Bytes {
    private static final int LONGEST = Integer.MAX_VALUE - 8;

    private final Room room;
    private byte[] array = new byte[64];
    private int size;

    Bytes(Room room) {
        this.room = room;
    }

    void add(int value) {
        ensure(1);
        array[size++] = (byte) value;
    }

    void add(Slice more) {
        ensure(more.length());
        more.copyTo(array, size);
        size += more.length();
    }

    void add(String latin1) {
        ensure(latin1.length());
        for (int i = 0; i < latin1.length(); i++) {
            array[size++] = (byte) latin1.charAt(i);
        }
    }

    void clear() {
        size = 0;
    }

    /** Returns a view that is valid until the next change. */
    Slice view() {
        return new Slice(array, 0, size);
    }

    private void ensure(int more) {
        long needed = (long) size + more;
        if (needed > array.length) {
            if (needed > LONGEST) {
                throw new JsonError("ERR the JSON text would be longer than 2 GB");
            }
            // The margin spares a long string a second copy for the few bytes that follow it.
            int capacity = (int) Math.min(LONGEST, Math.max(needed + needed / 16, array.length * 3L / 2));
            room.takeArray(capacity);
            room.free(array.length);
            array = Arrays.copyOf(array, capacity);
        }
    }
}
