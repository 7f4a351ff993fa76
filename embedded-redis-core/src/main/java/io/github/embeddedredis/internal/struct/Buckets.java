package io.github.embeddedredis.internal.struct;

import org.jspecify.annotations.Nullable;

/**
 * A hash table's array of chains, in pages that are made when first written. One array for ten million keys would hold the
 * loop for a tenth of a second while it is cleared.
 */
final class Buckets {
    private static final int PAGE_BITS = 15;
    private static final int PAGE = 1 << PAGE_BITS;

    private final @Nullable Node[] @Nullable [] pages;
    private final int length;

    /** The length is a power of two. */
    Buckets(int length) {
        this.length = length;
        this.pages = new Node[Math.max(1, length >> PAGE_BITS)][];
    }

    /** Returns the heap that so many buckets take once all their pages are made. */
    static long footprint(long length) {
        long count = Math.max(1, length >> PAGE_BITS);
        return HeapSize.object(1, 4) + HeapSize.references(count) + count * HeapSize.references(Math.min(length, PAGE));
    }

    int length() {
        return length;
    }

    @Nullable
    Node get(int index) {
        @Nullable Node[] page = pages[index >> PAGE_BITS];
        return page == null ? null : page[index & (PAGE - 1)];
    }

    void set(int index, @Nullable Node node) {
        prepare(index)[index & (PAGE - 1)] = node;
    }

    /** Returns a bucket's page, and makes it if need be. */
    @Nullable
    Node[] prepare(int index) {
        @Nullable Node[] page = pages[index >> PAGE_BITS];
        if (page == null) {
            page = new Node[Math.min(length, PAGE)];
            pages[index >> PAGE_BITS] = page;
        }
        return page;
    }
}
