package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.cluster.Cluster;
import io.github.embeddedredis.internal.cluster.HashSlots;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.rdb.Payloads;
import io.github.embeddedredis.internal.resp.ReplyNode;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.Slice;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiPredicate;

/** An open slot's way from one shard to another. Both masters are held while keys travel, so a key is always in one place. */
public final class SlotTransfer {
    private final ClusterControls controls;
    private final Cluster cluster;
    private final int slot;
    private final int source;
    private final int target;

    SlotTransfer(ClusterControls controls, Cluster cluster, int slot, int source, int target) {
        this.controls = controls;
        this.cluster = cluster;
        this.slot = slot;
        this.source = source;
        this.target = target;
    }

    /** Returns false if the source has no such key. */
    public boolean moveKey(Slice key) {
        if (HashSlots.of(key) != slot) {
            throw new IllegalArgumentException("The key is in slot " + HashSlots.of(key) + ", not in " + slot);
        }
        return whileOpen((from, to) -> move(key, from, to));
    }

    /** Moves the remaining keys and the slot. Nothing happens if the target has the slot already. */
    public void finish() {
        if (cluster.layout().slots().shardOf(slot) != target) {
            whileOpen((from, to) -> {
                for (Slice key : from.apply(() -> HashSlots.keysIn(from.database(), slot, Long.MAX_VALUE))) {
                    move(key, from, to);
                }
                cluster.update(layout -> layout.handOver(slot, target));
                return true;
            });
        }
    }

    private boolean whileOpen(BiPredicate<HeldMaster, HeldMaster> work) {
        return controls.holding(List.of(source, target), masters -> {
            if (cluster.layout().shards().get(source).migrating().getOrDefault(slot, source) != target) {
                throw new IllegalStateException("The move of slot " + slot + " is over");
            }
            return work.test(masters.get(0), masters.get(1));
        });
    }

    /** Returns false if there is no such key. */
    static boolean move(Slice key, HeldMaster from, HeldMaster to) {
        Optional<Request> restore =
                from.apply(() -> Optional.ofNullable(from.database().find(key)).map(entry -> restoreOf(entry, from)));
        if (restore.isEmpty()) {
            return false;
        }
        ReplyNode reply = to.call(restore.get());
        if (reply.isError()) {
            throw new IllegalStateException("A master refused a key, which stays where it was: "
                    + Objects.requireNonNull(reply.text()).utf8());
        }
        return from.apply(() -> {
            from.run().removeMoved(Objects.requireNonNull(from.database().findEvenIfDue(key)));
            return true;
        });
    }

    private static Request restoreOf(Entry entry, HeldMaster from) {
        long deadline = from.database().deadline(entry);
        return Request.of(List.of(
                Slice.of("RESTORE-ASKING"),
                entry.key(),
                Slice.of(deadline == Database.NO_EXPIRY ? 0 : deadline),
                new Payloads(from.durable().config()).dump(entry),
                Slice.of("REPLACE"),
                Slice.of("ABSTTL")));
    }
}
