package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.struct.PackedList;
import io.github.embeddedredis.internal.util.Slice;
import java.util.function.Predicate;

/**
 * A small sorted set: members and scores alternate in one array, in order. A score is the bytes of its double without
 * the zeros at the end, so a small whole number takes two or three.
 */
final class PackedScores implements ScoredMembers {
    private final PackedList list;

    PackedScores() {
        this(new PackedList());
    }

    private PackedScores(PackedList list) {
        this.list = list;
    }

    PackedScores copy() {
        return new PackedScores(list.copy());
    }

    @Override
    public int size() {
        return list.count() / 2;
    }

    @Override
    public long footprint() {
        return HeapSize.object(1, 0) + list.footprint();
    }

    @Override
    public double score(Slice member) {
        int position = list.find(member, 2);
        return position == PackedList.ABSENT ? Double.NaN : scoreOf(position);
    }

    @Override
    public double put(Slice member, double score) {
        int position = list.find(member, 2);
        double old = position == PackedList.ABSENT ? Double.NaN : scoreOf(position);
        if (old == score) {
            return old;
        }
        if (position != PackedList.ABSENT) {
            list.remove(position, 2);
        }
        int place = 0;
        while (place < list.end() && precedes(place, member, score)) {
            place = after(place);
        }
        insert(place, member, score);
        return old;
    }

    /** Adds a member that comes after all others. */
    void append(Slice member, double score) {
        insert(list.end(), member, score);
    }

    @Override
    public boolean remove(Slice member) {
        int position = list.find(member, 2);
        if (position != PackedList.ABSENT) {
            list.remove(position, 2);
        }
        return position != PackedList.ABSENT;
    }

    @Override
    public void removeRanks(int from, int to) {
        list.remove(list.seek(2 * from), 2 * (to - from));
    }

    @Override
    public int rank(Slice member) {
        int rank = run(0, false, other -> !other.equals(member));
        return rank < size() ? rank : SortedSetValue.ABSENT;
    }

    @Override
    public int countBelow(double score, boolean orEqual) {
        int count = 0;
        for (int position = 0; position < list.end(); position = after(position), count++) {
            double own = scoreOf(position);
            if (orEqual ? own > score : own >= score) {
                break;
            }
        }
        return count;
    }

    @Override
    public int run(int skipped, boolean down, Predicate<Slice> test) {
        int[] passed = {0};
        walk(down ? 0 : skipped, down ? size() - skipped : size(), down, (member, score) -> {
            boolean passes = test.test(member);
            passed[0] += passes ? 1 : 0;
            return passes;
        });
        return passed[0];
    }

    @Override
    public boolean walk(int from, int to, boolean down, SortedSetValue.Walker walker) {
        int position = list.seek(2 * from);
        if (!down) {
            for (int rank = from; rank < to; rank++, position = after(position)) {
                if (!walker.accept(list.get(position), scoreOf(position))) {
                    return false;
                }
            }
            return true;
        }
        // The list has no backward links.
        int[] positions = new int[to - from];
        for (int i = positions.length - 1; i >= 0; i--, position = after(position)) {
            positions[i] = position;
        }
        for (int each : positions) {
            if (!walker.accept(list.get(each), scoreOf(each))) {
                return false;
            }
        }
        return true;
    }

    private boolean precedes(int position, Slice member, double score) {
        double own = scoreOf(position);
        return own < score || (own == score && list.get(position).compareTo(member) < 0);
    }

    private int after(int position) {
        return list.next(list.next(position));
    }

    private void insert(int position, Slice member, double score) {
        // Redis packs a whole score as an integer, which has no negative zero.
        long bits = score == 0 ? 0 : Double.doubleToRawLongBits(score);
        byte[] bytes = new byte[Long.BYTES - Long.numberOfTrailingZeros(bits) / Byte.SIZE];
        for (int i = 0; i < bytes.length; i++, bits <<= Byte.SIZE) {
            bytes[i] = (byte) (bits >>> 56);
        }
        list.insert(position, member);
        list.insert(list.next(position), Slice.of(bytes));
    }

    private double scoreOf(int memberPosition) {
        Slice bytes = list.get(list.next(memberPosition));
        long bits = 0;
        for (int i = 0; i < bytes.length(); i++) {
            bits |= (long) bytes.at(i) << (56 - Byte.SIZE * i);
        }
        return Double.longBitsToDouble(bits);
    }
}
