package io.github.embeddedredis;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.embeddedredis.internal.cluster.HashSlots;
import io.github.embeddedredis.internal.cluster.Layout;
import io.github.embeddedredis.internal.cluster.Member;
import io.github.embeddedredis.internal.cluster.SlotMap;
import io.github.embeddedredis.internal.config.ConfigError;
import io.github.embeddedredis.internal.server.ClusterControls;
import io.github.embeddedredis.internal.server.SlotTransfer;
import io.github.embeddedredis.internal.util.Slice;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A Redis Cluster in this JVM: masters that share the slots, each with any number of replicas.
 *
 * <pre>{@code
 * try (EmbeddedRedisCluster cluster = EmbeddedRedis.builder().cluster(3, 1)) {
 *     RedisClusterClient client = RedisClusterClient.create(cluster.uri().toString());
 *     cluster.call("SET", "user:1", "Ada");                  // goes to the key's master
 *     cluster.moveSlot(cluster.slotOf("user:1"), cluster.masters().get(0));
 *     cluster.masterOf("user:1").stop();                     // its replica takes over
 * }
 * }</pre>
 *
 * <p>When a master's {@code stop()} returns, a running replica has taken its place. Without one the cluster is down. A node
 * that is started again rejoins, as a replica if it was replaced.
 */
public final class EmbeddedRedisCluster extends EmbeddedRedisTopology {
    private final ClusterControls cluster;

    private EmbeddedRedisCluster(List<EmbeddedRedisServer> nodes, int masters) {
        super(nodes);
        this.cluster = new ClusterControls(
                nodes.stream().map(EmbeddedRedisServer::instance).toList(), masters);
    }

    static EmbeddedRedisCluster start(Blueprint blueprint, int masters, int replicasEach) {
        if (masters < 1 || replicasEach < 0 || masters * (replicasEach + 1L) > Blueprint.MAX_NODES) {
            throw new IllegalArgumentException(
                    "A cluster has at least one master, no negative number of replicas, and at most "
                            + Blueprint.MAX_NODES + " nodes, not " + masters + " masters with " + replicasEach
                            + " replicas each");
        }
        int count = masters * (replicasEach + 1);
        for (String parameter : List.of("cluster-announce-port", "cluster-announce-tls-port")) {
            if (count > 1 && blueprint.config().setting(parameter).number() != 0) {
                throw new InvalidConfigException(new ConfigError(
                        parameter,
                        "'" + parameter + "' would give all nodes one port: set it on each node with CONFIG SET"));
            }
        }
        EmbeddedRedisCluster started = new EmbeddedRedisCluster(
                blueprint.with("cluster-enabled", "yes").nodes(count, true), masters);
        started.open();
        if (blueprint.config().namesFiles()) {
            started.dealOut();
        }
        return started;
    }

    private void dealOut() {
        try {
            cluster.dealOut();
            settle();
        } catch (IllegalStateException refused) {
            close();
            throw new EmbeddedRedisException(
                    "The saved keys could not be given to their masters: " + refused.getMessage(), refused);
        }
    }

    /** Returns the present master of each shard, running or not. A shard keeps its place in the list through a failover. */
    public List<EmbeddedRedisServer> masters() {
        return servers(cluster.layout().masters());
    }

    /**
     * Returns the present replicas in a node's shard, running or not.
     *
     * @throws IllegalArgumentException if it is no node of this cluster
     */
    public List<EmbeddedRedisServer> replicasOf(EmbeddedRedisServer master) {
        Layout layout = cluster.layout();
        return servers(layout.replicas(layout.members().get(indexOf(master)).shard()));
    }

    /** Returns a key's slot, from 0 to 16383. If the key has a hash tag, as {@code {user:1}:cart} does, only that counts. */
    public int slotOf(String key) {
        return slotOf(key.getBytes(UTF_8));
    }

    /** Returns a key's slot, as {@link #slotOf(String)} does. */
    public int slotOf(byte[] key) {
        return HashSlots.of(Slice.of(key));
    }

    /** Returns the master of a key's slot, as {@link #masterOf(int)} does. */
    public EmbeddedRedisServer masterOf(String key) {
        return masterOf(slotOf(key));
    }

    /**
     * Returns a slot's master, running or not. Until a move is finished, that is the old one.
     *
     * @throws IllegalArgumentException if there is no such slot
     * @throws IllegalStateException if the slot is not assigned
     */
    public EmbeddedRedisServer masterOf(int slot) {
        Layout layout = cluster.layout();
        int shard = layout.slots().shardOf(checked(slot));
        if (shard == SlotMap.NOBODY) {
            throw new IllegalStateException("Slot " + slot + " is not assigned");
        }
        return nodes().get(layout.master(shard).index());
    }

    /**
     * Moves a slot with its keys to a master, while clients go on working. Nothing happens if that master has it already.
     *
     * @throws IllegalArgumentException if there is no such slot, or the target is no master of this cluster
     * @throws IllegalStateException if either master is stopped, the slot is on its way to a third, or the target refuses a
     *     key. No key is lost then, and it can be tried again.
     */
    public void moveSlot(int slot, EmbeddedRedisServer target) {
        SlotTransfer transfer = cluster.beginMove(checked(slot), masterIndexOf(target));
        if (transfer != null) {
            transfer.finish();
        }
    }

    /**
     * Begins to move a slot, and stops half-way: no key has moved yet, and new keys are made on the target.
     *
     * @throws IllegalArgumentException if there is no such slot, or the target has it or is no master of this cluster
     * @throws IllegalStateException if either master is stopped, or the slot is on its way to a third
     */
    public SlotMove beginSlotMove(int slot, EmbeddedRedisServer target) {
        SlotTransfer transfer = cluster.beginMove(checked(slot), masterIndexOf(target));
        if (transfer == null) {
            throw new IllegalArgumentException("The target has slot " + slot + " already");
        }
        return new SlotMove(transfer);
    }

    /**
     * Lets a replica and its master change places, as {@code CLUSTER FAILOVER} does. The master holds writes until the
     * replica has them all, so none that was acknowledged is lost. If the master is stopped or hangs, the replica takes
     * over with what it has.
     *
     * @param node the replica, or a master whose first running replica it shall be
     * @return the new master
     * @throws IllegalArgumentException if it is no node of this cluster
     * @throws IllegalStateException if there is no running replica, or it does not catch up within five seconds
     */
    public EmbeddedRedisServer failover(EmbeddedRedisServer node) {
        EmbeddedRedisServer promoted = nodes().get(cluster.failOver(indexOf(node)));
        settle();
        return promoted;
    }

    /**
     * Runs a command on the master of its keys, and follows redirects. Keys in several slots get {@code CROSSSLOT}, as
     * from a node. Commands about the whole data set, such as {@code FLUSHALL}, {@code DBSIZE}, {@code KEYS}, {@code SCAN}
     * and {@code FUNCTION LOAD}, cover all masters, and those such as {@code CONFIG SET} and {@code SCRIPT LOAD} all
     * running nodes. The first running master answers the rest.
     */
    @Override
    public Reply call(String command, Object... args) {
        return Reply.of(cluster.call(JavaValues.request(command, args)));
    }

    /**
     * Sends each command where {@link #call} would, and each key of an RDB file to its master. All masters must be running.
     */
    @Override
    public void load(String name, byte[] content) {
        FixtureLoader.load(name, content, cluster::addRdb, cluster::load);
        settle();
    }

    @Override
    public EmbeddedRedisCluster start() {
        super.start();
        return this;
    }

    /** Also puts every slot back on its first shard. The roles stay, and so do stopped nodes. */
    @Override
    public void reset() {
        synchronized (cluster) {
            super.reset();
            cluster.forgetCallers();
        }
    }

    @Override
    public void reset(Snapshot snapshot) {
        synchronized (cluster) {
            super.reset(snapshot);
            cluster.forgetCallers();
        }
    }

    /** Also notes where the slots are, so that a restore puts them back. */
    @Override
    public Snapshot snapshot() {
        synchronized (cluster) {
            return super.snapshot();
        }
    }

    @Override
    public void restore(Snapshot snapshot) {
        synchronized (cluster) {
            super.restore(snapshot);
        }
    }

    @Override
    List<EmbeddedRedisServer> shardMasters() {
        return masters();
    }

    /** Clients need a running node to learn of the others. */
    @Override
    EmbeddedRedisServer front() {
        return masters().stream()
                .filter(EmbeddedRedisServer::isRunning)
                .findFirst()
                .orElseGet(super::front);
    }

    @Override
    Object arrangement() {
        return cluster.layout();
    }

    @Override
    void rearrange(@Nullable Object arrangement) {
        cluster.putSlotsBack((Layout) arrangement);
    }

    private List<EmbeddedRedisServer> servers(List<Member> members) {
        return members.stream().map(member -> nodes().get(member.index())).toList();
    }

    private int indexOf(EmbeddedRedisServer node) {
        int index = nodes().indexOf(Objects.requireNonNull(node, "node"));
        if (index < 0) {
            throw new IllegalArgumentException(node + " is no node of this cluster");
        }
        return index;
    }

    private int masterIndexOf(EmbeddedRedisServer node) {
        int index = indexOf(node);
        if (!masters().contains(node)) {
            throw new IllegalArgumentException(node + " is a replica, and slots move between masters");
        }
        return index;
    }

    private static int checked(int slot) {
        if (slot < 0 || slot >= HashSlots.COUNT) {
            throw new IllegalArgumentException("A slot is a number from 0 to 16383, not " + slot);
        }
        return slot;
    }
}
