package io.github.embeddedredis.internal.json;

import io.github.embeddedredis.internal.struct.HeapSize;
import java.util.BitSet;
import java.util.List;

/** An array. */
public final class JsonArray extends JsonContainer {
    public JsonArray() {
        super(HeapSize.object(2, 12));
    }

    public void add(Json value) {
        open(size(), 1);
        set(size() - 1, value);
    }

    public void insert(int index, List<Json> added) {
        open(index, added.size());
        for (int i = 0; i < added.size(); i++) {
            set(index + i, added.get(i));
        }
    }

    /** Removes the elements from one index up to, but not including, another. */
    public void remove(int from, int to) {
        close(from, to);
    }

    /** Removes the elements at some indexes in one pass. */
    void removeAll(BitSet indexes) {
        int kept = indexes.nextSetBit(0);
        for (int i = indexes.nextClearBit(kept); i < size(); i = indexes.nextClearBit(i + 1)) {
            swap(kept++, i);
        }
        close(kept, size());
    }

    @Override
    public void clear() {
        close(0, size());
    }

    @Override
    public String typeName() {
        return "array";
    }

    @Override
    public Json copy() {
        JsonArray copy = new JsonArray();
        copy.resize(size());
        for (int i = 0; i < size(); i++) {
            copy.add(get(i).copy());
        }
        return copy;
    }

    @Override
    public boolean isSame(Json other, boolean strictly) {
        if (!(other instanceof JsonArray array) || array.size() != size()) {
            return false;
        }
        for (int i = 0; i < size(); i++) {
            if (!get(i).isSame(array.get(i), strictly)) {
                return false;
            }
        }
        return true;
    }
}
