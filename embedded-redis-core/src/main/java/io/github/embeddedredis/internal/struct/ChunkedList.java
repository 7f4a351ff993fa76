package io.github.embeddedredis.internal.struct;

import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A long sequence as a ring of packed chunks, none of them empty.
 *
 * <p>The elements are numbered consecutively from an arbitrary origin, and each chunk knows the number of its first one.
 * An index is therefore found by binary search. A change renumbers the chunks on its shorter side, which at either end
 * of the list is at most one.
 */
public final class ChunkedList implements Sequence {
    // From so many chunks on, a new one at an end starts at its neighbour's size. Growing in steps costs a push 7%.
    private static final int LONG = 4;

    private final Ring<Chunk> chunks = new Ring<>();
    private final ChunkLimits limits;
    private int size;
    private long chunkBytes;

    /** Takes over the elements as its first chunk. */
    public ChunkedList(PackedDeque elements, ChunkLimits limits) {
        this.limits = limits;
        if (elements.size() > 0) {
            chunks.add(0, new Chunk(elements, false, 0));
            size = elements.size();
            recount(chunks.get(0));
        }
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public long footprint() {
        return HeapSize.object(2, 12) + chunks.footprint() + chunkBytes;
    }

    public int chunkCount() {
        return chunks.size();
    }

    /** Returns the elements of a chunk, for reading only. */
    public PackedDeque chunk(int at) {
        return elements(at);
    }

    /** Whether a chunk holds one large element that no other may join. */
    public boolean isLone(int at) {
        return chunks.get(at).lone;
    }

    /** Adds a chunk as it was stored, whatever the limits. It has at least one element, and exactly one if it is lone. */
    public void appendChunk(List<Slice> elements, boolean lone) {
        PackedDeque packed = new PackedDeque();
        for (Slice element : elements) {
            packed.insert(packed.size(), element);
        }
        packed.compact();
        int at = chunks.size();
        chunks.add(at, new Chunk(packed, lone, at > 0 ? chunks.get(at - 1).end() : 0));
        resized(at, packed.size());
    }

    public ChunkLimits limits() {
        return limits;
    }

    /** Returns the elements if they all lie in one chunk that others may join. */
    public @Nullable PackedDeque onlyChunk() {
        return chunks.size() == 1 && !chunks.get(0).lone ? elements(0) : null;
    }

    @Override
    public Slice get(int index) {
        int at = find(index);
        return elements(at).get(index - startOf(at));
    }

    @Override
    public Iterator<Slice> walk(int index, boolean backward) {
        return new Iterator<>() {
            private int at = find(index);
            private Iterator<Slice> inner = elements(at).walk(index - startOf(at), backward);

            @Override
            public boolean hasNext() {
                return inner.hasNext() || at != (backward ? 0 : chunks.size() - 1);
            }

            @Override
            public Slice next() {
                if (!inner.hasNext() && hasNext()) {
                    at += backward ? -1 : 1;
                    inner = elements(at).walk(backward ? elements(at).size() - 1 : 0, backward);
                }
                return inner.next();
            }
        };
    }

    @Override
    public void insert(int index, Slice element) {
        if (size == Integer.MAX_VALUE) {
            throw CommandError.err("the list has reached its maximum length");
        }
        if (index == 0 || index == size) {
            insertBetween(index == 0 ? 0 : chunks.size(), element);
            return;
        }
        int at = find(index);
        int offset = index - startOf(at);
        if (offset == 0) {
            insertBetween(at, element);
        } else if (!tryInsert(at, offset, element)) {
            split(at, offset);
            insertBetween(at + 1, element);
            mergeAround(at);
        }
    }

    @Override
    public void set(int index, Slice element) {
        int at = find(index);
        int offset = index - startOf(at);
        PackedDeque elements = elements(at);
        // A chunk may outgrow its limit for a while, or nearly every longer element would split a full one.
        if (!chunks.get(at).lone && !limits.isLone(element) && elements.listpackBytes() <= 2L * limits.maxBytes()) {
            elements.set(offset, element);
            recount(chunks.get(at));
            return;
        }
        if (offset + 1 < elements.size()) {
            split(at, offset + 1);
        }
        // The new element goes in first, so that a lack of memory loses nothing.
        addChunk(at + 1, element);
        elements.trim(0, 1);
        resized(at, -1);
        mergeAround(at);
    }

    @Override
    public void trim(int front, int back) {
        trimEnd(front, true);
        trimEnd(back, false);
    }

    @Override
    public int remove(Slice element, int most, boolean backward) {
        int removed = 0;
        int visited = 0;
        int kept = 0;
        int count = chunks.size();
        // One pass closes the ranks: removing emptied chunks one by one would take quadratic time.
        for (; visited < count && removed < most; visited++) {
            Chunk chunk = chunks.get(backward ? count - 1 - visited : visited);
            removed += chunk.elements.remove(element, most - removed, backward);
            if (chunk.elements.size() > 0) {
                recount(chunk);
                chunks.set(backward ? count - 1 - kept : kept, chunk);
                kept++;
            } else {
                chunkBytes -= chunk.counted;
            }
        }
        chunks.remove(backward ? count - visited : kept, visited - kept);
        size -= removed;
        renumberEnd(kept, backward);
        return removed;
    }

    @Override
    public ChunkedList copy() {
        ChunkedList copy = new ChunkedList(new PackedDeque(), limits);
        for (int at = 0; at < chunks.size(); at++) {
            Chunk chunk = chunks.get(at);
            copy.chunks.add(at, new Chunk(chunk.elements.copy(), chunk.lone, chunk.first));
            copy.recount(copy.chunks.get(at));
        }
        copy.size = size;
        return copy;
    }

    /** Returns the place of the chunk that holds an index. */
    private int find(int index) {
        if (index < elements(0).size()) {
            return 0;
        }
        long number = chunks.get(0).first + index;
        int low = 0;
        int high = chunks.size() - 1;
        while (chunks.get(high).first > number) {
            int middle = (low + high) >>> 1;
            if (chunks.get(middle).end() > number) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return high;
    }

    private int startOf(int at) {
        return (int) (chunks.get(at).first - chunks.get(0).first);
    }

    private PackedDeque elements(int at) {
        return chunks.get(at).elements;
    }

    /** Adds an element after one chunk and before the next, either of which may be missing. */
    private void insertBetween(int next, Slice element) {
        boolean hasPrevious = next > 0;
        boolean hasNext = next < chunks.size();
        if ((hasPrevious && tryInsert(next - 1, elements(next - 1).size(), element))
                || (hasNext && tryInsert(next, 0, element))) {
            return;
        }
        if (hasPrevious) {
            elements(next - 1).compact();
            recount(chunks.get(next - 1));
        }
        if (hasNext) {
            elements(next).compact();
            recount(chunks.get(next));
        }
        addChunk(next, element);
    }

    private boolean tryInsert(int at, int offset, Slice element) {
        Chunk chunk = chunks.get(at);
        if (chunk.lone || limits.isLone(element) || !limits.hasRoom(chunk.elements, element)) {
            return false;
        }
        chunk.elements.insert(offset, element);
        resized(at, 1);
        return true;
    }

    private void addChunk(int at, Slice element) {
        PackedDeque elements = new PackedDeque();
        if ((at == 0 || at == chunks.size()) && chunks.size() >= LONG && !limits.isLone(element)) {
            Chunk neighbour = chunks.get(at == 0 ? 0 : at - 1);
            elements.reserve(neighbour.lone ? 0 : neighbour.elements.usedBytes(), at == 0);
        }
        elements.insert(0, element);
        long first = at > 0 ? chunks.get(at - 1).end() : size > 0 ? chunks.get(0).first : 0;
        chunks.add(at, new Chunk(elements, limits.isLone(element), first));
        resized(at, 1);
    }

    private void split(int at, int offset) {
        Chunk chunk = chunks.get(at);
        PackedDeque rest = chunk.elements.copy();
        rest.trim(offset, 0);
        chunks.add(at + 1, new Chunk(rest, false, chunk.first + offset));
        chunk.elements.trim(0, rest.size());
        recount(chunk);
        recount(chunks.get(at + 1));
    }

    /** Without this, a run of splits at one place could leave a trail of tiny chunks. */
    private void mergeAround(int split) {
        for (int left = split + 2; left >= split - 1; left--) {
            tryMerge(left);
        }
    }

    private void tryMerge(int left) {
        if (left < 0 || left + 1 >= chunks.size() || chunks.get(left).lone || chunks.get(left + 1).lone) {
            return;
        }
        PackedDeque first = elements(left);
        PackedDeque second = elements(left + 1);
        long bytes = first.listpackBytes() + second.listpackBytes() - ListpackSize.EMPTY;
        if (limits.allows(bytes, (long) first.size() + second.size())) {
            first.append(second);
            recount(chunks.get(left));
            drop(left + 1);
        }
    }

    private void trimEnd(int count, boolean front) {
        for (int left = count; left > 0; ) {
            int at = front ? 0 : chunks.size() - 1;
            int taken = Math.min(left, elements(at).size());
            if (taken == elements(at).size()) {
                drop(at);
                size -= taken;
            } else {
                elements(at).trim(front ? taken : 0, front ? 0 : taken);
                resized(at, -taken);
            }
            left -= taken;
        }
    }

    /** Accounts for a chunk that has gained or lost elements, and drops it if it has none left. */
    private void resized(int at, int change) {
        size += change;
        recount(chunks.get(at));
        if (at < chunks.size() / 2) {
            renumberEnd(at + 1, false);
        } else {
            renumberEnd(chunks.size() - 1 - at, true);
        }
        if (elements(at).size() == 0) {
            drop(at);
        }
    }

    private void recount(Chunk chunk) {
        long bytes = HeapSize.object(1, 17) + chunk.elements.footprint();
        chunkBytes += bytes - chunk.counted;
        chunk.counted = bytes;
    }

    private void drop(int at) {
        chunkBytes -= chunks.get(at).counted;
        chunks.remove(at, 1);
    }

    /** Numbers that many chunks at one end anew, from the chunk next to them, or from the innermost if there is none. */
    private void renumberEnd(int count, boolean back) {
        int last = chunks.size() - 1;
        for (int i = Math.min(count, last) - 1; i >= 0; i--) {
            if (back) {
                chunks.get(last - i).first = chunks.get(last - i - 1).end();
            } else {
                chunks.get(i).first = chunks.get(i + 1).first - elements(i).size();
            }
        }
    }

    private static final class Chunk {
        final PackedDeque elements;
        final boolean lone;
        long first;
        // Its share of chunkBytes.
        long counted;

        Chunk(PackedDeque elements, boolean lone, long first) {
            this.elements = elements;
            this.lone = lone;
            this.first = first;
        }

        long end() {
            return first + elements.size();
        }
    }
}
