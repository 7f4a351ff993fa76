package io.github.embeddedredis;

import static io.github.embeddedredis.support.Servers.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.extension.CommandDefinition;
import io.github.embeddedredis.extension.CommandFlag;
import io.github.embeddedredis.support.Servers;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A cluster as a test uses it from Java. */
class ClusterTest {
    @AutoClose
    private final EmbeddedRedisCluster cluster =
            EmbeddedRedis.builder().config("loglevel", "nothing").cluster(3, 1);

    private final List<EmbeddedRedisServer> masters = cluster.masters();

    private void fill(int keys) {
        IntStream.range(0, keys).forEach(i -> cluster.call("SET", "key" + i, i));
    }

    private void load(String fixture) {
        cluster.load("fixture", fixture.getBytes(UTF_8));
    }

    @Test
    void theMastersShareTheSlotsAsRedisCliWouldHaveIt() {
        assertThat(IntStream.of(0, 5460, 5461, 10922, 10923, 16383)
                        .mapToObj(cluster::masterOf)
                        .map(masters::indexOf))
                .containsExactly(0, 0, 1, 1, 2, 2);
        assertThat(cluster.slotOf("{foo}é")).isEqualTo(12182);
        assertThat(cluster.replicasOf(masters.get(1)))
                .containsExactly(cluster.nodes().get(4));
        assertThat(Servers.info(cluster.nodes().get(4), "master_link_status")).isEqualTo("up");
    }

    @Test
    void badArgumentsAreRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> EmbeddedRedis.builder().cluster(0));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> EmbeddedRedis.builder().cluster(1, -1));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> EmbeddedRedis.builder().cluster(2, Integer.MAX_VALUE));
        assertThatIllegalArgumentException().isThrownBy(() -> cluster.masterOf(16384));
        assertThatIllegalArgumentException().isThrownBy(() -> cluster.moveSlot(-1, masters.get(0)));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> cluster.moveSlot(0, cluster.nodes().get(4)));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> cluster.failover(EmbeddedRedis.builder().build()));
        assertThatIllegalArgumentException().isThrownBy(() -> cluster.beginSlotMove(0, masters.get(0)));
        SlotMove move = cluster.beginSlotMove(0, masters.get(1));
        assertThatIllegalArgumentException().isThrownBy(() -> move.moveKey("foo"));
        assertThatIllegalStateException().isThrownBy(() -> cluster.moveSlot(0, masters.get(2)));
        cluster.reset();
        assertThatIllegalStateException().isThrownBy(move::finish);
        cluster.close();
        assertThatIllegalStateException().isThrownBy(() -> cluster.call("GET", "foo"));
        assertThatIllegalStateException().isThrownBy(() -> cluster.call("CONFIG", "SET", "hz", 5));
    }

    @Test
    void aCallGoesToItsSlot() {
        cluster.call("MSET", "foo", 1, "{foo}2", 2);
        assertThat(masters.get(2).call("GET", "foo").asLong()).isOne();
        assertThat(cluster.call("EVAL", "return redis.call('get', KEYS[1])", 1, "{foo}2")
                        .asLong())
                .isEqualTo(2);
        assertThat(cluster.call("CLUSTER", "COUNTKEYSINSLOT", 12182).asLong()).isEqualTo(2);
        assertThatThrownBy(() -> cluster.call("MGET", "foo", "bar")).hasMessageStartingWith("CROSSSLOT");
        assertThatThrownBy(() -> cluster.call("GET")).hasMessageContaining("wrong number of arguments");
        assertThatThrownBy(() -> cluster.call("NOTHING")).hasMessageContaining("unknown command");
        assertThatThrownBy(() -> cluster.call("EVAL", "redis.call('incr', KEYS[1]) return {err='MOVED 1 x'}", 1, "foo"))
                .hasMessage("MOVED 1 x");
        assertThat(cluster.call("GET", "foo").asLong()).isEqualTo(2);
    }

    @Test
    void commandsWithoutKeysCoverTheCluster() {
        assertThat(cluster.call("RANDOMKEY").isNull()).isTrue();
        fill(100);
        assertThat(masters)
                .allSatisfy(master -> assertThat(master.call("DBSIZE").asLong()).isBetween(1L, 99L));
        assertThat(cluster.call("DBSIZE").asLong()).isEqualTo(100);
        List<Reply> scanned = new ArrayList<>();
        String cursor = "0";
        do {
            List<Reply> page = cluster.call("SCAN", cursor, "COUNT", 7).asList();
            cursor = page.get(0).asString();
            scanned.addAll(page.get(1).asList());
        } while (!cursor.equals("0"));
        assertThat(scanned)
                .hasSize(100)
                .containsAll(cluster.call("KEYS", "*").asList())
                .contains(cluster.call("RANDOMKEY"));
        assertThatThrownBy(() -> cluster.call("SCAN", 3L << 32)).hasMessage("ERR invalid cursor");

        String sha = cluster.call("SCRIPT", "LOAD", "return 1").asString();
        cluster.call("CONFIG", "SET", "hz", 20);
        cluster.call("FUNCTION", "LOAD", "#!lua name=l\nredis.register_function('f', function() return 7 end)");
        assertThat(cluster.nodes()).allSatisfy(node -> {
            assertThat(node.call("SCRIPT", "EXISTS", sha)).hasToString("[1]");
            assertThat(Servers.count(node, "configured_hz")).isEqualTo(20);
        });
        assertThat(masters)
                .allSatisfy(master ->
                        assertThat(master.call("FCALL", "f", 0).asLong()).isEqualTo(7));
        masters.get(1).call("SCRIPT", "FLUSH");
        assertThat(cluster.call("SCRIPT", "EXISTS", sha)).hasToString("[0]");
        assertThat(cluster.call("WAIT", 1, 0).asLong()).isOne();
        assertThat(cluster.call("FLUSHALL").asString()).isEqualTo("OK");
        assertThat(cluster.call("DBSIZE").asLong()).isZero();
        assertThatThrownBy(() -> cluster.call("SHUTDOWN")).hasMessageContaining("one node");
    }

    @Test
    void aTransactionFindsItsNode() {
        cluster.call("MULTI");
        cluster.call("PING");
        cluster.call("INCR", "foo");
        cluster.moveSlot(12182, masters.get(1));
        cluster.call("INCR", "foo");
        cluster.beginSlotMove(12182, masters.get(0)).moveKey("foo");
        assertThat(cluster.call("EXEC")).hasToString("[PONG, 1, 2]");
        assertThat(cluster.call("DBSIZE").asLong()).isOne();

        cluster.reset();
        cluster.call("WATCH", "foo");
        cluster.call("SET", "bar", 1);
        cluster.call("SET", "foo", 5);
        cluster.call("MULTI");
        cluster.call("INCR", "foo");
        assertThat(cluster.call("EXEC").isNull()).isTrue();

        cluster.call("MULTI");
        cluster.call("INCR", "foo");
        assertThatThrownBy(() -> cluster.call("INCR", "bar")).hasMessageStartingWith("MOVED");
        assertThatThrownBy(() -> cluster.call("EXEC")).hasMessageStartingWith("EXECABORT");
        assertThat(cluster.call("GET", "foo").asLong()).isEqualTo(5);
    }

    @Test
    void aBlockedCallFollowsItsSlot() {
        CompletableFuture<Reply> popped = CompletableFuture.supplyAsync(() -> cluster.call("BLPOP", "foo", 0));
        eventually(() ->
                assertThat(Servers.count(masters.get(2), "blocked_clients")).isOne());
        cluster.moveSlot(12182, masters.get(0));
        eventually(() ->
                assertThat(Servers.count(masters.get(0), "blocked_clients")).isOne());
        cluster.failover(masters.get(0));
        cluster.call("RPUSH", "foo", "x");
        assertThat(popped.join()).hasToString("[foo, x]");
    }

    @Test
    void aFixtureIsLoadedEverywhereOrNowhere() {
        load("SET foo 1\nSET bar 2\nMULTI\nINCR c\nEXEC\nBLPOP nothing 0\nSCRIPT LOAD \"return 1\"");
        assertThat(cluster.call("DBSIZE").asLong()).isEqualTo(3);
        assertThatThrownBy(() -> load("FLUSHALL\nSET foo 9\nMSET a 1 b 2"))
                .isInstanceOf(FixtureException.class)
                .hasMessageContainingAll("3", "CROSSSLOT");
        assertThat(Stream.of("foo", "bar", "c")
                        .map(key -> cluster.call("GET", key).asLong()))
                .containsExactly(1L, 2L, 1L);
    }

    @Test
    void anRdbFileIsDealtOut(@TempDir Path directory) {
        try (EmbeddedRedis single = EmbeddedRedis.builder().dir(directory).start()) {
            IntStream.range(0, 50).forEach(i -> single.call("SET", "{foo}" + i, i));
            single.call("MSET", "bar", 1, "c", 2);
            single.call("SAVE");
            cluster.call("SET", "{foo}1", "old");
            cluster.beginSlotMove(12182, masters.get(0));
            cluster.load(directory.resolve("dump.rdb"));
            assertThat(masters.stream().map(master -> master.call("DBSIZE").asLong()))
                    .containsExactly(50L, 1L, 1L);
            IntStream.range(0, 50)
                    .forEach(i -> assertThat(cluster.call("GET", "{foo}" + i).asLong())
                            .isEqualTo(i));

            single.call("SELECT", 1);
            single.call("SET", "k", 1);
        }
        cluster.reset();
        assertThatThrownBy(() -> cluster.load(directory.resolve("dump.rdb"))).isInstanceOf(FixtureException.class);
        assertThat(cluster.call("DBSIZE").asLong()).isZero();
    }

    @Test
    void keysFromFilesGoToTheirMasters(@TempDir Path directory) {
        EmbeddedRedis.Builder builder = EmbeddedRedis.builder().dir(directory).config("loglevel", "nothing");
        try (EmbeddedRedis single = builder.start()) {
            single.call("MSET", "foo", 1, "bar", 2, "c", 3);
        }
        for (int run = 0; run < 2; run++) {
            try (EmbeddedRedisCluster saved = builder.cluster(3, 1)) {
                assertThat(saved.masters().stream()
                                .map(master -> master.call("KEYS", "*").toString()))
                        .containsExactly("[bar]", "[c]", "[foo]");
                saved.moveSlot(12182, saved.failover(saved.masters().get(0)));
                assertThat(saved.call("INCR", "foo").asLong()).isEqualTo(run + 2);
            }
        }
    }

    @Test
    void aSlotMovesHalfWayAndThenWhole() {
        cluster.clock().freeze();
        cluster.call("SET", "foo", 1, "EX", 100);
        cluster.call("HSET", "{foo}h", "f", "v");
        cluster.call("HEXPIRE", "{foo}h", 50, "FIELDS", 1, "f");
        SlotMove move = cluster.beginSlotMove(12182, masters.get(0));
        assertThat(move.moveKey("foo")).isTrue();
        assertThat(move.moveKey("foo")).isFalse();
        assertThatThrownBy(() -> masters.get(2).call("GET", "foo"))
                .hasMessage("ASK 12182 127.0.0.1:" + masters.get(0).port());
        assertThat(cluster.call("TTL", "foo").asLong()).isEqualTo(100);
        assertThat(cluster.masterOf("foo")).isSameAs(masters.get(2));

        move.finish();
        move.finish();
        assertThat(masters.get(0).call("HTTL", "{foo}h", "FIELDS", 1, "f")).hasToString("[50]");
        eventually(() -> assertThat(
                        cluster.nodes().stream().map(node -> node.call("DBSIZE").asLong()))
                .containsExactly(2L, 0L, 0L, 2L, 0L, 0L));
    }

    @Test
    void aKeyThatTheTargetRefusesStaysWhereItIs() {
        cluster.call("SET", "foo", 1);
        masters.get(0).call("CONFIG", "SET", "maxmemory", 1);
        assertThatIllegalStateException()
                .isThrownBy(() -> cluster.moveSlot(12182, masters.get(0)))
                .withMessageContaining("OOM");
        assertThat(cluster.call("GET", "foo").asLong()).isOne();
        masters.get(0).call("CONFIG", "SET", "maxmemory", 0);
        cluster.moveSlot(12182, masters.get(0));
        assertThat(masters.get(0).call("GET", "foo").asLong()).isOne();
    }

    @Test
    void aSnapshotOutlastsMovesAndFailovers() {
        fill(50);
        cluster.call("SET", "foo", 1);
        cluster.moveSlot(12182, masters.get(1));
        Snapshot snapshot = cluster.snapshot();
        cluster.moveSlot(12182, masters.get(0));
        EmbeddedRedisServer promoted = cluster.failover(masters.get(1));
        cluster.call("DEL", "foo");

        cluster.restore(snapshot);
        assertThat(promoted.call("GET", "foo").asLong()).isOne();
        assertThat(cluster.call("DBSIZE").asLong()).isEqualTo(51);
        promoted.stop();
        assertThat(masters.get(1).call("GET", "foo").asLong()).isOne();

        cluster.reset();
        assertThat(cluster.masterOf("foo")).isSameAs(masters.get(2));
        assertThat(cluster.call("DBSIZE").asLong()).isZero();
    }

    @Test
    void addedCommandsAreRoutedByTheirKeys() {
        cluster.extensions()
                .command(
                        CommandDefinition.named("twice").arity(2).keys(1, 1, 1).flags(CommandFlag.WRITE),
                        invocation -> invocation.call("INCRBY", invocation.string(1), 2));
        assertThat(cluster.call("TWICE", "foo").asLong()).isEqualTo(2);
        assertThatThrownBy(() -> masters.get(0).call("TWICE", "foo")).hasMessageStartingWith("MOVED");
    }
}
