package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.struct.ChunkLimits;
import io.github.embeddedredis.internal.struct.ChunkedList;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.struct.PackedDeque;
import io.github.embeddedredis.internal.struct.Sequence;
import io.github.embeddedredis.internal.util.Slice;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A list: one packed array while small, and chunks past the configured limit. It is packed again once it is down to one
 * chunk and half the limit, so that a list at the limit does not convert back and forth. A chunked list keeps the limits
 * under which it was converted. The contract of {@link Sequence} holds here too.
 */
public final class ListValue extends Value {
    private final ListPacking packing;
    private Sequence elements;

    public ListValue(ListPacking packing) {
        this(packing, new PackedDeque());
    }

    private ListValue(ListPacking packing, Sequence elements) {
        this.packing = packing;
        this.elements = elements;
    }

    /** Returns a list of these elements, which is packed if they fit into one chunk. */
    public static ListValue of(ListPacking packing, List<Slice> elements) {
        ChunkedList chunks = new ChunkedList(new PackedDeque(), packing.limits());
        for (Slice element : elements) {
            chunks.insert(chunks.size(), element);
        }
        return of(packing, chunks, true);
    }

    /** Takes over the chunks. If it may, the list is packed when they are one that is within the limit. */
    public static ListValue of(ListPacking packing, ChunkedList chunks, boolean mayPack) {
        PackedDeque only = mayPack ? chunks.onlyChunk() : null;
        return new ListValue(packing, only != null && packing.limits().isWithin(only, 1) ? only : chunks);
    }

    public int size() {
        return elements.size();
    }

    public Slice get(int index) {
        return elements.get(index);
    }

    public Slice peek(boolean front) {
        return get(front ? 0 : size() - 1);
    }

    /** Visits that many elements, from an index on toward the back, or toward the front. */
    public void forEach(int index, int count, boolean backward, Consumer<Slice> visitor) {
        if (count > 0) {
            Iterator<Slice> walk = elements.walk(index, backward);
            for (int i = 0; i < count; i++) {
                visitor.accept(walk.next());
            }
        }
    }

    /** Walks a list that is not empty from one end to the other. */
    public Iterator<Slice> walk(boolean backward) {
        return elements.walk(backward ? size() - 1 : 0, backward);
    }

    /**
     * Announces the elements that a command may add, and must come before adding them. Redis chooses the encoding once for
     * each command, by the sum of the bare lengths, and so does this.
     */
    public void expect(int count, long bytes) {
        if (elements instanceof PackedDeque packed) {
            ChunkLimits limits = packing.limits();
            if (!limits.allows(packed.listpackBytes() + bytes, (long) packed.size() + count)) {
                elements = new ChunkedList(packed, limits);
            }
        }
    }

    public void push(boolean front, Slice element) {
        elements.insert(front ? 0 : size(), element);
    }

    public void insert(int index, Slice element) {
        elements.insert(index, element);
    }

    public void set(int index, Slice element) {
        elements.set(index, element);
        packIfSmall();
    }

    /** Removes that many elements from one end. */
    public void drop(boolean front, int count) {
        trim(front ? count : 0, front ? 0 : count);
    }

    public void trim(int front, int back) {
        elements.trim(front, back);
        packIfSmall();
    }

    /** Moves an element from one end of this list to an end of another, or of this one, and returns it. */
    public Slice move(boolean fromFront, ListValue target, boolean toFront) {
        Slice element = peek(fromFront).copy();
        if (target != this) {
            // Added first, so that a lack of memory loses nothing.
            target.expect(1, element.length());
            target.push(toFront, element);
            drop(fromFront, 1);
        } else {
            elements.trim(fromFront ? 1 : 0, fromFront ? 0 : 1);
            expect(1, element.length());
            push(toFront, element);
            packIfSmall();
        }
        return element;
    }

    /** See {@link Sequence#remove}. */
    public int remove(Slice element, int most, boolean backward) {
        int removed = elements.remove(element, most, backward);
        if (removed > 0) {
            packIfSmall();
        }
        return removed;
    }

    /** Returns the chunks for inspection, or null while the list is packed. */
    public @Nullable ChunkedList chunks() {
        return elements instanceof ChunkedList chunks ? chunks : null;
    }

    @Override
    public long footprint() {
        return HeapSize.object(2, 8) + elements.footprint();
    }

    @Override
    public long pieces() {
        return elements instanceof ChunkedList chunks ? chunks.chunkCount() : 1;
    }

    @Override
    public String type() {
        return "list";
    }

    @Override
    public String encoding() {
        return elements instanceof PackedDeque ? "listpack" : "quicklist";
    }

    @Override
    public ListValue copy() {
        return new ListValue(packing, elements.copy());
    }

    @Override
    public boolean isEmpty() {
        return size() == 0;
    }

    private void packIfSmall() {
        if (elements instanceof ChunkedList chunks) {
            PackedDeque only = chunks.onlyChunk();
            if (only != null && packing.limits().isWithin(only, 2)) {
                elements = only;
            }
        }
    }
}
