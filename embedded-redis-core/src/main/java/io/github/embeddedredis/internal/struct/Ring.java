package io.github.embeddedredis.internal.struct;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An array deque with access by index, which the JDK's lacks. A change moves the items on its shorter side. */
final class Ring<T> {
    private static final int MIN_CAPACITY = 4;

    private @Nullable Object[] slots = new Object[MIN_CAPACITY];
    private int head;
    private int size;

    int size() {
        return size;
    }

    /** Returns the heap that it holds without its items. */
    long footprint() {
        return HeapSize.object(1, 8) + HeapSize.references(slots.length);
    }

    @SuppressWarnings("unchecked") // Nothing but a T is ever stored.
    T get(int index) {
        return (T) Objects.requireNonNull(slots[slot(index)]);
    }

    void add(int index, T item) {
        if (size == slots.length) {
            resize(2 * size);
        }
        if (index < size - index) {
            move(0, index, -1);
            head = slot(-1);
        } else {
            move(index, size - index, 1);
        }
        slots[slot(index)] = item;
        size++;
    }

    void set(int index, T item) {
        slots[slot(index)] = item;
    }

    /** Removes that many items, from an index on. */
    void remove(int index, int count) {
        if (count == 0) {
            return;
        }
        size -= count;
        boolean front = index < size - index;
        if (front) {
            move(0, index, count);
        } else {
            move(index + count, size - index, -count);
        }
        for (int i = 0; i < count; i++) {
            slots[slot(front ? i : size + i)] = null;
        }
        head = slot(front ? count : 0);
        if (slots.length > MIN_CAPACITY && size < slots.length / 4) {
            resize(Math.max(MIN_CAPACITY, 4 * Integer.highestOneBit(size)));
        }
    }

    private void move(int from, int count, int distance) {
        for (int i = 0; i < count; i++) {
            int index = distance < 0 ? from + i : from + count - 1 - i;
            slots[slot(index + distance)] = slots[slot(index)];
        }
    }

    private void resize(int capacity) {
        @Nullable Object[] resized = new Object[capacity];
        for (int i = 0; i < size; i++) {
            resized[i] = slots[slot(i)];
        }
        slots = resized;
        head = 0;
    }

    private int slot(int index) {
        return (head + index) & (slots.length - 1);
    }
}
