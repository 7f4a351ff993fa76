package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;

/**
 * A set. It starts as sorted integers, becomes a packed list with its first other member, and a table past the
 * configured limits. The encoding shows in the order of the members, so it changes exactly when Redis's does. Views of
 * members are valid until the set next changes, and it must not change while it is iterated.
 */
public final class SetValue extends Value implements Iterable<Slice> {
    /**
     * When a set changes its encoding.
     *
     * @param maxIntegers the most members of a set of sorted integers
     * @param packing the limits of the packed list
     */
    public record Limits(Setting maxIntegers, Packing packing) {
        public static Limits of(Config config, Entropy entropy) {
            return new Limits(config.setting("set-max-intset-entries"), Packing.of("set", config, entropy));
        }

        boolean fitsIntegers(int count) {
            return count <= maxIntegers.number();
        }
    }

    // Popping this many times more members than stay makes Redis encode the rest anew.
    private static final long REPACK_RATIO = 5;

    private final Limits limits;
    private SetMembers members;

    public SetValue(Limits limits) {
        this(limits, new SetMembers.Integers());
    }

    private SetValue(Limits limits, SetMembers members) {
        this.limits = limits;
        this.members = members;
    }

    /** Returns an empty set that is about to get this many members, starting with the given one. */
    public static SetValue startingWith(Limits limits, Slice first, int count) {
        boolean integers = limits.fitsIntegers(count) && Numbers.isLong(first);
        SetValue set = new SetValue(limits, integers ? new SetMembers.Integers() : new SetMembers.Packed());
        set.expect(count);
        return set;
    }

    /** Returns a packed set, whatever the limits. */
    public static SetValue packed(Limits limits, List<Slice> members) {
        SetMembers packed = new SetMembers.Packed();
        members.forEach(packed::add);
        return new SetValue(limits, packed);
    }

    public int size() {
        return members.size();
    }

    /** Whether any set of this many members is a table. */
    public boolean isTooLargeToPack() {
        return !limits.fitsIntegers(size()) && !limits.packing().fits(size());
    }

    public boolean contains(Slice member) {
        return members.contains(member);
    }

    @Override
    public Iterator<Slice> iterator() {
        return members.iterator();
    }

    /** Becomes a table at once if a batch of this many members, repeats included, is too much for the encoding. */
    public void expect(int count) {
        if ((members instanceof SetMembers.Integers && !limits.fitsIntegers(count))
                || (members instanceof SetMembers.Packed && !limits.packing().fits(count))) {
            becomeTable();
        }
    }

    /** Returns true if the member is new. */
    public boolean add(Slice member) {
        if (members instanceof SetMembers.Integers integers) {
            if (!Numbers.isLong(member)) {
                if (canPack(member)
                        && integers.longest() <= limits.packing().maxLength().number()) {
                    become(new SetMembers.Packed());
                } else {
                    becomeTable();
                }
            } else if (!limits.fitsIntegers(size() + 1) && !contains(member)) {
                becomeTable();
            }
        } else if (members instanceof SetMembers.Packed && !canPack(member) && !contains(member)) {
            becomeTable();
        }
        return members.add(member);
    }

    public boolean remove(Slice member) {
        return members.remove(member);
    }

    /** One step of a scan; see {@link HashTable#scan}. A small set is returned whole, whatever the cursor. */
    public long scan(long cursor, Consumer<Slice> visitor) {
        if (members instanceof SetMembers.Hashed hashed) {
            return hashed.scan(cursor, visitor);
        }
        forEach(visitor);
        return 0;
    }

    /** Returns any member. The set must not be empty. */
    public Slice random() {
        return members.random(entropy());
    }

    /** Returns that many different members, or all of them if there are no more. */
    public List<Slice> sample(long count) {
        if (count < size()) {
            return members.sample((int) count, entropy());
        }
        List<Slice> all = new ArrayList<>(size());
        forEach(all::add);
        return all;
    }

    /** Removes and returns any member. The set must not be empty. */
    public Slice pop() {
        Slice member = detached(random());
        remove(member);
        return member;
    }

    /** Removes and returns that many members, or all of them if there are no more. */
    public List<Slice> pop(long count) {
        List<Slice> popped = sample(count);
        popped.replaceAll(this::detached);
        popped.forEach(this::remove);
        if (size() * REPACK_RATIO <= popped.size()) {
            members = refilled(this).members;
        }
        return popped;
    }

    /** Returns a set of some of this one's members, in the smallest encoding that holds them. */
    public SetValue subset(List<Slice> kept) {
        boolean integers = limits.fitsIntegers(kept.size());
        for (int i = 0; integers && i < kept.size(); i++) {
            integers = Numbers.isLong(kept.get(i));
        }
        return integers ? new SetValue(limits).addAll(kept) : refilled(kept);
    }

    /** Adds the members one by one, and returns this set. */
    public SetValue addAll(Iterable<Slice> more) {
        for (Slice member : more) {
            add(member);
        }
        return this;
    }

    @Override
    public long footprint() {
        return HeapSize.object(2, 8) + HeapSize.object(1, 0) + members.footprint();
    }

    @Override
    public long pieces() {
        return members instanceof SetMembers.Hashed ? size() : 1;
    }

    @Override
    public String type() {
        return "set";
    }

    @Override
    public String encoding() {
        return members.encoding();
    }

    @Override
    public SetValue copy() {
        return new SetValue(limits, members.copy(entropy()));
    }

    @Override
    public boolean isEmpty() {
        return size() == 0;
    }

    /** Returns a new set of these members, which is sorted only if this one is. */
    private SetValue refilled(Iterable<Slice> kept) {
        SetMembers empty = members instanceof SetMembers.Integers ? new SetMembers.Integers() : new SetMembers.Packed();
        return new SetValue(limits, empty).addAll(kept);
    }

    /** Only a packed list moves bytes under its views. */
    private Slice detached(Slice member) {
        return members instanceof SetMembers.Packed ? member.copy() : member;
    }

    private boolean canPack(Slice member) {
        return limits.packing().fits(size() + 1) && limits.packing().fits(member);
    }

    private void become(SetMembers empty) {
        members.forEach(empty::add);
        members = empty;
    }

    private void becomeTable() {
        members = new SetMembers.Hashed(members, entropy());
    }

    private Entropy entropy() {
        return limits.packing().entropy();
    }
}
