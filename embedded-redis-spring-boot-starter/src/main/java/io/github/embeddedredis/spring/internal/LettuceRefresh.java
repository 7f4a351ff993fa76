package io.github.embeddedredis.spring.internal;

import io.lettuce.core.ClientOptions;
import io.lettuce.core.cluster.ClusterClientOptions;
import io.lettuce.core.cluster.ClusterTopologyRefreshOptions;
import io.lettuce.core.cluster.models.partitions.RedisClusterNode;
import java.time.Duration;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;

/**
 * Lets Lettuce follow a cluster's changes. By default it reads the layout again at most every 30 seconds, if at all, and
 * keeps commands for a stopped node until they time out.
 */
final class LettuceRefresh {
    static final String CLIENT = "io.lettuce.core.RedisClient";

    private static final Duration LEAST_INTERVAL = Duration.ofMillis(20);

    private LettuceRefresh() {}

    /** What the application has set is what its tests should try. */
    static void apply(ClientOptions.Builder options, Environment environment) {
        if (options instanceof ClusterClientOptions.Builder cluster
                && !ClientProperties.isSet(Binder.get(environment), ClientProperties.REFRESH)) {
            // On events only, since a timer's commands would meet the test's faults and recordings.
            cluster.topologyRefreshOptions(ClusterTopologyRefreshOptions.builder()
                            .enableAllAdaptiveRefreshTriggers()
                            .adaptiveRefreshTriggersTimeout(LEAST_INTERVAL)
                            .refreshTriggersReconnectAttempts(1)
                            .build())
                    .nodeFilter(node -> !node.is(RedisClusterNode.NodeFlag.FAIL));
        }
    }
}
