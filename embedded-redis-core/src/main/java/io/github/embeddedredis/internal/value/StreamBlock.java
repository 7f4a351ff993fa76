package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.struct.PackedList;
import io.github.embeddedredis.internal.struct.StreamNodeSize;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/**
 * A run of a stream's entries, each in a numbered slot. The ids lie in an array of their own, so that they can be
 * bisected. An entry's bytes start with the count of its names and values, or with nothing if its names are those of
 * slot zero, in which case only the values follow. A deleted entry keeps its slot until the whole block goes.
 *
 * <p>Approximate trimming removes whole blocks, so a block must end where Redis's would. It therefore keeps count of
 * the bytes that Redis would need for it.
 */
final class StreamBlock {
    /** The most bytes of a block, whatever is configured. */
    static final int MAX_BYTES = 1 << 30;

    private static final int FIRST_CAPACITY = 4;
    private static final Slice SAME_NAMES = Slice.empty();

    private final PackedList packed;

    // Two for each slot.
    private long[] ids;

    // Where each slot's bytes start, complemented once the entry is deleted.
    private int[] starts;
    private int slots;
    private int head;
    private int size;
    private int deleted;
    private int sharedElements;
    private long weight;

    StreamBlock() {
        this(new PackedList(), new long[2 * FIRST_CAPACITY], new int[FIRST_CAPACITY]);
    }

    private StreamBlock(PackedList packed, long[] ids, int[] starts) {
        this.packed = packed;
        this.ids = ids;
        this.starts = starts;
    }

    /** Returns how many entries are left. */
    int size() {
        return size;
    }

    long footprint() {
        return HeapSize.object(3, 28)
                + packed.footprint()
                + HeapSize.array(8L * ids.length)
                + HeapSize.array(4L * starts.length);
    }

    int slots() {
        return slots;
    }

    /** Returns the slot of the first entry that is left, or {@link #slots()}. */
    int head() {
        return head;
    }

    boolean isLive(int slot) {
        return starts[slot] >= 0;
    }

    StreamId id(int slot) {
        return new StreamId(ids[2 * slot], ids[2 * slot + 1]);
    }

    /** Compares an id with that of a slot. */
    int compare(StreamId id, int slot) {
        return id.compareTo(ids[2 * slot], ids[2 * slot + 1]);
    }

    /** Whether an id is greater than that of every slot. */
    boolean isBefore(StreamId id) {
        return compare(id, slots - 1) > 0;
    }

    /** Returns the last slot whose id is not greater than this one, or -1. */
    int floor(StreamId id) {
        int low = 0;
        for (int high = slots; low < high; ) {
            int middle = (low + high) >>> 1;
            if (compare(id, middle) >= 0) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low - 1;
    }

    /** Whether an entry with that many bytes of names and values still belongs here. A limit of zero is none. */
    boolean hasRoom(long bytes, long maxEntries, long maxBytes) {
        long byteLimit = maxBytes <= 0 ? MAX_BYTES : Math.min(maxBytes, MAX_BYTES);
        return weight + StreamNodeSize.ofCounts(size, deleted) + bytes < byteLimit
                && packed.end() + bytes < MAX_BYTES
                && (maxEntries == 0 || size + deleted < maxEntries);
    }

    /** Adds an entry whose id is greater than that of every slot. Names and values alternate in the list. */
    void append(StreamId id, List<Slice> fields) {
        if (slots == starts.length) {
            resize(2 * slots);
        }
        boolean sameNames = slots > 0 && hasSharedNames(fields);
        int start = packed.end();
        packed.add(sameNames ? SAME_NAMES : Slice.of(fields.size()));
        int step = sameNames ? 2 : 1;
        for (int i = step - 1; i < fields.size(); i += step) {
            packed.add(fields.get(i));
        }
        // The entry counts only from here, so that running out of memory above leaves the block readable.
        ids[2 * slots] = id.millis();
        ids[2 * slots + 1] = id.sequence();
        starts[slots] = start;
        if (slots == 0) {
            sharedElements = fields.size();
            weight = StreamNodeSize.ofHeader(fields);
        }
        weight += StreamNodeSize.ofEntry(id.millis() - ids[0], id.sequence() - ids[1], fields, sameNames || slots == 0);
        slots++;
        size++;
    }

    void delete(int slot) {
        starts[slot] = ~starts[slot];
        size--;
        deleted++;
        while (head < slots && !isLive(head)) {
            head++;
        }
    }

    /** Forgets the slots after the last entry that is left, of which there must be one. */
    void dropDeletedTail() {
        while (!isLive(slots - 1)) {
            slots--;
        }
    }

    /** Gives back the spare slots of a block that takes no more entries. */
    void seal() {
        resize(slots);
    }

    /** Returns how many names and values an entry has. */
    int elements(int slot) {
        return (int) Numbers.parse(packed.get(start(slot)), sharedElements);
    }

    /** Passes on an entry's names and values, alternating. */
    void forEach(int slot, Consumer<Slice> action) {
        boolean sameNames = packed.get(start(slot)).isEmpty();
        int name = packed.next(0);
        int own = packed.next(start(slot));
        for (int i = 0, count = elements(slot); i < count; i++) {
            if (sameNames && i % 2 == 0) {
                action.accept(packed.get(name));
                name = packed.next(packed.next(name));
            } else {
                action.accept(packed.get(own));
                own = packed.next(own);
            }
        }
    }

    StreamBlock copy() {
        StreamBlock copy = new StreamBlock(packed.copy(), ids.clone(), starts.clone());
        copy.slots = slots;
        copy.head = head;
        copy.size = size;
        copy.deleted = deleted;
        copy.sharedElements = sharedElements;
        copy.weight = weight;
        return copy;
    }

    private int start(int slot) {
        return isLive(slot) ? starts[slot] : ~starts[slot];
    }

    private void resize(int capacity) {
        long[] newIds = Arrays.copyOf(ids, 2 * capacity);
        starts = Arrays.copyOf(starts, capacity);
        ids = newIds;
    }

    private boolean hasSharedNames(List<Slice> fields) {
        if (fields.size() != sharedElements) {
            return false;
        }
        for (int i = 0, before = 0; i < sharedElements; i += 2) {
            int name = packed.next(before);
            if (!packed.get(name).equals(fields.get(i))) {
                return false;
            }
            before = packed.next(name);
        }
        return true;
    }
}
