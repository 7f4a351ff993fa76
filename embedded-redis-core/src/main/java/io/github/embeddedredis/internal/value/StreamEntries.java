package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A stream's entries in the order of their ids: an array of blocks, which is bisected. It grows at its end and is
 * trimmed at its start, both in amortised constant time. Only the first block can be empty, after an exact trim.
 */
public final class StreamEntries {
    /** The most bytes of an entry's names and values. */
    public static final int MAX_ENTRY_BYTES = StreamBlock.MAX_BYTES;

    // The blocks lie from first up to end.
    private @Nullable StreamBlock[] blocks = new StreamBlock[1];
    private int first;
    private int end;
    private long size;
    private long blockBytes;

    public static long bytesOf(List<Slice> fields) {
        long bytes = 0;
        for (int i = 0; i < fields.size(); i++) {
            bytes += fields.get(i).length();
        }
        return bytes;
    }

    public long size() {
        return size;
    }

    long footprint() {
        return HeapSize.object(1, 24) + HeapSize.references(blocks.length) + blockBytes;
    }

    public int blockCount() {
        return end - first;
    }

    /** Returns the entries of a block, counted from zero, with the deleted ones that still take room in it. */
    public List<StreamEntry> stored(int index) {
        StreamBlock block = block(first + index);
        List<StreamEntry> stored = new ArrayList<>(block.slots());
        for (int slot = 0; slot < block.slots(); slot++) {
            stored.add(new StreamEntry(block, slot));
        }
        return stored;
    }

    /** Adds an entry as {@link #stored} gave it. Its id is greater than all that are left. */
    public void appendStored(StreamId id, List<Slice> fields, boolean startsBlock, boolean deleted) {
        append(id, fields, startsBlock ? 1 : 0, 0);
        if (deleted) {
            block(end - 1).delete(block(end - 1).slots() - 1);
            size--;
        }
    }

    public @Nullable StreamEntry first() {
        for (int i = first; i < end; i++) {
            if (block(i).size() > 0) {
                return new StreamEntry(block(i), block(i).head());
            }
        }
        return null;
    }

    public @Nullable StreamEntry last() {
        return size == 0 ? null : reverseRange(StreamId.MIN, StreamId.MAX, 1).get(0);
    }

    public @Nullable StreamEntry find(StreamId id) {
        int index = floor(id);
        int slot = liveSlot(index, id);
        return slot < 0 ? null : new StreamEntry(block(index), slot);
    }

    /** Returns the first entries, up to a count, with ids from one to another, both included. */
    public List<StreamEntry> range(StreamId from, StreamId to, long count) {
        List<StreamEntry> found = new ArrayList<>();
        for (int index = Math.max(first, floor(from)); index < end; index++) {
            StreamBlock block = block(index);
            for (int slot = Math.max(block.head(), block.floor(from)); slot < block.slots(); slot++) {
                if (found.size() >= count || block.compare(to, slot) < 0) {
                    return found;
                }
                if (block.isLive(slot) && block.compare(from, slot) <= 0) {
                    found.add(new StreamEntry(block, slot));
                }
            }
        }
        return found;
    }

    /** Like {@link #range}, but from the last entry backwards. */
    public List<StreamEntry> reverseRange(StreamId from, StreamId to, long count) {
        List<StreamEntry> found = new ArrayList<>();
        for (int index = floor(to); index >= first; index--) {
            StreamBlock block = block(index);
            for (int slot = block.floor(to); slot >= block.head(); slot--) {
                if (found.size() >= count || block.compare(from, slot) > 0) {
                    return found;
                }
                if (block.isLive(slot)) {
                    found.add(new StreamEntry(block, slot));
                }
            }
        }
        return found;
    }

    /** Returns the first entries, up to a count, with ids greater than this one. */
    public List<StreamEntry> after(StreamId id, long count) {
        return id.equals(StreamId.MAX) ? List.of() : range(id.next(), StreamId.MAX, count);
    }

    /** Removes entries from the head, and returns how many. */
    public long trim(StreamTrim trim) {
        long before = size;
        while (first < end
                && trim.takesBlock(block(first), size)
                && before - size + block(first).size() <= trim.limit()) {
            size -= block(first).size();
            removeBlock(first);
        }
        if (!trim.approximate() && first < end) {
            StreamBlock block = block(first);
            while (block.size() > 0 && trim.takesEntry(block, block.head(), size)) {
                block.delete(block.head());
                size--;
            }
        }
        return before - size;
    }

    /**
     * Returns the ids up to the last that a trim reaches and that may go, and removes nothing. As in Redis, the trim is exact but
     * for its limit, and ends with the first block that it could not take whole, even if entries stayed in it.
     */
    public List<StreamId> reachedBy(StreamTrim trim, StreamId last, Predicate<StreamId> mayGo) {
        List<StreamId> going = new ArrayList<>();
        boolean whole = true;
        for (int i = first; whole && i < end && going.size() + (long) block(i).size() <= trim.limit(); i++) {
            StreamBlock block = block(i);
            whole = trim.takesBlock(block, size - going.size());
            for (int slot = block.head(); slot < block.slots(); slot++) {
                if (block.compare(last, slot) < 0 || !trim.takesEntry(block, slot, size - going.size())) {
                    return going;
                }
                StreamId id = new StreamEntry(block, slot).id();
                if (block.isLive(slot) && mayGo.test(id)) {
                    going.add(id);
                }
            }
        }
        return going;
    }

    /** Adds an entry whose id is greater than all that are left. The limits are a block's, and zero is none. */
    void append(StreamId id, List<Slice> fields, long maxEntries, long maxBytes) {
        // XSETID can take the ids back to before deleted entries, whose slots would then break the order.
        while (first < end && !block(end - 1).isBefore(id)) {
            if (block(end - 1).size() == 0) {
                removeBlock(end - 1);
            } else {
                block(end - 1).dropDeletedTail();
                break;
            }
        }
        if (first < end && block(end - 1).hasRoom(bytesOf(fields), maxEntries, maxBytes)) {
            long before = block(end - 1).footprint();
            block(end - 1).append(id, fields);
            blockBytes += block(end - 1).footprint() - before;
        } else {
            StreamBlock block = new StreamBlock();
            block.append(id, fields);
            addBlock(block);
        }
        size++;
    }

    boolean delete(StreamId id) {
        int index = floor(id);
        int slot = liveSlot(index, id);
        if (slot < 0) {
            return false;
        }
        block(index).delete(slot);
        size--;
        if (block(index).size() == 0) {
            removeBlock(index);
        }
        return true;
    }

    StreamEntries copy() {
        StreamEntries copy = new StreamEntries();
        for (int i = first; i < end; i++) {
            copy.addBlock(block(i).copy());
        }
        copy.size = size;
        return copy;
    }

    private StreamBlock block(int index) {
        return Objects.requireNonNull(blocks[index]);
    }

    /** Returns the last block that starts at or before an id, or the index before the first. */
    private int floor(StreamId id) {
        int low = first;
        for (int high = end; low < high; ) {
            int middle = (low + high) >>> 1;
            if (block(middle).compare(id, 0) < 0) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low - 1;
    }

    /** Returns the slot of an entry in the block that {@link #floor} gave for it, or -1. */
    private int liveSlot(int index, StreamId id) {
        if (index < first) {
            return -1;
        }
        StreamBlock block = block(index);
        int slot = block.floor(id);
        return block.isLive(slot) && block.compare(id, slot) == 0 ? slot : -1;
    }

    private void addBlock(StreamBlock block) {
        if (first < end) {
            long before = block(end - 1).footprint();
            block(end - 1).seal();
            blockBytes += block(end - 1).footprint() - before;
        }
        if (end == blocks.length) {
            int count = blockCount();
            blocks = Arrays.copyOfRange(blocks, first, first + 2 * count + 1);
            first = 0;
            end = count;
        }
        blocks[end++] = block;
        blockBytes += block.footprint();
    }

    /** Closes the gap from the nearer end. */
    private void removeBlock(int index) {
        blockBytes -= block(index).footprint();
        if (index - first < end - index) {
            System.arraycopy(blocks, first, blocks, first + 1, index - first);
            blocks[first++] = null;
        } else {
            System.arraycopy(blocks, index + 1, blocks, index, end - index - 1);
            blocks[--end] = null;
        }
    }
}
