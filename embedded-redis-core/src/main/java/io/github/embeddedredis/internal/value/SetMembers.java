package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.struct.HashTable;
import io.github.embeddedredis.internal.struct.Node;
import io.github.embeddedredis.internal.struct.PackedList;
import io.github.embeddedredis.internal.struct.SortedLongs;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.function.Consumer;

/** The three ways to hold the members of a set. {@link SetValue} decides when one gives way to another. */
sealed interface SetMembers extends Iterable<Slice> {
    String encoding();

    int size();

    /** Returns the heap that the container of the members holds. */
    long footprint();

    boolean contains(Slice member);

    /** Returns true if the member is new. */
    boolean add(Slice member);

    boolean remove(Slice member);

    /** Returns any member, each with the same chance. There must be one. */
    Slice random(Entropy entropy);

    /** Returns a fair choice of different members, fewer than there are. */
    List<Slice> sample(int count, Entropy entropy);

    SetMembers copy(Entropy entropy);

    /** Integers in ascending order. Nothing else may be added. */
    final class Integers implements SetMembers {
        private final SortedLongs values;

        Integers() {
            this(new SortedLongs());
        }

        private Integers(SortedLongs values) {
            this.values = values;
        }

        /** Returns the length of the longest member as text. */
        int longest() {
            return size() == 0 ? 0 : Math.max(Numbers.length(values.get(0)), Numbers.length(values.get(size() - 1)));
        }

        @Override
        public String encoding() {
            return "intset";
        }

        @Override
        public int size() {
            return values.size();
        }

        @Override
        public long footprint() {
            return values.footprint();
        }

        @Override
        public boolean contains(Slice member) {
            return Numbers.isLong(member) && values.contains(Numbers.parse(member));
        }

        @Override
        public boolean add(Slice member) {
            return values.add(Numbers.parse(member));
        }

        @Override
        public boolean remove(Slice member) {
            return Numbers.isLong(member) && values.remove(Numbers.parse(member));
        }

        @Override
        public Slice random(Entropy entropy) {
            return Slice.of(values.get(entropy.nextInt(size())));
        }

        @Override
        public List<Slice> sample(int count, Entropy entropy) {
            // A shuffle that stores only the indices it has moved, so that it costs the count and not the size.
            Map<Integer, Integer> moved = new HashMap<>();
            List<Slice> chosen = new ArrayList<>(count);
            for (int i = 0; i < count; i++) {
                int drawn = i + entropy.nextInt(size() - i);
                chosen.add(Slice.of(values.get(moved.getOrDefault(drawn, drawn))));
                moved.put(drawn, moved.getOrDefault(i, i));
            }
            return chosen;
        }

        @Override
        public Integers copy(Entropy entropy) {
            return new Integers(values.copy());
        }

        @Override
        public Iterator<Slice> iterator() {
            return new Iterator<>() {
                private int index;

                @Override
                public boolean hasNext() {
                    return index < size();
                }

                @Override
                public Slice next() {
                    if (!hasNext()) {
                        throw new NoSuchElementException();
                    }
                    return Slice.of(values.get(index++));
                }
            };
        }
    }

    /** Short members in the order of insertion. */
    final class Packed implements SetMembers {
        private final PackedList list;

        Packed() {
            this(new PackedList());
        }

        private Packed(PackedList list) {
            this.list = list;
        }

        @Override
        public String encoding() {
            return "listpack";
        }

        @Override
        public int size() {
            return list.count();
        }

        @Override
        public long footprint() {
            return list.footprint();
        }

        @Override
        public boolean contains(Slice member) {
            return list.find(member, 1) != PackedList.ABSENT;
        }

        @Override
        public boolean add(Slice member) {
            if (contains(member)) {
                return false;
            }
            list.add(member);
            return true;
        }

        @Override
        public boolean remove(Slice member) {
            int position = list.find(member, 1);
            if (position != PackedList.ABSENT) {
                list.remove(position, 1);
            }
            return position != PackedList.ABSENT;
        }

        @Override
        public Slice random(Entropy entropy) {
            return list.get(list.seek(entropy.nextInt(size())));
        }

        /** The choice keeps the list's order, as Redis's does. */
        @Override
        public List<Slice> sample(int count, Entropy entropy) {
            List<Slice> chosen = new ArrayList<>(count);
            for (int position = 0, left = size(); chosen.size() < count; position = list.next(position), left--) {
                if (entropy.nextInt(left) < count - chosen.size()) {
                    chosen.add(list.get(position));
                }
            }
            return chosen;
        }

        @Override
        public Packed copy(Entropy entropy) {
            return new Packed(list.copy());
        }

        @Override
        public Iterator<Slice> iterator() {
            return new Iterator<>() {
                private int position;

                @Override
                public boolean hasNext() {
                    return position < list.end();
                }

                @Override
                public Slice next() {
                    if (!hasNext()) {
                        throw new NoSuchElementException();
                    }
                    Slice member = list.get(position);
                    position = list.next(position);
                    return member;
                }
            };
        }
    }

    /** Any members, in no order. */
    final class Hashed implements SetMembers {
        private final HashTable<Node> table;

        Hashed(Iterable<Slice> distinct, Entropy entropy) {
            table = new HashTable<>(entropy);
            for (Slice member : distinct) {
                table.add(new Node(member));
            }
        }

        long scan(long cursor, Consumer<Slice> visitor) {
            return table.scan(cursor, node -> visitor.accept(node.key()));
        }

        @Override
        public String encoding() {
            return "hashtable";
        }

        @Override
        public int size() {
            return table.size();
        }

        @Override
        public long footprint() {
            return table.footprint();
        }

        @Override
        public boolean contains(Slice member) {
            return table.get(member) != null;
        }

        @Override
        public boolean add(Slice member) {
            if (contains(member)) {
                return false;
            }
            table.add(new Node(member));
            return true;
        }

        @Override
        public boolean remove(Slice member) {
            return table.remove(member) != null;
        }

        @Override
        public Slice random(Entropy entropy) {
            return table.random().key();
        }

        @Override
        public List<Slice> sample(int count, Entropy entropy) {
            List<Slice> chosen = new ArrayList<>(count);
            for (Node node : table.sample(count)) {
                chosen.add(node.key());
            }
            return chosen;
        }

        @Override
        public Hashed copy(Entropy entropy) {
            return new Hashed(this, entropy);
        }

        @Override
        public Iterator<Slice> iterator() {
            Iterator<Node> nodes = table.iterator();
            return new Iterator<>() {
                @Override
                public boolean hasNext() {
                    return nodes.hasNext();
                }

                @Override
                public Slice next() {
                    return nodes.next().key();
                }
            };
        }
    }
}
