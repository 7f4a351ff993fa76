package io.github.embeddedredis;

import static io.github.embeddedredis.support.Aofs.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.support.Aofs;
import io.github.embeddedredis.support.RealRedis;
import io.github.embeddedredis.support.Restartable;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import io.lettuce.core.RedisClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;

/** What {@code redis-version} does beyond the replies in {@code cases/pin-*.cases}. */
class VersionPinTest {
    // Jedis gives up after two seconds by default.
    private static final int PATIENCE_MILLIS = 30_000;
    private static final String[] LATER_WRITES = {
        "HSETEX h EX 1000 FIELDS 1 f v", "JSON.SET j $ [1]", "JSON.ARRAPPEND j $ 2",
        "XADD s 1-* f v", "XGROUP CREATE s g 0 ENTRIESREAD 0", "XREADGROUP GROUP g c STREAMS s >",
        "XSETID s 5-5 ENTRIESADDED 7", "SET k v", "EXPIRE k 1000 NX"
    };

    private static EmbeddedRedis.Builder pinned(String version) {
        return EmbeddedRedis.builder().redisVersion(version);
    }

    private static List<String> names(Reply list) {
        return list.asList().stream().map(Reply::asString).toList();
    }

    @ParameterizedTest
    @CsvSource({"6.2, 6.2.16", "7.0, 7.0.15", "7.2, 7.2.6", "7.4, 7.4.1", "'', 7.4.1"})
    void clientsConnectAndAreToldTheVersion(String version, String release) throws IOException {
        try (EmbeddedRedis redis = pinned(version).start();
                Wire wire = new Wire(redis.port());
                Jedis jedis = new Jedis(redis.uri(), PATIENCE_MILLIS);
                RedisClient lettuce = RedisClient.create(redis.uri().toString())) {
            assertThat(wire.call("HELLO", "3")).contains("version\r\n$" + release.length() + "\r\n" + release + "\r\n");
            assertThat(jedis.info("server")).contains("redis_version:" + release + "\r\n");
            assertThat(lettuce.connect().sync().command())
                    .hasSize((int) redis.call("COMMAND", "COUNT").asLong());
        }
    }

    @Test
    void itIsSetInAFileAndFixedAtTheStart(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("redis.conf"), "redis-version 7.0\n");
        try (EmbeddedRedis redis =
                Restartable.of(EmbeddedRedis.builder().configFile(file)).start()) {
            assertThatThrownBy(() -> redis.call("CONFIG", "SET", "redis-version", "7.4"))
                    .hasMessageContaining("immutable");
            assertThat(redis.call("CONFIG", "GET", "*").asMap()).doesNotContainKey("redis-version");
            redis.restart();
            assertThatThrownBy(() -> redis.call("WAITAOF", 0, 0, 0)).hasMessageContaining("unknown command");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"6", "7.1", "7.0.15", "8.0", "latest"})
    void anotherVersionIsRefusedWithTheChoices(String version) {
        assertThatThrownBy(() -> pinned(version))
                .isInstanceOf(InvalidConfigException.class)
                .hasMessageContainingAll("redis-version", "6.2, 7.0, 7.2, 7.4");
    }

    @Test
    void laterCommandsAreMissingFromEveryListing() {
        try (EmbeddedRedis old = pinned("7.0").start();
                EmbeddedRedis free = EmbeddedRedis.start()) {
            for (String listing : List.of("COMMAND LIST", "COMMAND", "COMMAND DOCS", "ACL CAT slow")) {
                assertThat(run(free, listing).toString())
                        .as(listing)
                        .contains("waitaof", "client|setinfo", "msetex", "json.get");
                assertThat(run(old, listing).toString())
                        .as(listing)
                        .contains("lmpop", "client|no-evict")
                        .doesNotContain("waitaof", "client|setinfo", "msetex", "json.");
            }
            assertThat(names(old.call("CLIENT", "HELP"))).contains("NO-EVICT").doesNotContain("SETINFO");
        }
    }

    @Test
    @EnabledIfSystemProperty(named = RealRedis.PROPERTY, matches = ".+")
    void theCommandsAreExactlyThoseOfTheRealRedis(@TempDir Path folder) throws IOException {
        try (RealRedis real = new RealRedis(folder);
                Jedis theirs = new Jedis("127.0.0.1", real.port(), PATIENCE_MILLIS);
                EmbeddedRedis redis = pinned(
                                theirs.info("server").split("redis_version:")[1].substring(0, 3))
                        .start()) {
            assertThat(names(redis.call("COMMAND", "LIST"))).containsExactlyInAnyOrderElementsOf(theirs.commandList());
            assertThat(redis.call("COMMAND", "COUNT").asLong()).isEqualTo(theirs.commandCount());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"SET marker 1", "BGREWRITEAOF"})
    void filesLoseNothing(String last, @TempDir Path folder) {
        String digest;
        try (EmbeddedRedis redis = Aofs.builder(folder).start()) {
            run(redis, LATER_WRITES);
            redis.call("FUNCTION", "LOAD", "#!lua name=kept\nredis.register_function('f', function() end)");
            run(redis, last);
            Servers.eventually(() ->
                    assertThat(Servers.count(redis, "aof_rewrite_in_progress")).isZero());
            digest = redis.call("DEBUG", "DIGEST").asString();
        }
        try (EmbeddedRedis redis = Aofs.builder(folder).redisVersion("6.2").start()) {
            assertHoldsLaterWrites(redis, digest);
            assertThat(Servers.count(redis, "number_of_functions")).isOne();
        }
    }

    @Test
    void aMastersStreamLosesNothing() {
        try (EmbeddedRedis master = EmbeddedRedis.builder()
                        .config("enable-debug-command", "yes")
                        .start();
                EmbeddedRedis replica =
                        pinned("6.2").config("enable-debug-command", "yes").start()) {
            replica.call("REPLICAOF", master.host(), master.port());
            Servers.eventually(() ->
                    assertThat(Servers.info(replica, "master_link_status")).isEqualTo("up"));
            run(master, LATER_WRITES);
            assertThat(master.call("WAIT", 1, 10_000).asLong()).isOne();
            assertHoldsLaterWrites(replica, master.call("DEBUG", "DIGEST").asString());
        }
    }

    private static void assertHoldsLaterWrites(EmbeddedRedis redis, String digest) {
        assertThat(redis.call("DEBUG", "DIGEST").asString()).isEqualTo(digest);
        assertThat(redis.call("OBJECT", "ENCODING", "h").asString()).isEqualTo("listpackex");
        assertThat(redis.call("TTL", "k").asLong()).isPositive();
        assertThat(redis.call("XINFO", "STREAM", "s").toString()).contains("5-5");
        assertThat(redis.call("XINFO", "GROUPS", "s").toString()).contains("1-0");
    }

    @Test
    void topologiesWorkUnderTheOldestPin() {
        try (EmbeddedRedisSentinel sentinel = pinned("6.2").sentinel(1);
                EmbeddedRedisCluster cluster = pinned("6.2").cluster(2, 1)) {
            sentinel.call("SET", "k", "v");
            sentinel.awaitReplicas();
            assertThat(sentinel.failover().call("GET", "k").asString()).isEqualTo("v");

            cluster.call("SET", "k", "v");
            EmbeddedRedisServer target = cluster.masters()
                    .get(cluster.masterOf("k") == cluster.masters().get(0) ? 1 : 0);
            cluster.moveSlot(cluster.slotOf("k"), target);
            assertThat(target.call("GET", "k").asString()).isEqualTo("v");
            assertThatThrownBy(() -> cluster.call("CLUSTER", "SHARDS")).hasMessageContaining("Unknown subcommand");
            assertThatThrownBy(() -> cluster.call("LMPOP", 1, "k", "LEFT"))
                    .hasMessageContaining("unknown command `LMPOP`");
            assertThat(Stream.concat(sentinel.nodes().stream(), sentinel.sentinels().stream()))
                    .allSatisfy(node ->
                            assertThat(Servers.info(node, "redis_version")).isEqualTo("6.2.16"));
        }
    }

    @Test
    void theLogSaysOnceWhichPartOfRedisIsNotIncluded() throws IOException {
        List<String> lines = new CopyOnWriteArrayList<>();
        Logger logger = Logger.getLogger("io.github.embeddedredis");
        Handler handler = new Handler() {
            @Override
            public void publish(LogRecord line) {
                lines.add(line.getMessage());
            }

            @Override
            public void flush() {}

            @Override
            public void close() {}
        };
        logger.addHandler(handler);
        try (EmbeddedRedis redis = EmbeddedRedis.start();
                Wire wire = new Wire(redis.port())) {
            for (String command :
                    List.of("FT.SEARCH", "ft.create", "BF.ADD", "TOPK.ADD", "VADD", "VSIM", "NO.SUCH", "VNOSUCH")) {
                assertThat(wire.call(command, "k"))
                        .isEqualTo("-ERR unknown command '" + command + "', with args beginning with: 'k' \r\n");
            }
            assertThat(wire.call("EVAL", "return redis.call('TS.ADD', 'k')", "0"))
                    .contains("Unknown Redis command");
        } finally {
            logger.removeHandler(handler);
        }
        assertThat(lines)
                .filteredOn(line -> line.contains("this part of Redis is not included"))
                .extracting(line -> line.substring(0, line.indexOf(" (")))
                .containsExactly("Search", "Probabilistic types", "Vector sets", "Time series");
    }
}
