package io.github.embeddedredis.internal.json;

import io.github.embeddedredis.internal.struct.HeapSize;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An object. Members stand in the order in which they came, except that the last one takes a removed one's place. */
public final class JsonObject extends JsonContainer {
    private static final String[] EMPTY = {};
    private static final int MOST_UNINDEXED = 32;
    // A HashMap's node, its boxed number, and its share of the table.
    private static final long INDEX_ENTRY = HeapSize.object(3, 4) + HeapSize.object(0, 4) + 8;

    private String[] names = EMPTY;
    private @Nullable Map<String, Integer> index;

    public JsonObject() {
        super(HeapSize.object(4, 12));
    }

    public String name(int position) {
        return names[position];
    }

    /** Returns a member's position, or -1. */
    public int find(String name) {
        if (index != null) {
            return index.getOrDefault(name, -1);
        }
        for (int i = 0; i < size(); i++) {
            if (names[i].equals(name)) {
                return i;
            }
        }
        return -1;
    }

    public void put(String name, Json value) {
        int position = find(name);
        if (position < 0) {
            position = size();
            open(position, 1);
            names[position] = name;
            grew(nameBytes(name));
            if (index != null) {
                index.put(name, position);
                grew(INDEX_ENTRY);
            } else if (size() > MOST_UNINDEXED) {
                reindex();
            }
        }
        set(position, value);
    }

    public void remove(String name) {
        int position = find(name);
        if (position < 0) {
            return;
        }
        int last = size() - 1;
        if (index != null) {
            index.put(names[last], position);
            index.remove(name);
            grew(-INDEX_ENTRY);
        }
        swap(position, last);
        names[position] = names[last];
        names[last] = "";
        grew(-nameBytes(name));
        close(last, size());
    }

    @Override
    public void clear() {
        while (size() > 0) {
            remove(names[size() - 1]);
        }
    }

    @Override
    void resize(int capacity) {
        super.resize(capacity);
        // A HashMap never shrinks.
        if (capacity < names.length / 2) {
            reindex();
        }
        grew(slotBytes(capacity) - slotBytes(names.length));
        names = capacity == 0 ? EMPTY : Arrays.copyOf(names, capacity);
    }

    private void reindex() {
        if (index != null) {
            grew(-INDEX_ENTRY * size());
            index = null;
        }
        if (size() > MOST_UNINDEXED) {
            index = new HashMap<>();
            for (int i = 0; i < size(); i++) {
                index.put(names[i], i);
            }
            grew(INDEX_ENTRY * size());
        }
    }

    private static long nameBytes(String name) {
        return HeapSize.object(1, 6) + HeapSize.array(name.length());
    }

    @Override
    public String typeName() {
        return "object";
    }

    @Override
    public Json copy() {
        JsonObject copy = new JsonObject();
        copy.resize(size());
        for (int i = 0; i < size(); i++) {
            copy.put(names[i], get(i).copy());
        }
        return copy;
    }

    @Override
    public boolean isSame(Json other, boolean strictly) {
        if (!(other instanceof JsonObject object) || object.size() != size()) {
            return false;
        }
        for (int i = 0; i < size(); i++) {
            int position = object.find(names[i]);
            if (position < 0 || !get(i).isSame(object.get(position), strictly)) {
                return false;
            }
        }
        return true;
    }
}
