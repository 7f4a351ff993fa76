package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.EmbeddedRedisCluster;
import io.github.embeddedredis.EmbeddedRedisSentinel;
import io.github.embeddedredis.internal.cluster.Cluster;
import io.github.embeddedredis.internal.struct.Node;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.data.redis.RedisConnectionDetails;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.core.env.Environment;

/** Tells Spring Boot 3.5's clients where the server is. */
record Boot3Details(EmbeddedRedis redis, ServerTls.Target target, Login login, Environment environment)
        implements RedisConnectionDetails {
    @Override
    public @Nullable String getUsername() {
        return login.username();
    }

    @Override
    public @Nullable String getPassword() {
        return login.current(redis).password();
    }

    @Override
    public Standalone getStandalone() {
        return Standalone.of(target.host(), target.port(), ClientProperties.database(environment), target.bundle());
    }

    @Override
    public @Nullable Cluster getCluster() {
        return redis instanceof EmbeddedRedisCluster cluster
                ? new Seeds(target.addresses(cluster.nodes(), Node::new), target.bundle())
                : null;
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

            @Override
            public @Nullable SslBundle getSslBundle() {
                return target.bundle();
            }
        };
    }

    private record Seeds(List<Node> getNodes, @Nullable SslBundle getSslBundle) implements Cluster {}

    @Override
    public String toString() {
        return "Connection details of " + redis;
    }
}
