package io.github.embeddedredis.internal.struct;

import io.github.embeddedredis.internal.util.Slice;
import java.util.Iterator;

/**
 * Byte strings in a row, addressed by index. Callers keep indexes within bounds. What it returns are views that are valid
 * until it next changes, and so such a view must be copied before it is put back.
 */
public sealed interface Sequence permits PackedDeque, ChunkedList {
    int size();

    /** Returns the heap that it holds, in constant time. */
    long footprint();

    Slice get(int index);

    /** Walks from the element with this index to the last one, or back to the first. */
    Iterator<Slice> walk(int index, boolean backward);

    /** Adds an element so that it has this index. */
    void insert(int index, Slice element);

    void set(int index, Slice element);

    /** Removes that many elements from each end. */
    void trim(int front, int back);

    /** Removes at most that many equal elements, the first ones or the last ones, and returns their number. */
    int remove(Slice element, int most, boolean backward);

    Sequence copy();
}
