package io.github.embeddedredis.internal.json;

import io.github.embeddedredis.internal.struct.HeapSize;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An array or an object. A change of its footprint is passed up through its parents, so the root knows the sum. */
public abstract sealed class JsonContainer implements Json permits JsonArray, JsonObject {
    private static final Json[] EMPTY = {};

    private @Nullable JsonContainer parent;
    private Json[] values = EMPTY;
    private int size;
    private long footprint;

    JsonContainer(long ownBytes) {
        footprint = ownBytes;
    }

    public final int size() {
        return size;
    }

    public final Json get(int index) {
        return values[index];
    }

    public final void set(int index, Json value) {
        grew(-release(values[index]));
        grew(adopt(value));
        values[index] = value;
    }

    public abstract void clear();

    @Override
    public final long footprint() {
        return footprint;
    }

    @Override
    public final int levels() {
        int below = 0;
        for (int i = 0; i < size; i++) {
            below = Math.max(below, values[i].levels());
        }
        return below + 1;
    }

    /** Makes room for values at an index, and fills it with nulls. */
    final void open(int index, int count) {
        if (size + count > values.length) {
            resize(Math.max(size + count, size + size / 2 + 1));
        }
        System.arraycopy(values, index, values, index + count, size - index);
        Arrays.fill(values, index, index + count, JsonLiteral.NULL);
        size += count;
    }

    /** Removes the values from one index up to, but not including, another. */
    final void close(int from, int to) {
        long freed = 0;
        for (int i = from; i < to; i++) {
            freed += release(values[i]);
        }
        grew(-freed);
        System.arraycopy(values, to, values, from, size - to);
        Arrays.fill(values, size - (to - from), size, JsonLiteral.NULL);
        size -= to - from;
        if (size <= values.length / 4) {
            trim();
        }
    }

    final void swap(int first, int second) {
        Json value = values[first];
        values[first] = values[second];
        values[second] = value;
    }

    /** Gives up the room for more values. */
    final void trim() {
        if (size < values.length) {
            resize(size);
        }
    }

    void resize(int capacity) {
        grew(slotBytes(capacity) - slotBytes(values.length));
        values = capacity == 0 ? EMPTY : Arrays.copyOf(values, capacity);
    }

    static long slotBytes(int capacity) {
        return capacity == 0 ? 0 : HeapSize.references(capacity);
    }

    final void grew(long bytes) {
        for (JsonContainer holder = this; holder != null; holder = holder.parent) {
            holder.footprint += bytes;
        }
    }

    private long adopt(Json value) {
        if (value instanceof JsonContainer container) {
            container.parent = this;
        }
        return value.footprint();
    }

    private static long release(Json value) {
        if (value instanceof JsonContainer container) {
            container.parent = null;
        }
        return value.footprint();
    }
}
