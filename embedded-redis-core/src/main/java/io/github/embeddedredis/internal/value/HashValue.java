package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.struct.DeadlineHeap;
import io.github.embeddedredis.internal.struct.HashTable;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.struct.PackedList;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A hash. While small, its fields and values alternate in a packed list, in the order of insertion. Past the configured
 * limits it becomes a table, and stays one. Views of it are valid until it next changes.
 *
 * <p>Only an {@link ExpiringHash} has deadlines. A field that {@linkplain #isDue is due} is counted and returned like any
 * other until it is removed.
 */
public sealed class HashValue extends Value permits ExpiringHash {
    /** The deadline of a field that does not expire. */
    public static final long NO_EXPIRY = DeadlineHeap.NONE;

    /** A field and its value. */
    public record Pair(Slice field, Slice value) {}

    private final Packing packing;
    private PackedList packed;
    private @Nullable HashTable<HashField> table;

    public HashValue(Packing packing) {
        this.packing = packing;
        this.packed = new PackedList();
    }

    HashValue(HashValue source) {
        this.packing = source.packing;
        this.packed = source.packed;
        this.table = source.table;
    }

    /** Returns a packed hash, whatever the limits. Fields, which must differ, and values alternate in the list. */
    public static HashValue packed(Packing packing, List<Slice> pairs) {
        HashValue hash = new HashValue(packing);
        pairs.forEach(hash.packed::add);
        return hash;
    }

    public int size() {
        return table != null ? table.size() : packed.count() / 2;
    }

    public @Nullable Slice get(Slice field) {
        if (table != null) {
            HashField node = table.get(field);
            return node == null ? null : node.value();
        }
        int position = packed.find(field, 2);
        return position == PackedList.ABSENT ? null : packed.get(packed.next(position));
    }

    /** Readies the hash for that many writes. Like Redis, it takes them to be of different fields. */
    public void expect(int writes) {
        if (!packing.fits(writes)) {
            unpacked();
        }
    }

    /** Sets a field and clears its deadline. Returns true if the field is new. */
    public boolean put(Slice field, Slice value) {
        boolean added = update(field, value);
        if (!added) {
            persist(field);
        }
        return added;
    }

    /** Sets a field and keeps its deadline. Returns true if the field is new. */
    public boolean update(Slice field, Slice value) {
        if (table == null && packing.fits(size()) && packing.fits(field) && packing.fits(value)) {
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
        HashTable<HashField> fields = unpacked();
        HashField node = fields.get(field);
        if (node == null) {
            fields.add(new HashField(field, value));
        } else {
            long before = node.footprint();
            node.setValue(value);
            fields.grew(node.footprint() - before);
        }
        return node == null;
    }

    public boolean remove(Slice field) {
        persist(field);
        if (table != null) {
            return table.remove(field) != null;
        }
        int position = packed.find(field, 2);
        if (position != PackedList.ABSENT) {
            packed.remove(position, 2);
        }
        return position != PackedList.ABSENT;
    }

    /** Returns the Unix time in milliseconds after which the field is gone, or {@link #NO_EXPIRY}. */
    public long deadline(Slice field) {
        return NO_EXPIRY;
    }

    /** Returns {@link Long#MAX_VALUE} if no field has a deadline. */
    public long earliestDeadline() {
        return Long.MAX_VALUE;
    }

    /** Clears a field's deadline, and returns false if it had none. */
    public boolean persist(Slice field) {
        return false;
    }

    public boolean isDue(Slice field, long now) {
        if (earliestDeadline() >= now) {
            return false;
        }
        long deadline = deadline(field);
        return deadline != NO_EXPIRY && deadline < now;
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
            return table.sample(count).stream().map(HashField::pair).toList();
        }
        List<Pair> all = new ArrayList<>();
        forEach(all::add);
        return count >= all.size() ? all : packing.entropy().choose(all, (int) count);
    }

    @Override
    public long footprint() {
        return HeapSize.object(3, 8) + packed.footprint() + (table == null ? 0 : table.footprint());
    }

    @Override
    public long pieces() {
        return table == null ? 1 : size();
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

    PackedList packed() {
        return packed;
    }

    @Nullable
    HashTable<HashField> table() {
        return table;
    }

    /** Called with the table that is about to replace the packed list. */
    void unpacking(HashTable<HashField> fields) {}

    private Pair pairAt(int position) {
        return new Pair(packed.get(position), packed.get(packed.next(position)));
    }

    private HashTable<HashField> unpacked() {
        if (table == null) {
            HashTable<HashField> fields = toTable();
            unpacking(fields);
            table = fields;
            packed = new PackedList();
        }
        return table;
    }

    private HashTable<HashField> toTable() {
        HashTable<HashField> fields = new HashTable<>(packing.entropy());
        forEach(pair -> fields.add(new HashField(pair.field(), pair.value())));
        return fields;
    }
}
