package io.github.embeddedredis.internal.cluster;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * A master with its replicas. Slots, and moves that are under way, belong to the shard, and so outlast a failover.
 *
 * @param index its place among the shards
 * @param id its name in the protocol
 * @param master the index of the node that is its master
 * @param epoch its master's configuration epoch
 * @param migrating the shard to which each leaving slot goes
 * @param importing the shard from which each arriving slot comes
 */
public record Shard(
        int index,
        String id,
        int master,
        long epoch,
        Map<Integer, Integer> migrating,
        Map<Integer, Integer> importing) {
    public Shard withEpoch(long next) {
        return new Shard(index, id, master, next, migrating, importing);
    }

    Shard withMaster(int node) {
        return new Shard(index, id, node, epoch, migrating, importing);
    }

    /** Takes {@link SlotMap#NOBODY} to end the migration. */
    public Shard migrating(int slot, int target) {
        return new Shard(index, id, master, epoch, put(migrating, slot, target), importing);
    }

    /** Takes {@link SlotMap#NOBODY} to end the import. */
    public Shard importing(int slot, int source) {
        return new Shard(index, id, master, epoch, migrating, put(importing, slot, source));
    }

    public Shard stable(int slot) {
        return migrating(slot, SlotMap.NOBODY).importing(slot, SlotMap.NOBODY);
    }

    /** Takes over the moves that were under way in an earlier state of this shard. */
    Shard withMovesOf(Shard earlier) {
        return new Shard(index, id, master, epoch, earlier.migrating, earlier.importing);
    }

    private static Map<Integer, Integer> put(Map<Integer, Integer> moves, int slot, int shard) {
        Map<Integer, Integer> changed = new TreeMap<>(moves);
        if (shard == SlotMap.NOBODY) {
            changed.remove(slot);
        } else {
            changed.put(slot, shard);
        }
        return Collections.unmodifiableMap(changed);
    }
}
