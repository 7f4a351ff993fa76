package io.github.embeddedredis.internal.value;

import static java.util.Objects.requireNonNull;

import io.github.embeddedredis.internal.struct.DeadlineHeap;
import io.github.embeddedredis.internal.struct.HashTable;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.Slice;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;

/** The deadlines of a hash that is a table: a heap of the table's own nodes. */
final class TableDeadlines implements FieldDeadlines {
    private final HashTable<HashField> table;
    private final DeadlineHeap<HashField> heap = new DeadlineHeap<>();

    TableDeadlines(HashTable<HashField> table) {
        this.table = table;
    }

    /** Gives a new table the deadlines that its fields had elsewhere. */
    static TableDeadlines of(HashTable<HashField> table, FieldDeadlines source) {
        TableDeadlines deadlines = new TableDeadlines(table);
        source.forEach(deadlines::set);
        return deadlines;
    }

    @Override
    public long get(Slice field) {
        HashField node = table.get(field);
        return node == null ? HashValue.NO_EXPIRY : heap.deadline(node);
    }

    @Override
    public void set(Slice field, long deadline) {
        heap.set(requireNonNull(table.get(field)), deadline);
    }

    @Override
    public boolean clear(Slice field) {
        HashField node = table.get(field);
        return node != null && heap.remove(node);
    }

    @Override
    public long footprint() {
        return HeapSize.object(2, 0) + heap.footprint();
    }

    @Override
    public long earliest() {
        return heap.earliest();
    }

    @Override
    public int removeBefore(long limit, int most, Consumer<Slice> going) {
        int removed = 0;
        for (; removed < most && heap.earliest() < limit; removed++) {
            HashField node = heap.at(0);
            heap.remove(node);
            going.accept(node.key());
            table.remove(node.key());
        }
        return removed;
    }

    @Override
    public void forEach(ObjLongConsumer<Slice> visitor) {
        for (int slot = 0; slot < heap.size(); slot++) {
            HashField node = heap.at(slot);
            visitor.accept(node.key(), heap.deadline(node));
        }
    }

    @Override
    public FieldDeadlines copyFor(HashValue copy) {
        return of(requireNonNull(copy.table()), this);
    }
}
