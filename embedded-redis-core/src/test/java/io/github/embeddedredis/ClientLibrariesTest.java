package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.support.Servers;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.ScanIterator;
import io.lettuce.core.ScoredValue;
import io.lettuce.core.api.sync.RedisCommands;
import io.lettuce.core.protocol.ProtocolVersion;
import io.lettuce.core.pubsub.RedisPubSubAdapter;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;
import redis.clients.jedis.RedisProtocol;
import redis.clients.jedis.StreamEntryID;
import redis.clients.jedis.params.XReadGroupParams;
import redis.clients.jedis.resps.StreamEntry;

class ClientLibrariesTest {
    @AutoClose
    private final EmbeddedRedis redis = Servers.frozen(EmbeddedRedis.builder().password("secret"));

    @ParameterizedTest
    @EnumSource(ProtocolVersion.class)
    void lettuceWorks(ProtocolVersion protocol) {
        RedisURI uri = RedisURI.builder(RedisURI.create(redis.uri()))
                .withPassword("secret".toCharArray())
                .withDatabase(3)
                .withClientName("app")
                .build();
        try (RedisClient client = RedisClient.create(uri)) {
            client.setOptions(ClientOptions.builder().protocolVersion(protocol).build());
            RedisCommands<String, String> commands = client.connect().sync();
            IntStream.range(0, 100).forEach(i -> commands.set("k" + i, "v", io.lettuce.core.SetArgs.Builder.ex(60)));
            commands.hset("h", Map.of("a", "1", "b", "é"));
            assertThat(commands.hgetall("h")).isEqualTo(Map.of("a", "1", "b", "é"));
            assertThat(commands.incrbyfloat("f", 1.5)).isEqualTo(1.5);
            assertThat(ScanIterator.scan(commands).stream()).hasSize(102);
            assertThat(commands.configGet("hz")).containsEntry("hz", "10");
            assertThat(io.lettuce.core.models.command.CommandDetailParser.parse(commands.command()))
                    .hasSize(commands.commandCount().intValue());
            assertThat(commands.clientList())
                    .contains(
                            "name=app",
                            "db=3",
                            "lib-name=Lettuce",
                            "resp=" + protocol.name().charAt(4));
            redis.clock().advance(Duration.ofMinutes(1));
            assertThat(commands.get("k1")).isNull();
        }
    }

    @ParameterizedTest
    @EnumSource(ProtocolVersion.class)
    void lettuceBlocksSubscribesAndRunsTransactions(ProtocolVersion protocol) throws Exception {
        RedisURI uri = RedisURI.builder(RedisURI.create(redis.uri()))
                .withPassword("secret".toCharArray())
                .build();
        try (RedisClient client = RedisClient.create(uri)) {
            client.setOptions(ClientOptions.builder().protocolVersion(protocol).build());
            CompletableFuture<String> heard = new CompletableFuture<>();
            var subscriber = client.connectPubSub();
            subscriber.addListener(new RedisPubSubAdapter<>() {
                @Override
                public void message(String pattern, String channel, String message) {
                    heard.complete(channel + ":" + message);
                }
            });
            subscriber.sync().psubscribe("job*");
            var popped = client.connect().async().bzpopmin(0, "jobs");
            RedisCommands<String, String> commands = client.connect().sync();
            commands.multi();
            commands.zadd("jobs", 0.1, "first");
            commands.publish("jobs", "added");
            assertThat(commands.exec().stream()).containsExactly(1L, 1L);
            assertThat(popped.get().getValue()).isEqualTo(ScoredValue.just(0.1, "first"));
            assertThat(heard.get()).isEqualTo("jobs:added");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"RESP2", "RESP3"})
    void jedisWorks(RedisProtocol protocol) {
        DefaultJedisClientConfig config = DefaultJedisClientConfig.builder()
                .protocol(protocol)
                .password("secret")
                .database(3)
                .timeoutMillis(30_000)
                .build();
        try (Jedis jedis = new Jedis(new HostAndPort(redis.host(), redis.port()), config)) {
            try (Pipeline pipeline = jedis.pipelined()) {
                IntStream.range(0, 1000).forEach(i -> pipeline.hincrBy("h", "f" + i % 600, 1));
            }
            assertThat(jedis.hgetAll("h")).hasSize(600).containsEntry("f0", "2").containsEntry("f599", "1");
            assertThat(jedis.hrandfieldWithValues("h", 5)).hasSize(5);
            assertThat(jedis.get("nope")).isNull();
            jedis.xgroupCreate("s", "g", StreamEntryID.XGROUP_LAST_ENTRY, true);
            StreamEntryID id = jedis.xadd("s", StreamEntryID.NEW_ENTRY, Map.of("f", "v"));
            assertThat(jedis.xreadGroupAsMap(
                                    "g",
                                    "c",
                                    new XReadGroupParams(),
                                    Map.of("s", StreamEntryID.XREADGROUP_UNDELIVERED_ENTRY))
                            .get("s"))
                    .extracting(StreamEntry::getID)
                    .containsExactly(id);
            assertThat(jedis.xinfoStreamFull("s").getGroups().get(0).getPelCount())
                    .isEqualTo(1);
            assertThatThrownBy(() -> jedis.get("h")).hasMessageStartingWith("WRONGTYPE");
            assertThat(jedis.info("server")).contains("redis_version:7.4");
            assertThat(jedis.clientList()).contains("db=3", "lib-name=jedis", "resp=" + protocol.version());
        }
    }
}
