package io.github.embeddedredis.support;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.redisson.Redisson;
import org.redisson.api.RedissonClient;
import org.redisson.config.Config;
import org.redisson.config.ConstantDelay;
import org.redisson.config.Protocol;

/** Two Redisson clients, one for each protocol, that share nothing but the server, as two applications would. */
public final class Redissons implements AutoCloseable {
    // A command that timed out on a busy machine would be sent again, and its effect doubled.
    private static final int PATIENCE_MILLIS = 120_000;

    private final List<RedissonClient> clients;

    public Redissons(String uri) {
        clients = List.of(connect(uri, Protocol.RESP2), connect(uri, Protocol.RESP3));
    }

    private static RedissonClient connect(String uri, Protocol protocol) {
        Config config = new Config().setProtocol(protocol).setNettyThreads(2).setLockWatchdogTimeout(600_000);
        config.useSingleServer()
                .setAddress(uri)
                .setConnectionMinimumIdleSize(1)
                .setConnectTimeout(PATIENCE_MILLIS)
                .setTimeout(PATIENCE_MILLIS)
                .setSubscriptionTimeout(PATIENCE_MILLIS)
                .setPingConnectionInterval(0)
                .setRetryDelay(new ConstantDelay(Duration.ofMillis(PATIENCE_MILLIS)));
        return Redisson.create(config);
    }

    /** Even numbers get the one client, and odd numbers the other. */
    public RedissonClient of(int thread) {
        return clients.get(thread % clients.size());
    }

    @Override
    public void close() {
        clients.forEach(client -> client.shutdown(0, 10, TimeUnit.SECONDS));
    }
}
