package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.struct.HashTable;
import io.github.embeddedredis.internal.struct.Node;
import io.github.embeddedredis.internal.struct.PackedList;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A hash. While small, its fields and values alternate in a packed list, in the order of insertion. Past the configured
 * limits it becomes a table, and stays one. Views of it are valid until it next changes.
 */
public final class HashValue implements Value {
    /** A field and its value. */
    public record Pair(Slice field, Slice value) {}

    private final Packing packing;
    private PackedList packed = new PackedList();
    private @Nullable HashTable<Field> table;

    public HashValue(Packing packing) {
        this.packing = packing;
    }

    public int size() {
        return table != null ? table.size() : packed.count() / 2;
    }

    public @Nullable Slice get(Slice field) {
        if (table != null) {
            Field node = table.get(field);
            return node == null ? null : node.value();
        }
        int position = packed.find(field, 2);
        return position == PackedList.ABSENT ? null : packed.get(packed.next(position));
    }

    /** Returns true if the field is new. */
    public boolean put(Slice field, Slice value) {
        if (table == null && packing.fits(field) && packing.fits(value)) {
            int position = packed.find(field, 2);
            if (position != PackedList.ABSENT) {
                packed.replace(packed.next(position), value);
                return false;
            }
            if (packing.fits(size() + 1)) {
                packed.add(field);
                packed.add(value);
                return true;
            }
        }
        HashTable<Field> fields = unpacked();
        Field node = fields.get(field);
        if (node == null) {
            fields.add(new Field(field, value));
        } else {
            node.setValue(value);
        }
        return node == null;
    }

    public boolean remove(Slice field) {
        if (table != null) {
            return table.remove(field) != null;
        }
        int position = packed.find(field, 2);
        if (position != PackedList.ABSENT) {
            packed.remove(position, 2);
        }
        return position != PackedList.ABSENT;
    }

    public void forEach(Consumer<Pair> visitor) {
        if (table != null) {
            table.forEach(node -> visitor.accept(node.pair()));
            return;
        }
        for (int position = 0; position < packed.end(); position = packed.next(packed.next(position))) {
            visitor.accept(pairAt(position));
        }
    }

    /** One step of a scan; see {@link HashTable#scan}. A packed hash is returned whole, whatever the cursor. */
    public long scan(long cursor, Consumer<Pair> visitor) {
        if (table != null) {
            return table.scan(cursor, node -> visitor.accept(node.pair()));
        }
        forEach(visitor);
        return 0;
    }

    public Pair random() {
        return table != null
                ? table.random().pair()
                : pairAt(packed.seek(2 * packing.entropy().nextInt(size())));
    }

    /** Returns that many different fields, or all of them if there are no more. */
    public List<Pair> sample(long count) {
        if (table != null) {
            return table.sample(count).stream().map(Field::pair).toList();
        }
        List<Pair> all = new ArrayList<>();
        forEach(all::add);
        return count >= all.size() ? all : packing.entropy().choose(all, (int) count);
    }

    @Override
    public String type() {
        return "hash";
    }

    @Override
    public String encoding() {
        return table != null ? "hashtable" : "listpack";
    }

    @Override
    public HashValue copy() {
        HashValue copy = new HashValue(packing);
        if (table == null) {
            copy.packed = packed.copy();
        } else {
            copy.table = toTable();
        }
        return copy;
    }

    @Override
    public boolean isEmpty() {
        return size() == 0;
    }

    private Pair pairAt(int position) {
        return new Pair(packed.get(position), packed.get(packed.next(position)));
    }

    private HashTable<Field> unpacked() {
        if (table == null) {
            table = toTable();
            packed = new PackedList();
        }
        return table;
    }

    private HashTable<Field> toTable() {
        HashTable<Field> fields = new HashTable<>(packing.entropy());
        forEach(pair -> fields.add(new Field(pair.field(), pair.value())));
        return fields;
    }

    /** A short value is the node's tail. */
    private static final class Field extends Node {
        private byte @Nullable [] large;

        Field(Slice name, Slice value) {
            super(name, value.length() <= MAX_TAIL ? value : Slice.empty());
            large = value.length() <= MAX_TAIL ? null : value.toBytes();
        }

        Slice value() {
            return large == null ? tail() : Slice.of(large);
        }

        void setValue(Slice value) {
            large = value.length() <= MAX_TAIL ? null : value.toBytes();
            setTail(large == null ? value : Slice.empty());
        }

        Pair pair() {
            return new Pair(key(), value());
        }
    }
}
