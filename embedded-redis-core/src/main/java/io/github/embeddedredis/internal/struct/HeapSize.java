package io.github.embeddedredis.internal.struct;

/** What objects and arrays take on this JVM's heap. */
public final class HeapSize {
    private static final int HEADER = 12;
    private static final int ARRAY_HEADER = 16;
    // HotSpot sets the property only while it compresses references, which it cannot from 32 GB on, or under ZGC.
    private static final int REFERENCE = System.getProperty("java.vm.compressedOopsMode") != null
                    || "32".equals(System.getProperty("sun.arch.data.model"))
                    || System.getProperty("java.vm.info", "").contains("Compressed References")
            ? 4
            : 8;
    // No collector sets a smaller array apart.
    private static final int NEVER_LARGE = 256 * 1024;

    /** A {@code Slice}, without its bytes. */
    public static final long SLICE = object(1, 8);

    /** A {@code Slice} and its place in a growing list. */
    public static final long LISTED_SLICE = SLICE + 2L * REFERENCE;

    /** An empty {@code TreeMap}. */
    public static final long TREE_MAP = object(7, 8);

    /** What a {@code TreeMap} takes for a mapping. */
    public static final long TREE_ENTRY = object(5, 1);

    private HeapSize() {}

    /** Returns the size of an object with that many references, and that many bytes of other fields. */
    public static long object(int references, int primitiveBytes) {
        return aligned(HEADER + (long) references * REFERENCE + primitiveBytes);
    }

    /** Returns the size of an array whose elements take that many bytes. */
    public static long array(long bytes) {
        long size = aligned(ARRAY_HEADER + bytes);
        return size <= NEVER_LARGE ? size : LargeArrays.occupied(size);
    }

    /** Returns the size of an array of references. */
    public static long references(long length) {
        return array(length * REFERENCE);
    }

    /** Returns how many arrays that the collector never moves can be among objects of this size. */
    public static long mostPinned(long bytes) {
        return LargeArrays.mostPinned(bytes);
    }

    private static long aligned(long bytes) {
        return (bytes + 7) & ~7;
    }
}
