package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.cluster.ClusterClientOptions;
import io.lettuce.core.cluster.ClusterTopologyRefreshOptions;
import io.lettuce.core.cluster.models.partitions.RedisClusterNode;
import java.time.Duration;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;

/**
 * Lets Lettuce follow a cluster's changes. By default it reads the layout again at most every 30 seconds, if at all, and
 * keeps commands for a stopped node until they time out. {@link LettuceWatch} does the rest.
 */
final class LettuceRefresh {
    static final String CLIENT = "io.lettuce.core.RedisClient";

    private static final Duration LEAST_INTERVAL = Duration.ofMillis(20);

    private LettuceRefresh() {}

    /** What the application has set is what its tests should try. */
    static boolean isSetIn(Environment environment) {
        return ClientProperties.isSet(Binder.get(environment), ClientProperties.REFRESH);
    }

    static void apply(ClientOptions.Builder options, EmbeddedRedis redis, Environment environment) {
        if (options instanceof ClusterClientOptions.Builder cluster && !isSetIn(environment)) {

            cluster.topologyRefreshOptions(ClusterTopologyRefreshOptions.builder()
                            .enableAllAdaptiveRefreshTriggers()
                            .adaptiveRefreshTriggersTimeout(LEAST_INTERVAL)
                            .refreshTriggersReconnectAttempts(1)
                            .build())
                    // A node that has come back may be a master before it is listed again.
                    .validateClusterNodeMembership(false)
                    .nodeFilter(node -> !node.is(RedisClusterNode.NodeFlag.FAIL)
                            || !isStopped(redis, node.getUri().getPort()));
        }
    }

    /** Lettuce closes its connection to a node that is left out, and a report's flag may be out of date by then. */
    private static boolean isStopped(EmbeddedRedis redis, int port) {
        return Nodes.of(redis).stream()
                .anyMatch(node ->
                        !node.isRunning() && (node.port() == port || (node.hasTls() && node.tlsPort() == port)));
    }
}
