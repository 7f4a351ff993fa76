package io.github.embeddedredis;

import io.github.embeddedredis.internal.config.ConfigError;
import io.github.embeddedredis.internal.persistence.StorageError;
import io.github.embeddedredis.internal.server.MasterFiles;
import io.github.embeddedredis.internal.server.ReplicaSet;
import java.util.List;
import java.util.Objects;

/**
 * A master and its replicas in this JVM. The address and {@link #call} are those of the present master.
 *
 * <pre>{@code
 * try (EmbeddedRedisReplicated redis = EmbeddedRedis.builder().replicated(2)) {
 *     redis.call("SET", "k", "v");
 *     redis.awaitReplicas();
 *     assert redis.replicas().get(0).call("GET", "k").asString().equals("v");
 *     redis.failover();   // clients of the old master now get READONLY
 * }
 * }</pre>
 *
 * <p>Nothing replaces a master that is stopped, until {@link #failover()} is called.
 */
public sealed class EmbeddedRedisReplicated extends EmbeddedRedisTopology permits EmbeddedRedisSentinel {
    private final ReplicaSet set;

    EmbeddedRedisReplicated(Blueprint blueprint, int replicas, boolean masterIsFront) {
        this(blueprint, replicas, masterIsFront, masterFiles(blueprint));
    }

    private EmbeddedRedisReplicated(Blueprint blueprint, int replicas, boolean masterIsFront, MasterFiles files) {
        super(blueprint.nodes(checked(replicas) + 1, masterIsFront, files::filesOf));
        this.set = new ReplicaSet(siblings(), files::remember);
    }

    static EmbeddedRedisReplicated start(Blueprint blueprint, int replicas) {
        EmbeddedRedisReplicated topology = new EmbeddedRedisReplicated(blueprint, replicas, true);
        topology.open();
        return topology;
    }

    private static MasterFiles masterFiles(Blueprint blueprint) {
        if (blueprint.config().setting("cluster-enabled").isYes()) {
            throw new InvalidConfigException(new ConfigError(
                    "cluster-enabled",
                    "'cluster-enabled' cannot be set for a master with replicas: start a cluster instead"));
        }
        try {
            return new MasterFiles(blueprint.config());
        } catch (StorageError error) {
            throw new PersistenceException(error);
        }
    }

    private static int checked(int replicas) {
        if (replicas < 0 || replicas >= Blueprint.MAX_NODES) {
            throw new IllegalArgumentException(
                    "A master has 0 to " + (Blueprint.MAX_NODES - 1) + " replicas, not " + replicas);
        }
        return replicas;
    }

    final ReplicaSet set() {
        return set;
    }

    /** Returns the present master, running or not. */
    public EmbeddedRedisServer master() {
        return nodes().get(set.masterIndex());
    }

    /** Returns all other nodes, running or not. */
    public List<EmbeddedRedisServer> replicas() {
        return followers();
    }

    /**
     * Promotes the replica that Sentinel would choose: the one with the lowest {@code replica-priority} but zero, and of
     * those the one that has most. See {@link #failover(EmbeddedRedisServer)}.
     *
     * @return the new master
     * @throws IllegalStateException if no replica can take over
     */
    public EmbeddedRedisServer failover() {
        return failOver(-1);
    }

    /**
     * Makes a replica the master, and returns when the other nodes follow it. The old master serves no request until the
     * replica has every change, so no acknowledged write is lost. If the master is stopped or hangs, the replica takes over
     * with what it has.
     *
     * @return the new master
     * @throws IllegalArgumentException if it is no replica of this topology
     * @throws IllegalStateException if it is stopped or faulted, or does not catch up
     */
    public EmbeddedRedisServer failover(EmbeddedRedisServer replica) {
        int index = nodes().indexOf(Objects.requireNonNull(replica, "replica"));
        if (index < 0) {
            throw new IllegalArgumentException(replica + " is no node of this topology");
        }
        return failOver(index);
    }

    private EmbeddedRedisServer failOver(int index) {
        set.failOver(index);
        settle();
        return master();
    }

    /** Also makes a replica follow the master again that a client has promoted or sent elsewhere. */
    @Override
    public EmbeddedRedisReplicated start() {
        set.realign();
        super.start();
        return this;
    }

    @Override
    final List<EmbeddedRedisServer> shardMasters() {
        return List.of(master());
    }
}
