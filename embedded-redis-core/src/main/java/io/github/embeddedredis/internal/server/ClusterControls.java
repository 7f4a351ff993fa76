package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.cluster.Cluster;
import io.github.embeddedredis.internal.cluster.ClusterNode;
import io.github.embeddedredis.internal.cluster.HashSlots;
import io.github.embeddedredis.internal.cluster.Layout;
import io.github.embeddedredis.internal.cluster.Member;
import io.github.embeddedredis.internal.cluster.Shard;
import io.github.embeddedredis.internal.cluster.SlotMap;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.rdb.RdbError;
import io.github.embeddedredis.internal.resp.ReplyNode;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** What a test does to a cluster as a whole. Any thread but the nodes' own may call these, and each waits until it is done. */
public final class ClusterControls {
    private final List<Instance> nodes;
    private final Cluster cluster;
    private final Layout initial;
    private final Map<Thread, ClusterCaller.State> callers = Collections.synchronizedMap(new WeakHashMap<>());

    /** Makes a cluster of nodes that were never started. The first ones are the masters. */
    public ClusterControls(List<Instance> nodes, int masters) {
        this.nodes = List.copyOf(nodes);
        List<ClusterNode> members = new ArrayList<>();
        for (Instance node : nodes) {
            members.add(Objects.requireNonNull(node.durable().cluster()));
        }
        this.cluster = Cluster.form(members, masters, nodes.get(0).durable().entropy());
        this.initial = cluster.layout();
    }

    public Layout layout() {
        return cluster.layout();
    }

    /** Puts the slots back as they were in an earlier layout, or with null as they were at first. */
    public void putSlotsBack(@Nullable Layout earlier) {
        cluster.update(layout -> layout.withSlotsOf(earlier == null ? initial : earlier));
    }

    /** Gives each key to the master of its slot. Files may hold others, since they do not keep the layout. */
    public void dealOut() {
        holding(allShards(), masters -> {
            SlotMap slots = layout().slots();
            for (int shard = 0; shard < masters.size(); shard++) {
                HeldMaster master = masters.get(shard);
                for (Slice key : strays(master, slots, shard)) {
                    SlotTransfer.move(key, master, masters.get(slots.shardOf(HashSlots.of(key))));
                }
            }
            return true;
        });
    }

    private static List<Slice> strays(HeldMaster master, SlotMap slots, int shard) {
        return master.apply(
                () -> StreamSupport.stream(master.database().entries().spliterator(), false)
                        .map(Entry::key)
                        .filter(key -> slots.shardOf(HashSlots.of(key)) != shard)
                        .toList());
    }

    private List<Integer> allShards() {
        return layout().shards().stream().map(Shard::index).toList();
    }

    /** Forgets what the calling threads have watched and queued. */
    public void forgetCallers() {
        callers.clear();
    }

    /** Runs a command where it belongs, as the calling thread's pseudo-client there. */
    public ReplyNode call(Request request) {
        checkOffLoops();
        ClusterCaller.State state =
                callers.computeIfAbsent(Thread.currentThread(), thread -> new ClusterCaller.State());
        return caller(state, (node, sent) -> nodes.get(node.index()).call(sent)).call(request);
    }

    private ClusterCaller caller(ClusterCaller.State state, ClusterCaller.Sender sender) {
        return new ClusterCaller(cluster, nodes.get(0).durable().additions().table(), sender, state);
    }

    /** Runs a fixture as one step on all masters. If a line fails, the data are put back and the problem is returned. */
    public Optional<Fixture.Problem> load(Fixture fixture) {
        return allOrNothing(masters -> {
            Layout layout = layout();
            ClusterCaller.Sender sender = (node, request) -> layout.isMaster(node)
                    ? masters.get(node.shard()).call(request)
                    : nodes.get(node.index()).call(request);
            return Optional.ofNullable(fixture.run(caller(new ClusterCaller.State(), sender)));
        });
    }

    /** Gives each master its keys from an RDB file, and the functions, as one step. Otherwise returns why it changed nothing. */
    public Optional<RdbError> addRdb(byte[] content) {
        return allOrNothing(masters -> {
            Layout layout = layout();
            Optional<RdbError> error = Optional.empty();
            for (int i = 0; i < masters.size() && error.isEmpty(); i++) {
                int shard = i;
                HeldMaster master = masters.get(shard);
                error = master.apply(() ->
                        master.server().interventions().addRdb(content, key -> holder(layout, masters, key) == shard));
            }
            return error;
        });
    }

    /** Returns the shard at which clients will look for a key. */
    private static int holder(Layout layout, List<HeldMaster> masters, Slice key) {
        int slot = HashSlots.of(key);
        int owner = layout.slots().shardOf(slot);
        if (owner == SlotMap.NOBODY) {
            throw new CommandError("CLUSTERDOWN Hash slot not served");
        }
        int target = layout.shards().get(owner).migrating().getOrDefault(slot, owner);
        return target == owner || masters.get(owner).database().findEvenIfDue(key) != null ? owner : target;
    }

    private <P> Optional<P> allOrNothing(Function<List<HeldMaster>, Optional<P>> work) {
        return holding(allShards(), masters -> {
            List<Runnable> undo = masters.stream().map(HeldMaster::checkpoint).toList();
            Optional<P> problem = work.apply(masters);
            if (problem.isPresent()) {
                undo.forEach(Runnable::run);
            }
            return problem;
        });
    }

    /** Works on the masters of these shards, which serve nobody else meanwhile. */
    synchronized <T> T holding(List<Integer> shards, Function<List<HeldMaster>, T> work) {
        checkOffLoops();
        List<HeldMaster> masters = new ArrayList<>();
        try {
            for (int shard : shards) {
                masters.add(hold(shard));
            }
            return work.apply(masters);
        } finally {
            masters.forEach(HeldMaster::close);
        }
    }

    /** Waits for a failover that is under way, which ends within seconds one way or the other. */
    private HeldMaster hold(int shard) {
        while (true) {
            Member master = layout().master(shard);
            if (master.failed()) {
                throw new IllegalStateException("The master of shard " + shard + " is not running");
            }
            HeldMaster held = HeldMaster.hold(nodes.get(master.index()));
            if (held != null) {
                return held;
            }
            LockSupport.parkNanos(1_000_000);
        }
    }

    /** Opens a slot on its master and on the shard of another node. Returns null if that shard has it already. */
    public synchronized @Nullable SlotTransfer beginMove(int slot, int node) {
        int source = layout().slots().shardOf(slot);
        int target = layout().members().get(node).shard();
        if (source == SlotMap.NOBODY) {
            throw new IllegalStateException("Slot " + slot + " is not assigned");
        }
        int planned = layout().shards().get(source).migrating().getOrDefault(slot, target);
        if (planned != target) {
            throw new IllegalStateException("Slot " + slot + " is being moved to another node");
        }
        if (source == target) {
            return null;
        }
        holding(
                List.of(source, target),
                masters -> cluster.update(
                        layout -> layout.with(layout.shards().get(source).migrating(slot, target))
                                .with(layout.shards().get(target).importing(slot, source))));
        return new SlotTransfer(this, cluster, slot, source, target);
    }

    /** Promotes a replica, or one of a master's, and returns the new master's index. */
    public synchronized int failOver(int node) {
        checkOffLoops();
        Layout before = layout();
        Member named = before.members().get(node);
        Member replica = before.replicas(named.shard()).stream()
                .filter(member -> !member.failed() && (before.isMaster(named) || member.equals(named)))
                .findFirst()
                .orElseThrow(() -> new IllegalStateException("There is no running replica to take over"));
        ClusterRun running = ClusterRun.of(cluster, replica);
        CompletableFuture<Boolean> result = new CompletableFuture<>();
        if (running != null) {
            ClusterRun old = ClusterRun.of(cluster, before.master(named.shard()));
            running.handover().takeOver(old == null || old.handover().isHung(), result);
        }
        if (running == null || !Instance.resultOf(result)) {
            throw new IllegalStateException(
                    "The replica did not catch up with its master in time, so nothing has changed");
        }

        return replica.index();
    }

    private void checkOffLoops() {
        for (Instance node : nodes) {
            if (node.isOnLoop()) {
                throw new IllegalStateException("A node's own thread cannot wait for the cluster");
            }
        }
    }
}
