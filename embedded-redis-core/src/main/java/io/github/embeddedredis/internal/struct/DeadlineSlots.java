package io.github.embeddedredis.internal.struct;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A list of members with their deadlines, in pages, so that growing never copies more than one of them. */
final class DeadlineSlots<M> {
    private static final int PAGE_BITS = 13;
    private static final int PAGE = 1 << PAGE_BITS;
    private static final int MASK = PAGE - 1;
    private static final int SMALLEST = 64;

    // Only the first page can be smaller than the others.
    private long[][] deadlines = {{}};
    private @Nullable Object[][] members = {{}};
    private int size;

    int size() {
        return size;
    }

    long footprint() {
        int first = deadlines[0].length;
        return HeapSize.object(2, 4)
                + 2 * HeapSize.references(deadlines.length)
                + deadlines.length * (HeapSize.array(8L * first) + HeapSize.references(first));
    }

    long deadline(int slot) {
        return deadlines[slot >> PAGE_BITS][slot & MASK];
    }

    @SuppressWarnings("unchecked") // Only members of type M are ever set.
    M member(int slot) {
        return (M) Objects.requireNonNull(members[slot >> PAGE_BITS][slot & MASK]);
    }

    void set(int slot, M member, long deadline) {
        members[slot >> PAGE_BITS][slot & MASK] = member;
        deadlines[slot >> PAGE_BITS][slot & MASK] = deadline;
    }

    /** Adds a slot, which must then be set, and returns it. */
    int add() {
        if (size == capacity() && size < PAGE) {
            resizeFirst(Math.min(PAGE, size + size / 2 + 4));
        } else if (size == capacity()) {
            long[] moreDeadlines = new long[PAGE];
            Object[] moreMembers = new Object[PAGE];
            resizePages(deadlines.length + 1);
            deadlines[deadlines.length - 1] = moreDeadlines;
            members[members.length - 1] = moreMembers;
        }
        return size++;
    }

    void removeLast() {
        size--;
        members[size >> PAGE_BITS][size & MASK] = null;
        if (deadlines.length > 1 && size < capacity() - PAGE - PAGE / 2) {
            resizePages(deadlines.length - 1);
        } else if (deadlines.length == 1 && size < capacity() / 4 && capacity() > SMALLEST) {
            resizeFirst(capacity() / 2);
        }
    }

    private int capacity() {
        return deadlines.length * deadlines[0].length;
    }

    private void resizeFirst(int length) {
        long[] resized = Arrays.copyOf(deadlines[0], length);
        members[0] = Arrays.copyOf(members[0], length);
        deadlines[0] = resized;
    }

    private void resizePages(int count) {
        long[][] resized = Arrays.copyOf(deadlines, count);
        members = Arrays.copyOf(members, count);
        deadlines = resized;
    }
}
