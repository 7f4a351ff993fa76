package io.github.embeddedredis;

import static io.github.embeddedredis.support.Servers.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.Identity;
import io.github.embeddedredis.support.Servers;
import io.lettuce.core.ReadFrom;
import io.lettuce.core.RedisURI;
import io.lettuce.core.cluster.ClusterClientOptions;
import io.lettuce.core.cluster.ClusterTopologyRefreshOptions;
import io.lettuce.core.cluster.RedisClusterClient;
import io.lettuce.core.cluster.api.StatefulRedisClusterConnection;
import io.lettuce.core.protocol.ProtocolVersion;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.redisson.Redisson;
import org.redisson.api.RLock;
import org.redisson.api.RedissonClient;
import org.redisson.config.Config;
import org.redisson.config.ConstantDelay;
import org.redisson.config.ReadMode;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.RedisProtocol;

/** Lettuce, Jedis and Redisson in cluster mode, through all that a test can do to a cluster. */
class ClusterClientsTest {
    private static final List<String> KEYS = List.of("foo", "{foo}stays", "bar", "c");

    @AutoClose
    private EmbeddedRedisCluster cluster;

    private long rounds;

    private static EmbeddedRedis.Builder builder() {
        return EmbeddedRedis.builder().config("loglevel", "nothing");
    }

    /** Counts on every master after each change. No count may be lost or doubled. */
    private void countThroughChanges(ToLongFunction<String> increment) {
        count(increment);
        SlotMove move = cluster.beginSlotMove(cluster.slotOf("foo"), cluster.masterOf("bar"));
        move.moveKey("foo");
        count(increment);
        assertThat(Servers.info(cluster.masterOf("foo"), "errorstat_ASK")).startsWith("count=");
        move.finish();
        count(increment);
        cluster.moveSlot(cluster.slotOf("bar"), cluster.masterOf("c"));
        count(increment);
        EmbeddedRedisServer promoted = cluster.failover(cluster.masterOf("foo"));
        count(increment);
        promoted.stop();
        count(increment);
        promoted.start();
        count(increment);
        assertThat(KEYS)
                .allSatisfy(key -> assertThat(cluster.call("GET", key).asLong()).isEqualTo(rounds));
    }

    private void count(ToLongFunction<String> increment) {
        rounds++;
        KEYS.forEach(key -> assertThat(increment.applyAsLong(key)).as(key).isEqualTo(rounds));
    }

    @ParameterizedTest
    @EnumSource(ProtocolVersion.class)
    void lettuce(ProtocolVersion protocol) {
        cluster = builder().cluster(3, 1);
        try (RedisClusterClient client = RedisClusterClient.create(RedisURI.create(cluster.uri()))) {
            client.setOptions(ClusterClientOptions.builder()
                    .protocolVersion(protocol)
                    .topologyRefreshOptions(ClusterTopologyRefreshOptions.builder()
                            // A refresh in the background can bring an old view, or reroute only after its view shows.
                            .disableAllAdaptiveRefreshTriggers()
                            .build())
                    .build());
            StatefulRedisClusterConnection<String, String> connection = client.connect();
            countThroughChanges(key -> {
                // Lettuce would keep a command for the stopped node until that is back.
                if (!cluster.nodes().stream().allMatch(EmbeddedRedis::isRunning)) {
                    client.refreshPartitions();
                }
                assertThat(client.getPartitions().stream()
                                .filter(node -> !node.getSlots().isEmpty()))
                        .allMatch(node -> isRunning(node.getUri().getPort()));
                return connection.sync().incr(key);
            });
            assertThat(connection.sync().keys("*")).containsExactlyInAnyOrderElementsOf(KEYS);
        }
    }

    @Test
    void lettuceReadsFromTheReplicasOfANewCluster() {
        cluster = builder().cluster(3, 1);
        try (RedisClusterClient client = RedisClusterClient.create(RedisURI.create(cluster.uri()))) {
            StatefulRedisClusterConnection<String, String> connection = client.connect();
            connection.setReadFrom(ReadFrom.REPLICA);
            connection.sync().set("c", "1");
            eventually(() -> assertThat(connection.sync().get("c")).isEqualTo("1"));
            assertThat(Servers.count(cluster.replicasOf(cluster.masterOf("c")).get(0), "keyspace_hits"))
                    .isOne();
        }
    }

    private boolean isRunning(int port) {
        return cluster.nodes().stream().anyMatch(node -> node.port() == port && node.isRunning());
    }

    @ParameterizedTest
    @EnumSource(RedisProtocol.class)
    void jedis(RedisProtocol protocol) {
        cluster = builder().password("secret").cluster(3, 1);
        try (var jedis = jedis(
                cluster.port(),
                DefaultJedisClientConfig.builder().protocol(protocol).password("secret"))) {
            countThroughChanges(jedis::incr);
        }
    }

    private redis.clients.jedis.RedisClusterClient jedis(int port, DefaultJedisClientConfig.Builder config) {
        return redis.clients.jedis.RedisClusterClient.builder()
                .nodes(Set.of(new HostAndPort(cluster.host(), port)))
                .clientConfig(config.timeoutMillis(30_000).build())
                .maxAttempts(10)
                .maxTotalRetriesDuration(Duration.ofSeconds(30))
                .build();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    @SuppressWarnings("deprecation") // Its other way takes keys only from files.
    void jedisIsToldThePortsForTls(boolean only, @TempDir Path directory) throws Exception {
        EmbeddedRedis.Builder builder =
                Identity.SERVER.serve(directory).config("loglevel", "nothing").config("save", "");
        cluster = (only ? builder.tlsOnly() : builder).cluster(3, 1);
        try (var jedis = jedis(
                cluster.tlsPort(),
                DefaultJedisClientConfig.builder()
                        .ssl(true)
                        .sslSocketFactory(Identity.CLIENT.context().getSocketFactory()))) {
            countThroughChanges(jedis::incr);
        }
    }

    @Test
    void redisson() throws InterruptedException {
        cluster = builder().cluster(3, 1);
        Config config =
                new Config().setNettyThreads(2).setLockWatchdogTimeout(600_000).setSlavesSyncTimeout(20_000);
        config.useClusterServers()
                .addNodeAddress(cluster.uri().toString())
                .setScanInterval(100)
                .setReadMode(ReadMode.MASTER)
                .setMasterConnectionMinimumIdleSize(1)
                .setSlaveConnectionMinimumIdleSize(1)
                .setTimeout(30_000)
                .setRetryAttempts(100)
                .setRetryDelay(new ConstantDelay(Duration.ofMillis(300)));
        RedissonClient client = Redisson.create(config);
        try {
            BlockingQueue<String> heard = new LinkedBlockingQueue<>();
            client.getTopic("c").addListener(String.class, (channel, message) -> heard.add(message));
            RLock lock = client.getLock("{foo}lock");
            lock.lock();
            countThroughChanges(key -> client.getAtomicLong(key).incrementAndGet());
            assertThat(lock.isHeldByCurrentThread()).isTrue();
            lock.unlock();
            client.getTopic("c").publish("hello");
            assertThat(heard.poll(30, TimeUnit.SECONDS)).isEqualTo("hello");
        } finally {
            client.shutdown(0, 10, TimeUnit.SECONDS);
        }
    }
}
