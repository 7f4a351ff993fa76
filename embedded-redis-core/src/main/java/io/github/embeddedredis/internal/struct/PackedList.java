package io.github.embeddedredis.internal.struct;

import io.github.embeddedredis.internal.util.Slice;
import java.util.Arrays;

/**
 * A short list of byte strings in one array, each after its length as a varint. An element is addressed by its
 * position in the array: the first is at zero, and {@link #end()} is past the last. A change keeps the positions up to
 * its own valid, and no view.
 */
public final class PackedList {
    /** What a search returns when it finds nothing. */
    public static final int ABSENT = -1;

    private static final byte[] NONE = {};

    private byte[] bytes = NONE;
    private int end;
    private int count;

    public int count() {
        return count;
    }

    public long footprint() {
        return HeapSize.object(1, 8) + (bytes.length == 0 ? 0 : HeapSize.array(bytes.length));
    }

    public int end() {
        return end;
    }

    public int next(int position) {
        int length = length(position);
        return position + PackedDeque.varintSize(length) + length;
    }

    /** Returns the position of the element with this index, in linear time. */
    public int seek(int index) {
        int position = 0;
        for (int i = 0; i < index; i++) {
            position = next(position);
        }
        return position;
    }

    public Slice get(int position) {
        int length = length(position);
        return new Slice(bytes, position + PackedDeque.varintSize(length), length);
    }

    /** Looks at every {@code stride}-th element, from the first, and returns the position of the first equal one. */
    public int find(Slice element, int stride) {
        int position = 0;
        while (position < end) {
            int length = length(position);
            if (element.matches(bytes, position + PackedDeque.varintSize(length), length)) {
                return position;
            }
            for (int i = 0; i < stride; i++) {
                position = next(position);
            }
        }
        return ABSENT;
    }

    public void add(Slice element) {
        insert(end, element);
    }

    public void insert(int position, Slice element) {
        write(position, position, element);
        count++;
    }

    public void replace(int position, Slice element) {
        write(position, next(position), element);
    }

    /** Removes that many elements, from a position on. */
    public void remove(int position, int elements) {
        int to = position;
        for (int i = 0; i < elements; i++) {
            to = next(to);
        }
        splice(position, to, 0);
        count -= elements;
    }

    public PackedList copy() {
        PackedList copy = new PackedList();
        copy.bytes = Arrays.copyOf(bytes, end);
        copy.end = end;
        copy.count = count;
        return copy;
    }

    private void write(int from, int to, Slice element) {
        // A view of this list would move under the splice.
        Slice source = element.array() == bytes ? element.copy() : element;
        splice(from, to, PackedDeque.varintSize(source.length()) + source.length());
        int at = from;
        int rest = source.length();
        for (; rest >= 0x80; rest >>>= 7) {
            bytes[at++] = (byte) (rest | 0x80);
        }
        bytes[at] = (byte) rest;
        source.copyTo(bytes, at + 1);
    }

    /** Replaces a range with a gap of the given size. */
    private void splice(int from, int to, int gap) {
        int newEnd = Math.addExact(end - (to - from), gap);
        byte[] target = bytes;
        if (newEnd > bytes.length || newEnd < bytes.length / 2) {
            target = new byte[Math.max(newEnd, newEnd + newEnd / 4)];
            System.arraycopy(bytes, 0, target, 0, from);
        }
        System.arraycopy(bytes, to, target, from + gap, end - to);
        bytes = target;
        end = newEnd;
    }

    private int length(int position) {
        int length = 0;
        for (int at = position, shift = 0; ; at++, shift += 7) {
            length |= (bytes[at] & 0x7F) << shift;
            if (bytes[at] >= 0) {
                return length;
            }
        }
    }
}
