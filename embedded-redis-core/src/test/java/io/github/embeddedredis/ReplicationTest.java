package io.github.embeddedredis;

import static io.github.embeddedredis.support.Replicating.ask;
import static io.github.embeddedredis.support.Replicating.awaitEqual;
import static io.github.embeddedredis.support.Replicating.awaitInfo;
import static io.github.embeddedredis.support.Replicating.follow;
import static io.github.embeddedredis.support.Replicating.node;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.embeddedredis.support.EveryEncoding;
import io.github.embeddedredis.support.Identity;
import io.github.embeddedredis.support.Restartable;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import io.github.embeddedredis.support.WriteLoad;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A master and its replicas while nothing fails. */
class ReplicationTest {
    private static final String READONLY = "-READONLY You can't write against a read only replica.";

    @AutoClose
    private final EmbeddedRedisServer master = Restartable.of(node()).start();

    @AutoClose
    private final EmbeddedRedisServer replica = Restartable.of(node()).start();

    private void link() throws IOException {
        follow(replica.port(), master.port());
    }

    private void settle() {
        awaitEqual(master.port(), replica.port());
    }

    @Test
    void aReplicaGetsEveryTypeAndLosesWhatItHad() throws IOException {
        EveryEncoding.fill(master);
        replica.call("SET", "own", "1");
        replica.call("FUNCTION", "LOAD", "#!lua name=own\nredis.register_function('own', function() return 1 end)");
        link();
        settle();
        assertThat(replica.call("EXISTS", "own").asLong()).isZero();
        assertThat(ask(replica.port(), "FUNCTION", "LIST"))
                .isEqualTo(ask(master.port(), "FUNCTION", "LIST"))
                .contains("lib");
        assertThat(Servers.count(replica, "used_memory_dataset"))
                .isCloseTo(Servers.count(master, "used_memory_dataset"), withinPercentage(25));
    }

    @Test
    void theBacklogsSpareBlockCausesNoEviction() throws IOException {
        master.call("CONFIG", "SET", "repl-backlog-size", "16kb", "maxmemory-policy", "allkeys-random");
        link();
        settle();
        String value = "x".repeat(100);
        for (int i = 0; i < 1000; i++) {
            master.call("SET", "k", value);
            if (i % 100 == 0) {
                settle();
                assertThat(Servers.count(master, "mem_total_replication_buffers")
                                - Servers.count(master, "mem_not_counted_for_evict"))
                        .isLessThanOrEqualTo(16 * 1024);
            }
        }
        master.call("CONFIG", "SET", "maxmemory", Servers.count(master, "used_memory") + 8 * 1024);
        for (int i = 0; i < 1000; i++) {
            master.call("SET", "k", value);
        }
        assertThat(Servers.count(master, "evicted_keys")).isZero();
    }

    @Test
    void editsOfADocumentReachTheReplica() throws IOException {
        link();
        settle();
        master.call("JSON.SET", "d", "$", "{\"n\":1,\"l\":[1,2]}");
        master.call("EVAL", "redis.call('JSON.NUMINCRBY', 'd', '$..*', 0.5)", 0);
        master.call("JSON.ARRPOP", "d", "$.l", 0);
        settle();

        assertThat(replica.call("JSON.GET", "d").asString()).isEqualTo("{\"n\":1.5,\"l\":[2.5]}");
    }

    @Test
    void aChainJoinedUnderWritesEndsEqual() throws IOException {
        master.call("DEBUG", "POPULATE", 20_000);
        try (EmbeddedRedis last = node().start()) {
            try (WriteLoad load = new WriteLoad(master.port(), 1)) {
                load.awaitMore(200);
                link();
                load.awaitMore(200);
                follow(last.port(), replica.port());
                load.awaitMore(1000);
            }
            settle();
            awaitEqual(master.port(), last.port());
            assertThat(Servers.count(last, "unexpected_error_replies")).isZero();
        }
    }

    @Test
    void theLastOfAChainStartsInTheStreamsDatabase() throws IOException {
        link();
        master.call("SELECT", 5);
        master.call("SET", "before", 1);
        settle();
        try (EmbeddedRedis last = node().start()) {
            follow(last.port(), replica.port());
            master.call("SET", "after", 1);
            awaitEqual(master.port(), last.port());
        }
    }

    @Test
    void aReplicaRefusesWritesInEveryForm() throws IOException {
        link();
        try (Wire wire = new Wire(replica.port())) {
            assertThat(wire.call("SET", "k", "v")).startsWith(READONLY);
            assertThat(wire.call("EVAL", "return redis.call('set', 'k', 'v')", "0"))
                    .startsWith(READONLY);
            assertThat(wire.call("EVAL", "#!lua\nreturn 1", "0")).startsWith(READONLY);
            assertThat(wire.call("EVAL", "#!lua flags=no-writes\nreturn 1", "0"))
                    .isEqualTo(":1\r\n");
            assertThat(wire.call("HELLO")).contains("replica");
            wire.call("REPLICAOF", "NO", "ONE");
            wire.call("MULTI");
            wire.call("SET", "k", "v");
            link();
            assertThat(wire.call("EXEC")).startsWith("-EXECABORT Transaction discarded because of: READONLY");
        }
        assertThatThrownBy(() -> replica.call("DEL", "k")).hasMessageStartingWith("READONLY");
    }

    @Test
    void aKeyIsHiddenOnTheReplicaUntilTheMasterRemovesIt() throws IOException {
        link();
        master.call("SET", "k", 1, "EX", 100);
        master.call("HSET", "h", "f", 1, "g", 2);
        master.call("HEXPIRE", "h", 100, "FIELDS", 1, "f");
        settle();
        replica.clock().advance(Duration.ofHours(1));
        assertThat(replica.call("GET", "k").isNull()).isTrue();
        assertThat(replica.call("HGET", "h", "f").isNull()).isTrue();
        assertThat(replica.call("HGETALL", "h").asMap()).containsOnlyKeys("g");
        assertThat(replica.call("DBSIZE").asLong()).isEqualTo(2);

        master.call("INCR", "k");
        master.call("PERSIST", "k");
        master.call("HINCRBY", "h", "f", 1);
        master.call("HPERSIST", "h", "FIELDS", 1, "f");
        master.call("SET", "short", 1, "EX", 100);
        master.call("WAIT", 1, 0);
        assertThat(replica.call("GET", "k").asString()).isEqualTo("2");
        assertThat(replica.call("HGET", "h", "f").asString()).isEqualTo("2");
        assertThat(replica.call("DBSIZE").asLong()).isEqualTo(3);
        master.clock().advance(Duration.ofHours(1));
        settle();
        assertThat(replica.call("DBSIZE").asLong()).isEqualTo(2);
        assertThat(Servers.count(master, "sync_full") + Servers.count(master, "sync_partial_ok"))
                .isOne();
    }

    @Test
    void keysThatAScanFindsExpiredAreDeletedOneByOne() throws IOException {
        master.call("DEBUG", "SET-ACTIVE-EXPIRE", 0);
        master.call("SET", "a", 1, "PX", 1);
        master.call("SET", "b", 1, "PX", 1);
        link();
        Servers.eventually(() ->
                assertThat(master.call("SCAN", 0).asList().get(1).asList()).isEmpty());
        settle();
        assertThat(ask(replica.port(), "INFO", "commandstats"))
                .contains("cmdstat_del:calls=2")
                .doesNotContain("cmdstat_multi");
    }

    @Test
    void aWritableReplicaExpiresItsOwnKeys() throws IOException {
        link();
        replica.call("CONFIG", "SET", "replica-read-only", "no");
        replica.call("SET", "own", 1, "EX", 100);
        replica.clock().advance(Duration.ofHours(1));
        Servers.eventually(() -> assertThat(replica.call("DBSIZE").asLong()).isZero());
    }

    @Test
    void aReplicaEvictsOnlyWhenItIsToldTo() throws IOException {
        replica.call("CONFIG", "SET", "maxmemory", "300kb", "maxmemory-policy", "allkeys-random");
        link();
        master.call("DEBUG", "POPULATE", 10_000);
        settle();
        replica.call("CONFIG", "SET", "replica-ignore-maxmemory", "no");
        assertThat(replica.call("DBSIZE").asLong()).isLessThan(10_000);
    }

    @Test
    void messagesAndNotificationsReachTheReplicasSubscribers() throws IOException {
        link();
        replica.call("CONFIG", "SET", "notify-keyspace-events", "E$");
        try (Wire wire = new Wire(replica.port())) {
            wire.call("PSUBSCRIBE", "*");
            master.call("PUBLISH", "c", "m");
            master.call("SET", "k", "v");
            assertThat(wire.read()).isEqualTo(Wire.encode("pmessage", "*", "c", "m"));
            assertThat(wire.read()).isEqualTo(Wire.encode("pmessage", "*", "__keyevent@0__:set", "k"));
        }
    }

    @Test
    void waitCountsTheReplicasThatHaveTheClientsOwnWrite() throws IOException {
        link();
        master.clock().freeze();
        try (Wire early = new Wire(master.port());
                Wire late = new Wire(master.port())) {
            early.call("SET", "a", "1");
            assertThat(early.call("WAIT", "1", "0")).isEqualTo(":1\r\n");
            try (Fault hang = replica.faults().hang()) {
                late.call("SET", "b", "1");
                late.send("WAIT", "1", "1000");
                assertThat(early.call("WAIT", "1", "0")).isEqualTo(":1\r\n");
                awaitInfo(master.port(), "blocked_clients", "1");
                master.clock().advance(Duration.ofSeconds(2));
                assertThat(late.read()).isEqualTo(":0\r\n");
            }
            assertThat(late.call("WAIT", "1", "0")).isEqualTo(":1\r\n");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"always", "everysec"})
    void waitaofMeansThatTheReplicasFilesHaveTheWrite(String policy, @TempDir Path folder) throws IOException {
        master.call("SET", "old", 1);
        EmbeddedRedis.Builder builder = node().dir(folder)
                .config("save", "")
                .config("appendonly", "yes")
                .config("appendfsync", policy);
        try (EmbeddedRedis durable = builder.start()) {
            durable.call("SET", "own", 1);
            link();
            follow(durable.port(), master.port());
            master.call("SET", "new", 1);
            assertThat(master.call("WAITAOF", 0, 1, 0).asList())
                    .map(Reply::asLong)
                    .containsExactly(0L, 1L);
        }
        try (EmbeddedRedis reloaded = builder.start()) {
            assertThat(reloaded.call("KEYS", "*").asList())
                    .map(Reply::asString)
                    .containsExactlyInAnyOrder("old", "new");
        }
    }

    @Test
    void writesNeedTheirReplicas() throws IOException {
        master.call("CONFIG", "SET", "min-replicas-to-write", 1);
        assertThat(ask(master.port(), "SET", "k", "v")).isEqualTo("-NOREPLICAS Not enough good replicas to write.\r\n");
        assertThat(ask(master.port(), "EVAL", "redis.call('del', 'k')", "0")).startsWith("-NOREPLICAS");
        link();
        assertThat(ask(master.port(), "SET", "k", "v")).isEqualTo("+OK\r\n");
    }

    @Test
    void aReplicaLogsInAsAUserWithOnlyWhatItNeeds() throws IOException {
        master.call("SET", "k", "v");
        master.call("ACL", "SETUSER", "copier", "on", ">secret", "+psync", "+replconf", "+ping");
        master.call("ACL", "SETUSER", "default", "off");
        replica.call("ACL", "SETUSER", "default", "-@write");
        replica.call("CONFIG", "SET", "masteruser", "copier", "masterauth", "wrong");
        replica.call("REPLICAOF", "localhost", master.port());
        Servers.eventually(() ->
                assertThat(Servers.count(master, "acl_access_denied_auth")).isPositive());
        assertThat(replica.call("DBSIZE").asLong()).isZero();
        replica.call("CONFIG", "SET", "masterauth", "secret");
        awaitInfo(replica.port(), "master_link_status", "up");
        master.call("APPEND", "k", "w");
        master.call("WAIT", 1, 0);
        assertThat(replica.call("GET", "k").asString()).isEqualTo("vw");
    }

    @Test
    void theLinkCanBeTls(@TempDir Path folder) throws IOException {
        EmbeddedRedis.Builder builder = Identity.SERVER
                .serve(folder)
                .tlsOnly()
                .config("tls-replication", "yes")
                .config("save", "");
        try (EmbeddedRedis secure = builder.start()) {
            secure.call("SETRANGE", "large", 3_000_000, "x");
            try (EmbeddedRedis copy =
                    builder.config("replicaof", "127.0.0.1 " + secure.port()).start()) {
                secure.call("WAIT", 1, 0);
                secure.call("APPEND", "large", "y".repeat(1_000_000));
                secure.call("WAIT", 1, 0);
                assertThat(copy.call("STRLEN", "large").asLong()).isEqualTo(4_000_001);
                assertThat(Servers.info(secure, "slave0")).contains("port=" + copy.tlsPort());
            }
        }
    }

    @Test
    void failoverSwapsTheRolesWithoutASnapshotOrALostWrite() throws Exception {
        link();
        long confirmed = 0;
        try (Wire wire = new Wire(master.port())) {
            String reply = wire.call("INCR", "n");
            for (; reply.startsWith(":"); reply = wire.call("INCR", "n")) {
                if (++confirmed == 100) {
                    master.call("FAILOVER");
                }
            }
            assertThat(reply).startsWith(READONLY);
        }
        awaitEqual(replica.port(), master.port());
        assertThat(replica.call("INCR", "n").asLong()).isEqualTo(confirmed + 1);
        assertThat(Servers.count(replica, "sync_full")).isZero();
    }

    @Test
    void anAbortedFailoverLetsTheHeldWritesGoOn() throws IOException {
        link();
        try (Fault hang = replica.faults().hang();
                Wire wire = new Wire(master.port())) {
            master.call("SET", "k", 1);
            master.call("FAILOVER");
            wire.send("INCR", "k");
            master.call("CLIENT", "UNPAUSE");
            awaitInfo(master.port(), "blocked_clients", "1");
            master.call("FAILOVER", "ABORT");
            assertThat(wire.read()).isEqualTo(":2\r\n");
        }
    }

    @Test
    void shutdownWaitsForALaggingReplicaAndCanBeAborted() throws IOException {
        link();
        master.call("CONFIG", "SET", "shutdown-timeout", 1000);
        try (Wire wire = new Wire(master.port())) {
            try (Fault hang = replica.faults().hang()) {
                master.call("SETRANGE", "k", 1000, "x");
                wire.send("SHUTDOWN");
                awaitInfo(master.port(), "blocked_clients", "1");
                master.call("SHUTDOWN", "ABORT");
                assertThat(wire.read()).isEqualTo("-ERR Errors trying to SHUTDOWN. Check logs.\r\n");
                wire.send("SHUTDOWN");
                awaitInfo(master.port(), "blocked_clients", "1");
            }
            assertThat(wire.isClosedByServer()).isTrue();
        }
        assertThat(replica.call("STRLEN", "k").asLong()).isEqualTo(1001);
    }

    @Test
    void becomingAReplicaEndsTheWaits() throws IOException {
        try (Wire wire = new Wire(replica.port())) {
            wire.send("BLPOP", "q", "0");
            awaitInfo(replica.port(), "blocked_clients", "1");
            link();
            assertThat(wire.read()).startsWith("-UNBLOCKED force unblock");
            assertThat(wire.isClosedByServer()).isTrue();
        }
    }

    @Test
    void replicasFollowWhatATestDoesToTheData() throws IOException {
        master.call("SET", "k", 1);
        Snapshot snapshot = master.snapshot();
        link();
        master.reset();
        settle();
        assertThat(Servers.count(master, "sync_full")).isOne();
        master.restore(snapshot);
        settle();
        assertThatThrownBy(() -> master.load("bad", "SET a 1\nNOSUCH".getBytes(StandardCharsets.UTF_8)))
                .isInstanceOf(FixtureException.class);
        settle();
        replica.reset();
        settle();
        replica.restart();
        settle();
        assertThat(replica.call("KEYS", "*").asList()).map(Reply::asString).containsExactly("k");
        master.restart(false);
        settle();
        assertThat(replica.call("DBSIZE").asLong()).isZero();
    }

    @Test
    void aSaveAfterASnapshotFromTheMasterIsWhole(@TempDir Path folder) throws IOException {
        master.call("DEBUG", "POPULATE", 1000);
        try (EmbeddedRedis saving = node().dir(folder)
                .config("save", "")
                .config("rdb-key-save-delay", "1000000")
                .start()) {
            saving.call("DEBUG", "POPULATE", 100, "own");
            saving.call("BGSAVE");
            follow(saving.port(), master.port());
            saving.call("CONFIG", "SET", "rdb-key-save-delay", 0);
            saving.call("BGSAVE");
            awaitInfo(saving.port(), "rdb_bgsave_in_progress", "0");
        }
        try (EmbeddedRedis reloaded = node().dir(folder).start()) {
            assertThat(ask(reloaded.port(), "DEBUG", "DIGEST")).isEqualTo(ask(master.port(), "DEBUG", "DIGEST"));
        }
    }

    @Test
    void theMastersAddressIsKeptInTheFileAsText(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("redis.conf"), "slaveof 127.0.0.1 " + master.port() + "\n");
        try (EmbeddedRedis redis = node().configFile(file).start()) {
            awaitEqual(master.port(), redis.port());
            assertThat(ask(redis.port(), "REPLICAOF", "x\nrequirepass y", "1"))
                    .isEqualTo("-ERR Invalid master host\r\n");
            redis.call("CONFIG", "REWRITE");
            assertThat(file).content().startsWith("replicaof 127.0.0.1 " + master.port() + "\n");
            redis.call("REPLICAOF", "no", "one");
            redis.call("CONFIG", "REWRITE");
            assertThat(file).content().doesNotContain("replicaof", "slaveof");
        }
        assertThatThrownBy(() -> node().config("replicaof", "127.0.0.1 port"))
                .hasMessageContaining("Invalid master port");
    }
}
