package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.EmbeddedRedisCluster;
import io.github.embeddedredis.EmbeddedRedisReplicated;
import io.github.embeddedredis.EmbeddedRedisSentinel;
import io.github.embeddedredis.EmbeddedRedisServer;
import io.github.embeddedredis.EmbeddedRedisTopology;
import java.util.List;

/** The servers behind the bean, whether it is one or a topology. */
final class Nodes {
    private Nodes() {}

    /** Returns those that hold data. */
    static List<? extends EmbeddedRedis> of(EmbeddedRedis redis) {
        return redis instanceof EmbeddedRedisTopology topology ? topology.nodes() : List.of(redis);
    }

    static List<? extends EmbeddedRedis> masters(EmbeddedRedis redis) {
        if (redis instanceof EmbeddedRedisCluster cluster) {
            return cluster.masters();
        }
        return List.of(redis instanceof EmbeddedRedisReplicated replicated ? replicated.master() : redis);
    }

    static List<? extends EmbeddedRedis> sentinels(EmbeddedRedis redis) {
        return redis instanceof EmbeddedRedisSentinel sentinel ? sentinel.sentinels() : List.of();
    }

    /** Returns their addresses as {@code host:port}. */
    static List<String> addresses(List<? extends EmbeddedRedis> servers) {
        return servers.stream().map(server -> server.uri().getRawAuthority()).toList();
    }

    /** Starts those that are stopped. */
    static void start(EmbeddedRedis redis) {
        if (redis instanceof EmbeddedRedisTopology topology) {
            topology.start();
        } else {
            ((EmbeddedRedisServer) redis).start();
        }
    }

    /** Clients of a master that no Sentinel watches know only its first address, so the first node must lead again. */
    static void failBack(EmbeddedRedis redis) {
        if (redis instanceof EmbeddedRedisReplicated replicated
                && !(redis instanceof EmbeddedRedisSentinel)
                && !replicated.master().equals(replicated.nodes().get(0))) {
            replicated.failover(replicated.nodes().get(0));
        }
    }
}
