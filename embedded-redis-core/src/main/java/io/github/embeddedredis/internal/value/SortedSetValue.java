package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ObjDoubleConsumer;
import java.util.function.Predicate;

/**
 * A sorted set: members in the order of their scores, and then of their bytes. It is packed while small. Past the
 * configured limits it becomes a table with a tree, and stays one. No score is NaN, so NaN stands for "no such member".
 * Ranks count from zero, and a range of them excludes its end. Views of members are valid until the set next changes.
 */
public final class SortedSetValue extends Value {
    /** The rank of a member that is not there. */
    public static final int ABSENT = -1;

    /** A member and its score. */
    public record Scored(Slice member, double score) {}

    /** Looks at a member, and tells whether to go on. */
    public interface Walker {
        boolean accept(Slice member, double score);
    }

    private final Packing packing;
    private ScoredMembers members = new PackedScores();

    public SortedSetValue(Packing packing) {
        this.packing = packing;
    }

    public int size() {
        return members.size();
    }

    public double score(Slice member) {
        return members.score(member);
    }

    public int rank(Slice member) {
        return members.rank(member);
    }

    /** Adds or moves a member, which must not be a view of this set. Returns its old score. */
    public double put(Slice member, double score) {
        if (isPacked() && !(packing.fits(size() + 1) && packing.fits(member)) && Double.isNaN(score(member))) {
            unpack();
        }
        return members.put(member, score);
    }

    /** Adds a new member that sorts after all others, and keeps the form whatever the limits. */
    public void append(Slice member, double score) {
        if (members instanceof PackedScores packed) {
            packed.append(member, score);
        } else {
            members.put(member, score);
        }
    }

    public boolean remove(Slice member) {
        return members.remove(member);
    }

    public void removeRanks(int from, int to) {
        members.removeRanks(from, to);
    }

    /** Counts the members with a lower score, or also with an equal one. */
    public int countBelow(double score, boolean orEqual) {
        return members.countBelow(score, orEqual);
    }

    /**
     * Skips some members from the bottom, or from the top going down, and counts how many in a row then pass a test. A
     * large set searches by halves, so there the count means something only if no member passes after one has failed.
     */
    public int run(int skipped, boolean down, Predicate<Slice> test) {
        return members.run(skipped, down, test);
    }

    /** Walks up or down over a range of ranks. Returns false if the walker, which must not change the set, stopped. */
    public boolean walk(int from, int to, boolean down, Walker walker) {
        return members.walk(from, to, down, walker);
    }

    /** Visits a range of ranks, upward or downward. The visitor must not change the set. */
    public void forEach(int from, int to, boolean down, ObjDoubleConsumer<Slice> visitor) {
        members.walk(from, to, down, (member, score) -> {
            visitor.accept(member, score);
            return true;
        });
    }

    public void forEach(ObjDoubleConsumer<Slice> visitor) {
        forEach(0, size(), false, visitor);
    }

    public Scored at(int rank) {
        return list(rank, rank + 1).get(0);
    }

    /** One step of a scan. A packed set is returned whole, whatever the cursor. */
    public long scan(long cursor, ObjDoubleConsumer<Slice> visitor) {
        if (members instanceof IndexedScores indexed) {
            return indexed.scan(cursor, visitor);
        }
        forEach(visitor);
        return 0;
    }

    public Scored random() {
        return at(packing.entropy().nextInt(size()));
    }

    /** Returns that many different members. If there are no more, returns all from the top down, as Redis does. */
    public List<Scored> sample(long count) {
        if (count > size() / 2) {
            List<Scored> all = list(0, size());
            return count >= size() ? all : packing.entropy().choose(all, (int) count);
        }
        Set<Integer> ranks = new HashSet<>();
        List<Scored> chosen = new ArrayList<>((int) count);
        while (chosen.size() < count) {
            int rank = packing.entropy().nextInt(size());
            if (ranks.add(rank)) {
                chosen.add(at(rank));
            }
        }
        return chosen;
    }

    public boolean isPacked() {
        return members instanceof PackedScores;
    }

    /** Takes the large form at once if a command brings more members than may be packed, even ones that repeat. */
    public void expect(int count) {
        if (!packing.fits(count)) {
            unpack();
        }
    }

    /** Takes the large form, in which a result of unknown size is built fastest. */
    public void unpack() {
        if (isPacked()) {
            members = indexed();
        }
    }

    /** Takes the packed form if the limits allow it. */
    public void packIfSmall() {
        if (packing.fits(size()) && walk(0, size(), false, (member, score) -> packing.fits(member))) {
            PackedScores packed = new PackedScores();
            forEach(packed::append);
            members = packed;
        }
    }

    @Override
    public long footprint() {
        return HeapSize.object(2, 8) + members.footprint();
    }

    @Override
    public long pieces() {
        return isPacked() ? 1 : size();
    }

    @Override
    public String type() {
        return "zset";
    }

    @Override
    public String encoding() {
        return isPacked() ? "listpack" : "skiplist";
    }

    @Override
    public SortedSetValue copy() {
        SortedSetValue copy = new SortedSetValue(packing);
        copy.members = members instanceof PackedScores packed ? packed.copy() : indexed();
        return copy;
    }

    @Override
    public boolean isEmpty() {
        return size() == 0;
    }

    /** Lists a range of ranks from the top down. */
    private List<Scored> list(int from, int to) {
        List<Scored> found = new ArrayList<>(to - from);
        walk(from, to, true, (member, score) -> found.add(new Scored(member, score)));
        return found;
    }

    private IndexedScores indexed() {
        IndexedScores indexed = new IndexedScores(packing.entropy());
        forEach(indexed::add);
        return indexed;
    }
}
