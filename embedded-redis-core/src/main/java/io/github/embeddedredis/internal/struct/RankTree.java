package io.github.embeddedredis.internal.struct;

import io.github.embeddedredis.internal.util.Slice;
import java.util.Arrays;
import java.util.function.Predicate;

/**
 * Nodes in the order of a score and then of their keys, with logarithmic access by rank.
 *
 * <p>It is a B+ tree whose branches count the nodes under each child. Scores lie in primitive arrays, so a search reads
 * a few cache lines a level and touches a node only to break a tie. A branch repeats exactly the first entry of each
 * child, never one that has gone: a search by key alone relies on that.
 */
public final class RankTree<N extends Node> {
    /** Looks at an entry, and tells whether to go on. */
    public interface Walker<N> {
        boolean accept(N node, double score);
    }

    private static final int DEFAULT_WIDTH = 64;

    private final int width;
    private Page root;
    private int size;
    private long pageBytes;

    public RankTree() {
        this(DEFAULT_WIDTH);
    }

    /** Takes the most entries of a page: an even number, eight or more. */
    RankTree(int width) {
        this.width = width;
        this.root = new Page(width);
        this.pageBytes = root.footprint();
    }

    public int size() {
        return size;
    }

    /** Returns the heap that it holds without its nodes. */
    public long footprint() {
        return HeapSize.object(1, 16) + pageBytes;
    }

    /** Adds a node that is not in the tree. The score must not be NaN. */
    public void add(N node, double score) {
        if (root.used == width) {
            Branch top = new Branch(width);
            top.adopt(0, root);
            root = top;
            pageBytes += top.footprint();
        }
        // Full pages are split on the way down, so there is always room for what a split hands up.
        Page page = root;
        while (page instanceof Branch branch) {
            int slot = branch.upTo(node, score) - 1;
            boolean first = slot < 0;
            slot = Math.max(slot, 0);
            if (branch.children[slot].used == width) {
                branch.split(slot);
                pageBytes += branch.children[slot].footprint();
                slot += branch.isAfter(slot + 1, node, score) ? 0 : 1;
            }
            if (first) {
                branch.set(0, node, score);
            }
            branch.counts[slot]++;
            page = branch.children[slot];
        }
        int slot = page.upTo(node, score);
        page.open(slot, 1);
        page.set(slot, node, score);
        size++;
    }

    /** Removes a node that was added with this score. */
    public void remove(N node, double score) {
        remove(root, node, score);
        size--;
        if (root instanceof Branch top && top.used == 1) {
            root = top.children[0];
            pageBytes -= top.footprint();
        }
    }

    private void remove(Page page, Node node, double score) {
        int slot = page.upTo(node, score) - 1;
        if (!(page instanceof Branch branch)) {
            page.close(slot, 1);
            return;
        }
        Page child = branch.children[slot];
        remove(child, node, score);
        branch.counts[slot]--;
        if (branch.nodes[slot] == node) {
            branch.set(slot, child.nodes[0], child.scores[0]);
        }
        if (child.used <= width / 4) {
            int siblings = branch.used;
            branch.balance(Math.max(slot - 1, 0));
            pageBytes -= (siblings - branch.used) * child.footprint();
        }
    }

    /** Returns the rank, from zero, of a node that was added with this score. */
    public int rank(N node, double score) {
        int rank = 0;
        Page page = root;
        while (page instanceof Branch branch) {
            int slot = branch.upTo(node, score) - 1;
            rank += branch.countBefore(slot);
            page = branch.children[slot];
        }
        return rank + page.upTo(node, score) - 1;
    }

    /** Counts the nodes with a lower score, or also with an equal one. */
    public int countBelow(double score, boolean orEqual) {
        return countLeading((page, slot) -> orEqual ? page.scores[slot] <= score : page.scores[slot] < score);
    }

    /** Counts the nodes whose keys pass a test. They must all come before those that fail it. */
    public int countLeading(Predicate<Slice> test) {
        return countLeading((page, slot) -> test.test(page.nodes[slot].key()));
    }

    private int countLeading(SlotTest test) {
        int count = 0;
        Page page = root;
        while (page instanceof Branch branch) {
            int slot = Math.max(branch.leading(test) - 1, 0);
            count += branch.countBefore(slot);
            page = branch.children[slot];
        }
        return count + page.leading(test);
    }

    /**
     * Walks over the ranks from one up to, but not including, another, or down over the same ranks. Returns false if
     * the walker stopped it. The walker must not change the tree.
     */
    public boolean walk(int from, int to, boolean down, Walker<? super N> walker) {
        return from >= to || walk(root, size, from, to, down, walker);
    }

    /** The ranks are relative to the page, and may reach past either end of it. */
    private boolean walk(Page page, int total, int from, int to, boolean down, Walker<? super N> walker) {
        if (!(page instanceof Branch branch)) {
            int low = Math.max(from, 0);
            int high = Math.min(to, total);
            for (int i = 0; i < high - low; i++) {
                int slot = down ? high - 1 - i : low + i;
                if (!walker.accept(cast(page.nodes[slot]), page.scores[slot])) {
                    return false;
                }
            }
            return true;
        }
        int passed = 0;
        for (int i = 0; i < branch.used && (down ? total - passed > from : passed < to); i++) {
            int slot = down ? branch.used - 1 - i : i;
            int count = branch.counts[slot];
            int start = down ? total - passed - count : passed;
            boolean overlaps = start < to && start + count > from;
            if (overlaps && !walk(branch.children[slot], count, from - start, to - start, down, walker)) {
                return false;
            }
            passed += count;
        }
        return true;
    }

    @SuppressWarnings("unchecked") // Only nodes of type N are ever added.
    private N cast(Node node) {
        return (N) node;
    }

    private interface SlotTest {
        boolean passes(Page page, int slot);
    }

    /** A leaf, and the part of a branch that is searched. Slots from {@code used} on hold nothing. */
    private static class Page {
        final double[] scores;
        final Node[] nodes;
        int used;

        Page(int width) {
            scores = new double[width];
            nodes = new Node[width];
        }

        long footprint() {
            return HeapSize.object(2, 4) + HeapSize.array(8L * scores.length) + HeapSize.references(nodes.length);
        }

        /** Returns how many slots do not come after an entry. */
        final int upTo(Node node, double score) {
            int low = 0;
            int high = used;
            while (low < high) {
                int middle = (low + high) >>> 1;
                if (isAfter(middle, node, score)) {
                    high = middle;
                } else {
                    low = middle + 1;
                }
            }
            return low;
        }

        final int leading(SlotTest test) {
            int passing = 0;
            for (int step = Integer.highestOneBit(used); step > 0; step >>= 1) {
                if (passing + step <= used && test.passes(this, passing + step - 1)) {
                    passing += step;
                }
            }
            return passing;
        }

        final boolean isAfter(int slot, Node node, double score) {
            if (scores[slot] != score) {
                return scores[slot] > score;
            }
            Node own = nodes[slot];
            return own != node
                    && Arrays.compareUnsigned(own.bytes(), 0, own.keyLength(), node.bytes(), 0, node.keyLength()) > 0;
        }

        final void set(int slot, Node node, double score) {
            nodes[slot] = node;
            scores[slot] = score;
        }

        /** Makes room for some slots. */
        final void open(int slot, int count) {
            copy(slot, this, slot + count, used - slot);
            used += count;
        }

        final void close(int slot, int count) {
            copy(slot + count, this, slot, used - slot - count);
            used -= count;
            forget(used, used + count);
        }

        /** Moves slots into another page of the same level. */
        final void move(int slot, Page target, int targetSlot, int count) {
            target.open(targetSlot, count);
            copy(slot, target, targetSlot, count);
            close(slot, count);
        }

        void copy(int slot, Page target, int targetSlot, int count) {
            System.arraycopy(scores, slot, target.scores, targetSlot, count);
            System.arraycopy(nodes, slot, target.nodes, targetSlot, count);
        }

        void forget(int from, int to) {
            Arrays.fill(nodes, from, to, null);
        }

        /** Returns how many nodes lie in or under the slots before one. */
        int countBefore(int slot) {
            return slot;
        }
    }

    private static final class Branch extends Page {
        final Page[] children;
        final int[] counts;

        Branch(int width) {
            super(width);
            children = new Page[width];
            counts = new int[width];
        }

        @Override
        long footprint() {
            return super.footprint() + HeapSize.references(children.length) + HeapSize.array(4L * counts.length);
        }

        void adopt(int slot, Page child) {
            open(slot, 1);
            children[slot] = child;
            describe(slot);
        }

        void split(int slot) {
            Page left = children[slot];
            Page right = left instanceof Branch ? new Branch(left.used) : new Page(left.used);
            left.move(left.used / 2, right, 0, left.used / 2);
            describe(slot);
            adopt(slot + 1, right);
        }

        /** Joins a child and the next, or evens them out if one page would soon have to be split again. */
        void balance(int slot) {
            Page left = children[slot];
            Page right = children[slot + 1];
            int both = left.used + right.used;
            if (both <= children.length * 3 / 4) {
                right.move(0, left, left.used, right.used);
                close(slot + 1, 1);
            } else {
                if (left.used < both / 2) {
                    right.move(0, left, left.used, both / 2 - left.used);
                } else {
                    left.move(both / 2, right, 0, left.used - both / 2);
                }
                describe(slot + 1);
            }
            describe(slot);
        }

        private void describe(int slot) {
            Page child = children[slot];
            set(slot, child.nodes[0], child.scores[0]);
            counts[slot] = child.countBefore(child.used);
        }

        @Override
        void copy(int slot, Page target, int targetSlot, int count) {
            super.copy(slot, target, targetSlot, count);
            System.arraycopy(children, slot, ((Branch) target).children, targetSlot, count);
            System.arraycopy(counts, slot, ((Branch) target).counts, targetSlot, count);
        }

        @Override
        void forget(int from, int to) {
            super.forget(from, to);
            Arrays.fill(children, from, to, null);
        }

        @Override
        int countBefore(int slot) {
            int count = 0;
            for (int i = 0; i < slot; i++) {
                count += counts[i];
            }
            return count;
        }
    }
}
