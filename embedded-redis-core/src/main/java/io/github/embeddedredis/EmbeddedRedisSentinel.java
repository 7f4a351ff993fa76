package io.github.embeddedredis;

import io.github.embeddedredis.internal.server.Instance;
import io.github.embeddedredis.internal.server.Sentinels;
import io.github.embeddedredis.internal.util.Text;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * A master and its replicas with Sentinels in front, in this JVM. Clients find the master through {@link #sentinels()} and
 * {@link #masterName()}. The topology's own address and {@link #call} are those of the present master.
 *
 * <pre>{@code
 * try (EmbeddedRedisSentinel redis = EmbeddedRedis.builder().sentinel(1)) {
 *     JedisSentinelPool pool = new JedisSentinelPool(redis.masterName(), redis.sentinelAddresses());
 *     redis.master().stop();   // when this returns, the replica is the master
 * }
 * }</pre>
 *
 * <p>A failover happens on request, or when the master stops while most Sentinels are running. As with a real Sentinel, it
 * closes the connections of the nodes' clients. The old master rejoins as a replica.
 */
public final class EmbeddedRedisSentinel extends EmbeddedRedisReplicated {
    private final List<EmbeddedRedisServer> sentinels;
    private final String masterName;

    private EmbeddedRedisSentinel(Blueprint blueprint, int replicas, int sentinels, String masterName) {
        super(blueprint, replicas, false);
        if (!masterName.matches("[A-Za-z0-9._-]+")) {
            throw new IllegalArgumentException("A master's name is made of letters, digits, '.', '-' and '_', unlike '"
                    + Text.oneLine(masterName) + "'");
        }
        List<Instance> instances = blueprint.sentinels(sentinels);
        this.sentinels = instances.stream().map(EmbeddedRedisServer::new).toList();
        this.masterName = masterName;
        Sentinels.install(instances, set(), masterName);
    }

    static EmbeddedRedisSentinel start(Blueprint blueprint, int replicas, int sentinels, String masterName) {
        EmbeddedRedisSentinel topology = new EmbeddedRedisSentinel(blueprint, replicas, sentinels, masterName);
        topology.open();
        return topology;
    }

    /**
     * Returns the Sentinels, running or not. They have the builder's password and TLS, and the first has its fixed port.
     * They are none of the {@link #nodes()}, so only their own faults and recordings concern them.
     */
    public List<EmbeddedRedisServer> sentinels() {
        return sentinels;
    }

    /** Returns each Sentinel's address as {@code host:port}, which is how clients are configured. */
    public Set<String> sentinelAddresses() {
        Set<String> addresses = new LinkedHashSet<>();
        sentinels.forEach(sentinel -> addresses.add(sentinel.uri().getRawAuthority()));
        return Collections.unmodifiableSet(addresses);
    }

    /** Returns the name by which the Sentinels know the master. */
    public String masterName() {
        return masterName;
    }

    @Override
    public EmbeddedRedisSentinel start() {
        super.start();
        sentinels.forEach(EmbeddedRedisServer::start);

        return this;
    }

    @Override
    public void reset() {
        super.reset();
        sentinels.forEach(sentinel -> sentinel.faults().clear());
    }

    @Override
    public void reset(Snapshot snapshot) {
        super.reset(snapshot);
        sentinels.forEach(sentinel -> sentinel.faults().clear());
    }

    @Override
    public void stop() {
        sentinels.forEach(EmbeddedRedisServer::stop);
        super.stop();
    }

    @Override
    public void close() {
        sentinels.forEach(EmbeddedRedisServer::close);
        super.close();
    }
}
