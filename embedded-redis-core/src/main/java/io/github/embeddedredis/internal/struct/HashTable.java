package io.github.embeddedredis.internal.struct;

import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A chained hash table of byte keys that resizes in small steps, can be scanned across resizes, and samples fairly.
 *
 * <p>A bucket is chosen by the <em>top</em> bits of the hash, so at every size the buckets stand in hash order. That
 * makes both hard parts plain. A resize moves buckets from the low end, and one comparison tells which array holds a
 * key. A scan cursor is the next hash to visit, which means the same at any size, so a scan returns each element that
 * stays in the table exactly once.
 */
public final class HashTable<N extends Node> implements Iterable<N> {
    private static final int SMALLEST = 4;
    private static final int LARGEST = 1 << 30;
    private static final long HASHES = 1L << 32;
    private static final int BUCKETS_PER_WRITE = 16;

    // Sampling is exactly fair for chains up to this length; at a load of one, a longer one is a bucket in a million.
    private static final int FAIR_CHAIN = 8;

    private final Entropy entropy;
    private Buckets table = new Buckets(SMALLEST);

    // During a resize, hashes from `frontier` up are still in `old`. Otherwise `old` is `table`.
    private Buckets old = table;
    private long frontier = HASHES;
    private int size;
    private long nodeBytes;
    private boolean growthHeld;

    public HashTable(Entropy entropy) {
        this.entropy = entropy;
    }

    public int size() {
        return size;
    }

    public boolean isEmpty() {
        return size == 0;
    }

    public int capacity() {
        return table.length();
    }

    public boolean isResizing() {
        return frontier < HASHES;
    }

    /** Returns the heap that it holds, in constant time. */
    public long footprint() {
        return HeapSize.object(3, 21) + Buckets.footprint(table.length()) + oldBytes() + nodeBytes;
    }

    /** Returns the part of the footprint that the nodes hold. */
    public long nodeBytes() {
        return nodeBytes;
    }

    /** Returns the part of the footprint that the end of a resize will free. */
    public long oldBytes() {
        return isResizing() ? Buckets.footprint(old.length()) : 0;
    }

    /** Notes that the footprint of a node in the table has changed by that much. */
    public void grew(long bytes) {
        nodeBytes += bytes;
    }

    /** While growth is held, the table takes twice its usual load before it doubles. */
    public void holdGrowth(boolean held) {
        growthHeld = held;
    }

    /** Gives an empty table room for that many nodes, so that it need not grow while they are added. */
    public void expect(int nodes) {
        if (size == 0 && nodes > table.length()) {
            table = new Buckets(Integer.highestOneBit(Math.min(nodes, LARGEST) - 1) << 1);
            old = table;
            frontier = HASHES;
        }
    }

    public @Nullable N get(Slice key) {
        long hash = hash(key.array(), key.offset(), key.length());
        Buckets buckets = bucketsOf(hash);
        for (Node node = buckets.get(index(buckets, hash)); node != null; node = node.next) {
            if (key.matches(node.bytes(), 0, node.keyLength())) {
                return cast(node);
            }
        }
        return null;
    }

    /** Adds a node whose key is not in the table. */
    public void add(N node) {
        long hash = hash(node);
        link(bucketsOf(hash), hash, node);
        size++;
        nodeBytes += node.footprint();
        // Adding starts no shrinking, which would take back the room that was expected.
        if (isResizing() || size > table.length()) {
            resizeStep(BUCKETS_PER_WRITE);
        }
    }

    public @Nullable N remove(Slice key) {
        long hash = hash(key.array(), key.offset(), key.length());
        Buckets buckets = bucketsOf(hash);
        int index = index(buckets, hash);
        Node before = null;
        for (Node node = buckets.get(index); node != null; node = node.next) {
            if (key.matches(node.bytes(), 0, node.keyLength())) {
                if (before == null) {
                    buckets.set(index, node.next);
                } else {
                    before.next = node.next;
                }
                node.next = null;
                size--;
                nodeBytes -= node.footprint();
                resizeStep(BUCKETS_PER_WRITE);
                return cast(node);
            }
            before = node;
        }
        return null;
    }

    /** Starts a resize if one is due, moves up to that many buckets, and tells whether more are left. */
    public boolean resizeStep(int buckets) {
        if (!isResizing()) {
            boolean crowded = size > (growthHeld ? 2L : 1L) * table.length() && table.length() < LARGEST;
            boolean sparse = size < table.length() / 8 && table.length() > SMALLEST;
            if (!crowded && !sparse) {
                return false;
            }
            table = new Buckets(crowded ? table.length() * 2 : Math.max(SMALLEST, table.length() / 4));
            frontier = 0;
        }
        for (int moved = 0; moved < buckets && isResizing(); moved++) {
            int index = index(old, frontier);
            // Its new page is made first, so that running out of memory cannot lose half a chain.
            table.prepare(index(table, frontier));
            Node node = old.get(index);
            if (node != null) {
                old.set(index, null);
            }
            while (node != null) {
                Node next = node.next;
                link(table, hash(node), node);
                node = next;
            }
            frontier += span(old);
        }
        if (!isResizing()) {
            old = table;
        }
        return isResizing();
    }

    /**
     * Visits one bucket's worth of nodes, and returns the next cursor, or zero at the end. A scan starts at zero. The
     * visitor must not change the table.
     */
    public long scan(long cursor, Consumer<? super N> visitor) {
        long from = cursor & (HASHES - 1);
        Buckets buckets = bucketsOf(from);
        long to = bucketEnd(from);
        // After a shrink, the cursor can point into the middle of a bucket whose first part was already returned.
        boolean whole = from % span(buckets) == 0;
        for (Node node = buckets.get(index(buckets, from)); node != null; node = node.next) {
            if (whole || hash(node) >= from) {
                visitor.accept(cast(node));
            }
        }
        return to == HASHES ? 0 : to;
    }

    /** Returns any node, each with the same chance. The table must not be empty. */
    public N random() {
        if (size == 0) {
            throw new IllegalStateException("The table is empty");
        }
        // Draws a bucket and a depth, and tries again if nothing is there.
        int fromOld = isResizing() ? old.length() : 0;
        while (true) {
            int slot = entropy.nextInt(table.length() + fromOld);
            Node head = slot < table.length() ? table.get(slot) : old.get(slot - table.length());
            int length = 0;
            for (Node node = head; node != null; node = node.next) {
                length++;
            }
            Node chosen = head;
            for (int depth = entropy.nextInt(Math.max(length, FAIR_CHAIN)); depth > 0 && chosen != null; depth--) {
                chosen = chosen.next;
            }
            if (chosen != null) {
                return cast(chosen);
            }
        }
    }

    /** Visits the buckets from a random one on, until it has seen that many nodes, or all. */
    public void visitSome(int count, Consumer<? super N> visitor) {
        long hash = (long) entropy.nextInt(LARGEST) << 2;
        for (int seen = 0; seen < Math.min(count, size); hash = bucketEnd(hash) % HASHES) {
            Buckets buckets = bucketsOf(hash);
            for (Node node = buckets.get(index(buckets, hash)); node != null; node = node.next) {
                visitor.accept(cast(node));
                seen++;
            }
        }
    }

    /** Returns that many different nodes, or all of them if there are no more. */
    public List<N> sample(long count) {
        if (count > size / 16) {
            List<N> all = new ArrayList<>(size);
            for (N node : this) {
                all.add(node);
            }
            return count >= size ? all : entropy.choose(all, (int) count);
        }
        Set<N> chosen = new LinkedHashSet<>();
        while (chosen.size() < count) {
            chosen.add(random());
        }
        return new ArrayList<>(chosen);
    }

    /** The table must not change while it is iterated. Reading it is safe. */
    @Override
    public Iterator<N> iterator() {
        return new Iterator<>() {
            private long position;
            private @Nullable Node next;

            @Override
            public boolean hasNext() {
                while (next == null && position < HASHES) {
                    Buckets buckets = bucketsOf(position);
                    next = buckets.get(index(buckets, position));
                    position = bucketEnd(position);
                }
                return next != null;
            }

            @Override
            public N next() {
                Node node = hasNext() ? next : null;
                if (node == null) {
                    throw new NoSuchElementException();
                }
                next = node.next;
                return cast(node);
            }
        };
    }

    private Buckets bucketsOf(long hash) {
        return hash < frontier ? table : old;
    }

    /** Returns the first hash after the bucket that holds this one. A new bucket ends at the frontier at the latest. */
    private long bucketEnd(long hash) {
        long end = (hash | (span(bucketsOf(hash)) - 1)) + 1;
        return hash < frontier ? Math.min(end, frontier) : end;
    }

    private long hash(Node node) {
        return hash(node.bytes(), 0, node.keyLength());
    }

    private long hash(byte[] bytes, int offset, int length) {
        return Integer.toUnsignedLong(entropy.hash(bytes, offset, length));
    }

    private static void link(Buckets buckets, long hash, Node node) {
        int index = index(buckets, hash);
        Node first = buckets.get(index);
        buckets.set(index, node);
        node.next = first;
    }

    private static int index(Buckets buckets, long hash) {
        return (int) ((hash * buckets.length()) >>> 32);
    }

    /** Returns how many hashes share a bucket. */
    private static long span(Buckets buckets) {
        return HASHES >>> Integer.numberOfTrailingZeros(buckets.length());
    }

    @SuppressWarnings("unchecked") // Only nodes of type N are ever linked.
    private N cast(Node node) {
        return (N) node;
    }
}
