package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.EmbeddedRedisCluster;
import io.github.embeddedredis.EmbeddedRedisReplicated;
import io.github.embeddedredis.EmbeddedRedisSentinel;
import io.github.embeddedredis.internal.cluster.Cluster;
import io.github.embeddedredis.internal.struct.Node;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.data.redis.autoconfigure.DataRedisConnectionDetails;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.core.env.ConfigurableEnvironment;

/** Tells Spring Boot 4's clients where the server is. */
record Boot4Details(EmbeddedRedis redis, ServerTls.Target target, Login login, ConfigurableEnvironment environment)
        implements DataRedisConnectionDetails {
    @Override
    public @Nullable String getUsername() {
        return login.username();
    }

    @Override
    public @Nullable String getPassword() {
        return login.current(redis).password();
    }

    @Override
    public @Nullable SslBundle getSslBundle() {
        return target.bundle();
    }

    @Override
    public Standalone getStandalone() {
        return Standalone.of(target.host(), target.port(), ClientProperties.database(environment));
    }

    @Override
    public @Nullable Cluster getCluster() {
        return redis instanceof EmbeddedRedisCluster cluster
                ? () -> target.addresses(cluster.nodes(), Node::new)
                : null;
    }

    /** Only for an application that uses this mode, since it has no pub/sub and Jedis lacks it. */
    @Override
    public @Nullable MasterReplica getMasterReplica() {
        if (!(redis instanceof EmbeddedRedisReplicated replicated)
                || redis instanceof EmbeddedRedisSentinel
                || !ClientProperties.isSet(
                        Binder.get(ServerSettings.asWritten(environment)), ClientProperties.MASTER_REPLICA)) {
            return null;
        }
        return new Listed(target.addresses(replicated.nodes(), Node::new), ClientProperties.database(environment));
    }

    @Override
    public @Nullable Sentinel getSentinel() {
        if (!(redis instanceof EmbeddedRedisSentinel sentinel)) {
            return null;
        }
        return new Sentinel() {
            @Override
            public int getDatabase() {
                return ClientProperties.database(environment);
            }

            @Override
            public String getMaster() {
                return sentinel.masterName();
            }

            @Override
            public List<Node> getNodes() {
                return target.addresses(sentinel.sentinels(), Node::new);
            }

            @Override
            public @Nullable String getUsername() {
                return null;
            }

            @Override
            public @Nullable String getPassword() {
                return Login.forSentinels(redis);
            }
        };
    }

    private record Listed(List<Node> getNodes, int getDatabase) implements MasterReplica {}

    @Override
    public String toString() {
        return "Connection details of " + redis;
    }
}
