package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.blocking.Wait;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.cluster.Address;
import io.github.embeddedredis.internal.cluster.Cluster;
import io.github.embeddedredis.internal.cluster.ClusterNode;
import io.github.embeddedredis.internal.cluster.HashSlots;
import io.github.embeddedredis.internal.cluster.Layout;
import io.github.embeddedredis.internal.cluster.Member;
import io.github.embeddedredis.internal.cluster.Router;
import io.github.embeddedredis.internal.cluster.SlotMap;
import io.github.embeddedredis.internal.config.ConfigError;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.exec.Admission;
import io.github.embeddedredis.internal.exec.Interests;
import io.github.embeddedredis.internal.exec.KeyEffects;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.propagation.Propagation;
import io.github.embeddedredis.internal.pubsub.Subscriptions;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One run of a server in cluster mode: it announces the node, and on its loop does what the layout asks of it. */
final class ClusterRun implements ClusterNode.Run {
    private static final long OFFSET_MILLIS = 100;
    private static final int MESSAGE_BYTES = 128;

    private final ClusterNode node;
    private final Durable durable;
    private final Server server;
    private final Sockets sockets;
    private final Interests interests;
    private final KeyEffects effects;
    private final Router router;
    private final Handover handover;
    private final AtomicBoolean outdated = new AtomicBoolean();
    private final AtomicLong unheardBytes = new AtomicLong();
    private final AtomicLong dropped = new AtomicLong();
    private volatile long offset;
    private SlotMap slots;

    ClusterRun(
            Durable durable,
            Server server,
            Sockets sockets,
            Admission admission,
            Interests interests,
            KeyEffects effects) {
        this.node = Objects.requireNonNull(durable.cluster());
        this.durable = durable;
        this.server = server;
        this.sockets = sockets;
        this.interests = interests;
        this.effects = effects;
        this.router = new Router(
                node,
                durable.config(),
                durable.keyspace(),
                durable.scripts()::declaresWrites,
                durable.scripts()::mayWrite);
        this.handover = new Handover(router, durable, server, sockets, interests.pause());
        this.slots = node.cluster().layout().slots();
        admission.routeWith(router);
    }

    /** Joins the cluster, once the ports are known. */
    void start() {
        if (!setting("replicaof").text().isEmpty() && node.bound().ip().isEmpty()) {
            throw new ConfigError("replicaof", "replicaof directive not allowed in cluster mode");
        }
        if (node.cluster().nodes().size() > 1) {
            sockets.loop().createTimeEvent(0, (loop, id, none) -> publishOffset(), null, null);
        }
        announce();
    }

    private long publishOffset() {
        offset = server.replication().history().offset();
        return OFFSET_MILLIS;
    }

    void announce() {
        Endpoint endpoint = server.endpoint();
        String ip = setting("cluster-announce-ip").text();
        node.announce(
                this,
                new Address(endpoint.host(), "", endpoint.plainPort(), endpoint.tlsPort()),
                new Address(
                        ip.isEmpty() ? endpoint.host() : ip,
                        setting("cluster-announce-hostname").text(),
                        announced("cluster-announce-port", endpoint.plainPort()),
                        announced("cluster-announce-tls-port", endpoint.tlsPort())));
    }

    private int announced(String parameter, int port) {
        return setting(parameter).number() == 0 || port == 0
                ? port
                : (int) setting(parameter).number();
    }

    /** Comes when the loop has ended, and its sockets are still open. */
    void beforeEnd() {
        handover.awaitReplicas();
    }

    /** Comes when the sockets are closed. The node is marked last, so that a cluster that goes on is never down. */
    void end() {
        try {
            if (node.run() == this) {
                handover.chooseSuccessor();
            }
        } finally {
            node.leave();
        }
    }

    Handover handover() {
        return handover;
    }

    /** Whether it is a master, and no failover waits to change that. */
    boolean staysMaster() {
        Layout layout = node.cluster().layout();
        return layout.isMaster(node.in(layout)) && !router.isHandingOver();
    }

    /** Returns null for a stopped node. */
    static @Nullable ClusterRun of(Cluster cluster, Member member) {
        return (ClusterRun) cluster.nodes().get(member.index()).run();
    }

    @Override
    public void failOver(boolean force) {
        handover.takeOver(force, new CompletableFuture<>());
    }

    @Override
    public long offset() {
        return offset;
    }

    @Override
    public long droppedMessages() {
        return dropped.get();
    }

    @Override
    public void hear(Slice channel, Slice message, boolean sharded) {
        long bytes = (long) MESSAGE_BYTES + channel.length() + message.length();
        // A loop that stands still must not let the others fill the heap.
        if (unheardBytes.getAndAdd(bytes) > durable.heapBytes() / 16) {
            unheardBytes.addAndGet(-bytes);
            if (dropped.getAndIncrement() == 0) {
                durable.log().warning("Messages published on other nodes are dropped, since this one does not keep up");
            }
            return;
        }
        post(() -> {
            unheardBytes.addAndGet(-bytes);
            if (sharded) {
                interests.pubsub().publishToShard(channel, message);
            } else {
                interests.pubsub().publish(channel, message);
            }
        });
    }

    @Override
    public void layoutChanged() {
        if (!outdated.getAndSet(true)) {
            post(() -> server.runBetweenCommands(this::followLayout));
        }
    }

    private void post(Runnable task) {
        try {
            server.execute(task);
        } catch (RejectedExecutionException ended) {
            // Its clients are gone, and its next run reads the layout anew.
        }
    }

    /** Brings the role, the keys and the waiting clients in line with the layout. */
    void followLayout() {
        outdated.set(false);
        if (!server.isRunning()) {
            return;
        }
        Layout layout = node.cluster().layout();
        Member myself = node.in(layout);
        followRole(layout, myself);
        if (layout.isMaster(myself) && slots != layout.slots()) {
            dropLostKeys(slots, layout.slots(), myself.shard());
        }
        slots = layout.slots();
        redirectBlocked();
        dropShardSubscribers(myself.shard());
    }

    private void followRole(Layout layout, Member myself) {
        if (layout.isMaster(myself)) {
            if (!layout.replicas(myself.shard()).isEmpty()) {
                // Lettuce does not read from a replica at offset zero, where a new cluster's would be.
                server.replication().history().leaveZero();
            }
            if (!setting("replicaof").text().isEmpty()) {
                server.replication().promote();
            }
            return;
        }
        Address at = node.cluster().nodes().get(layout.shardOf(myself).master()).bound();
        int port = at.port(setting("tls-replication").isYes());
        if (port != 0 && !server.replication().follows(at.ip(), port)) {
            server.replication().follow(at.ip(), port);
        }
    }

    /** As in Redis, a master forgets the keys of a slot that another has taken. */
    private void dropLostKeys(SlotMap before, SlotMap after, int shard) {
        Database database = durable.keyspace().database(0);
        if (before.rangesOf(shard).equals(after.rangesOf(shard))) {
            return;
        }
        List<Entry> lost = new ArrayList<>();
        for (Entry entry : database.entries()) {
            int slot = HashSlots.of(entry.key());
            if (before.shardOf(slot) == shard
                    && after.shardOf(slot) != shard
                    && after.shardOf(slot) != SlotMap.NOBODY) {
                lost.add(entry);
            }
        }
        for (Entry entry : lost) {
            remove(entry);
            effects.changedSilently(database, entry.key());
        }
    }

    /** Deletes a key that was given to another node, and reports that as {@code MIGRATE} does. */
    void removeMoved(Entry entry) {
        remove(entry);
        effects.changed(durable.keyspace().database(0), entry.key(), KeyEvent.DEL);
    }

    private void remove(Entry entry) {
        Database database = durable.keyspace().database(0);
        database.remove(entry);
        effects.propagation().lost(database, entry.key(), Propagation.Cause.SIDE_EFFECT);
    }

    private void redirectBlocked() {
        for (Wait wait : interests.blocked().waits()) {
            String error = router.dismissal(wait.client(), wait.command(), wait.request());
            if (error != null) {
                sockets.executor().unblock(wait.client(), error);
            }
        }
    }

    private void dropShardSubscribers(int shard) {
        Subscriptions subscriptions = interests.pubsub().shardChannels();
        for (Slice channel : List.copyOf(subscriptions.names())) {
            if (slots.shardOf(HashSlots.of(channel)) != shard) {
                for (Client client : List.copyOf(subscriptions.subscribers(channel))) {
                    subscriptions.remove(client, channel);
                    ReplyWriter message = client.beginMessage();
                    message.push(3);
                    message.bulk("sunsubscribe");
                    message.bulk(channel);
                    message.integer(subscriptions.count(client));
                }
            }
        }
    }

    private Setting setting(String name) {
        return durable.config().setting(name);
    }
}
