package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.EmbeddedRedisCluster;
import io.github.embeddedredis.EmbeddedRedisReplicated;
import io.github.embeddedredis.EmbeddedRedisSentinel;
import io.github.embeddedredis.EmbeddedRedisServer;
import io.github.embeddedredis.spring.EnableEmbeddedRedis.Topology;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.InvalidConfigurationPropertyValueException;
import org.springframework.core.env.ConfigurableEnvironment;

/** What {@code embedded-redis.topology} and the counts of nodes ask for. */
record TopologySettings(Topology kind, int masters, int replicas, int sentinels, String masterName) {
    private static final int MAX_NODES = 256;

    static TopologySettings of(ConfigurableEnvironment environment) {
        Binder binder = Binder.get(ServerSettings.asWritten(environment));
        Topology kind = kindOf(environment);
        int masters = count(binder, "masters", 3, 1, MAX_NODES);
        int replicas =
                count(binder, "replicas", 1, 0, (kind == Topology.CLUSTER ? MAX_NODES / masters : MAX_NODES) - 1);
        // The application's own name, which its code may hold too.
        String name = kind == Topology.SENTINEL
                ? binder.bind(ClientProperties.SENTINEL_MASTER, String.class).orElse("")
                : "";
        return new TopologySettings(
                kind,
                masters,
                replicas,
                count(binder, "sentinels", 3, 1, MAX_NODES),
                name.matches("[A-Za-z0-9._-]+") ? name : "mymaster");
    }

    static Topology kindOf(ConfigurableEnvironment environment) {
        Topology kind = Binder.get(ServerSettings.asWritten(environment))
                .bind(EmbeddedRedisProperties.PREFIX + ".topology", Topology.class)
                .orElse(Topology.DEFAULT);
        return kind == Topology.DEFAULT ? Topology.STANDALONE : kind;
    }

    private static int count(Binder binder, String name, int usual, int least, int most) {
        String property = EmbeddedRedisProperties.PREFIX + "." + name;
        int count = binder.bind(property, Integer.class).orElse(usual);
        if (count < least || count > most) {
            throw new InvalidConfigurationPropertyValueException(
                    property, count, "It must be from " + least + " to " + most + ".");
        }
        return count;
    }

    static Class<? extends EmbeddedRedis> beanType(Topology kind) {
        return switch (kind) {
            case DEFAULT, STANDALONE -> EmbeddedRedisServer.class;
            case REPLICATED -> EmbeddedRedisReplicated.class;
            case SENTINEL -> EmbeddedRedisSentinel.class;
            case CLUSTER -> EmbeddedRedisCluster.class;
        };
    }

    EmbeddedRedis start(EmbeddedRedis.Builder builder) {
        return switch (kind) {
            case DEFAULT, STANDALONE -> builder.start();
            case REPLICATED -> builder.replicated(replicas);
            case SENTINEL -> builder.sentinel(replicas, sentinels, masterName);
            case CLUSTER -> builder.cluster(masters, replicas);
        };
    }
}
