package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.struct.HashTable;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.struct.Node;
import io.github.embeddedredis.internal.struct.RankTree;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjDoubleConsumer;
import java.util.function.Predicate;

/** A large sorted set: a table finds a member, and a tree over the same nodes keeps the order. */
final class IndexedScores implements ScoredMembers {
    private final HashTable<Member> table;
    private final RankTree<Member> order = new RankTree<>();

    IndexedScores(Entropy entropy) {
        table = new HashTable<>(entropy);
    }

    @Override
    public int size() {
        return order.size();
    }

    @Override
    public long footprint() {
        return HeapSize.object(2, 0) + table.footprint() + order.footprint();
    }

    @Override
    public double score(Slice member) {
        Member node = table.get(member);
        return node == null ? Double.NaN : node.score;
    }

    @Override
    public double put(Slice member, double score) {
        Member node = table.get(member);
        if (node == null) {
            add(member, score);
            return Double.NaN;
        }
        double old = node.score;
        if (old != score) {
            order.remove(node, old);
            node.score = score;
            order.add(node, score);
        }
        return old;
    }

    /** Adds a member that is not in the set. */
    void add(Slice member, double score) {
        Member node = new Member(member, score);
        table.add(node);
        order.add(node, score);
    }

    @Override
    public boolean remove(Slice member) {
        Member node = table.remove(member);
        if (node != null) {
            order.remove(node, node.score);
        }
        return node != null;
    }

    @Override
    public void removeRanks(int from, int to) {
        List<Member> leaving = new ArrayList<>(to - from);
        // From the top, because a page loses its last entry without shifting the others.
        order.walk(from, to, true, (node, score) -> leaving.add(node));
        for (Member node : leaving) {
            remove(node.key());
        }
    }

    @Override
    public int rank(Slice member) {
        Member node = table.get(member);
        return node == null ? SortedSetValue.ABSENT : order.rank(node, node.score);
    }

    @Override
    public int countBelow(double score, boolean orEqual) {
        return order.countBelow(score, orEqual);
    }

    @Override
    public int run(int skipped, boolean down, Predicate<Slice> test) {
        int passing = down ? size() - order.countLeading(test.negate()) : order.countLeading(test);
        return Math.max(passing - skipped, 0);
    }

    @Override
    public boolean walk(int from, int to, boolean down, SortedSetValue.Walker walker) {
        return order.walk(from, to, down, (node, score) -> walker.accept(node.key(), score));
    }

    long scan(long cursor, ObjDoubleConsumer<Slice> visitor) {
        return table.scan(cursor, node -> visitor.accept(node.key(), node.score));
    }

    private static final class Member extends Node {
        double score;

        Member(Slice name, double score) {
            super(name);
            this.score = score;
        }

        @Override
        public long footprint() {
            return HeapSize.object(2, 12) + HeapSize.array(bytes().length);
        }
    }
}
