package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.struct.PackedList;
import io.github.embeddedredis.internal.util.Slice;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;

/**
 * The deadlines of a packed hash. Clients can see Redis's order: the fields that expire come first, the earliest in
 * front. So the deadlines are a sorted array beside the start of the list, and the other fields need no room in it.
 */
final class PackedDeadlines implements FieldDeadlines {
    private final PackedList pairs;
    private long[] deadlines = {};
    private int count;

    PackedDeadlines(PackedList pairs) {
        this.pairs = pairs;
    }

    @Override
    public long get(Slice field) {
        int index = indexOf(field);
        return index == PackedList.ABSENT ? HashValue.NO_EXPIRY : deadlines[index];
    }

    @Override
    public void set(Slice field, long deadline) {
        if (count == deadlines.length) {
            deadlines = Arrays.copyOf(deadlines, count + count / 2 + 1);
        }
        int old = indexOf(field);
        if (old != PackedList.ABSENT) {
            drop(old, 1);
        }
        // Among equal deadlines, the one set last comes first.
        int index = countBefore(deadline);
        System.arraycopy(deadlines, index, deadlines, index + 1, count++ - index);
        deadlines[index] = deadline;
        move(field, index);
    }

    @Override
    public boolean clear(Slice field) {
        int index = indexOf(field);
        if (index == PackedList.ABSENT) {
            return false;
        }
        drop(index, 1);
        move(field, pairs.count() / 2 - 1);
        return true;
    }

    @Override
    public long footprint() {
        return HeapSize.object(2, 4) + HeapSize.array(8L * deadlines.length);
    }

    @Override
    public long earliest() {
        return count == 0 ? Long.MAX_VALUE : deadlines[0];
    }

    @Override
    public int removeBefore(long limit, int most, Consumer<Slice> going) {
        int removed = Math.min(countBefore(limit), most);
        for (int index = 0, position = 0; index < removed; index++, position = nextPair(position)) {
            going.accept(pairs.get(position));
        }
        drop(0, removed);
        pairs.remove(0, 2 * removed);
        return removed;
    }

    @Override
    public void forEach(ObjLongConsumer<Slice> visitor) {
        for (int index = 0, position = 0; index < count; index++, position = nextPair(position)) {
            visitor.accept(pairs.get(position), deadlines[index]);
        }
    }

    @Override
    public FieldDeadlines copyFor(HashValue copy) {
        PackedDeadlines same = new PackedDeadlines(copy.packed());
        same.deadlines = Arrays.copyOf(deadlines, count);
        same.count = count;
        return same;
    }

    /** Looks only among the fields that have a deadline. */
    private int indexOf(Slice field) {
        for (int index = 0, position = 0; index < count; index++, position = nextPair(position)) {
            if (field.equals(pairs.get(position))) {
                return index;
            }
        }
        return PackedList.ABSENT;
    }

    private int countBefore(long limit) {
        int index = 0;
        while (index < count && deadlines[index] < limit) {
            index++;
        }
        return index;
    }

    private void drop(int index, int amount) {
        count -= amount;
        System.arraycopy(deadlines, index + amount, deadlines, index, count - index);
    }

    /** Makes a field and its value the pair with this index. */
    private void move(Slice field, int index) {
        int from = pairs.find(field, 2);
        Slice name = field.copy();
        Slice value = pairs.get(pairs.next(from)).copy();
        pairs.remove(from, 2);
        int to = pairs.seek(2 * index);
        pairs.insert(to, name);
        pairs.insert(pairs.next(to), value);
    }

    private int nextPair(int position) {
        return pairs.next(pairs.next(position));
    }
}
