package io.github.embeddedredis.internal.cluster;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The state of a cluster at one moment. It is immutable.
 *
 * @param members the nodes
 * @param shards the masters with their replicas
 * @param slots who serves what
 * @param epoch the highest epoch so far
 */
public record Layout(List<Member> members, List<Shard> shards, SlotMap slots, long epoch) {
    public Shard shardOf(Member member) {
        return shards.get(member.shard());
    }

    public Member master(int shard) {
        return members.get(shards.get(shard).master());
    }

    public boolean isMaster(Member member) {
        return shardOf(member).master() == member.index();
    }

    public List<Member> masters() {
        return shards.stream().map(shard -> members.get(shard.master())).toList();
    }

    public List<Member> replicas(int shard) {
        return members.stream()
                .filter(member -> member.shard() == shard && !isMaster(member))
                .toList();
    }

    public @Nullable Member find(String id) {
        return members.stream()
                .filter(member -> member.id().equals(id))
                .findAny()
                .orElse(null);
    }

    /** A cluster is up while most of the masters with slots run, and, if that is required, every slot is served. */
    public boolean isUp(boolean needsFullCoverage) {
        int running = 0;
        int failed = 0;
        for (int shard = 0; shard < shards.size(); shard++) {
            if (slots.count(shard) > 0 && master(shard).failed()) {
                failed++;
            } else if (slots.count(shard) > 0) {
                running++;
            }
        }
        return running > failed && (!needsFullCoverage || (failed == 0 && slots.assigned() == HashSlots.COUNT));
    }

    public Layout with(Member member) {
        return new Layout(replaced(members, member.index(), member), shards, slots, epoch);
    }

    public Layout with(Shard shard) {
        return new Layout(members, replaced(shards, shard.index(), shard), slots, Math.max(epoch, shard.epoch()));
    }

    /** Gives slots to a shard, or to {@link SlotMap#NOBODY}, and ends their moves. */
    public Layout assign(BitSet assigned, int shard) {
        Layout next = new Layout(members, shards, slots.with(assigned, shard), epoch);
        for (Shard before : shards) {
            Shard after = before;
            for (int slot : Stream.concat(before.migrating().keySet().stream(), before.importing().keySet().stream())
                    .toList()) {
                after = assigned.get(slot) ? after.stable(slot) : after;
            }
            next = next.with(after);
        }
        return next;
    }

    /** Ends the move of a slot. A shard that takes it from another does so under the highest epoch. */
    public Layout handOver(int slot, int shard) {
        BitSet one = new BitSet();
        one.set(slot);
        Layout next = assign(one, shard);
        return slots.shardOf(slot) == shard ? next : next.bump(shard);
    }

    /** Gives a shard a new epoch, unless it has the highest already. */
    public Layout bump(int shard) {
        Shard before = shards.get(shard);
        return before.epoch() == epoch && epoch != 0 ? this : with(before.withEpoch(epoch + 1));
    }

    /** Makes a replica the master of its shard. */
    public Layout promote(Member replica) {
        return with(shardOf(replica).withMaster(replica.index()).withEpoch(epoch + 1));
    }

    /** Puts the slots, and the moves under way, back as they were. The roles stay. */
    public Layout withSlotsOf(Layout earlier) {
        Layout next = new Layout(members, shards, earlier.slots, epoch);
        for (Shard shard : shards) {
            next = next.with(shard.withMovesOf(earlier.shards.get(shard.index())));
        }
        return next;
    }

    private static <T> List<T> replaced(List<T> list, int index, T element) {
        List<T> changed = new ArrayList<>(list);
        changed.set(index, element);
        return List.copyOf(changed);
    }
}
