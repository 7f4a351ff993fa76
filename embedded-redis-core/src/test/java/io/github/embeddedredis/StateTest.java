package io.github.embeddedredis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.support.Restartable;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Snapshots, resets and restarts. */
class StateTest {
    private static final String EVERY_TYPE = """
            SET text v EX 100
            APPEND edited abc
            RPUSH list a b
            SADD set a b
            ZADD zset 1 a
            HSET hash f v g w
            HEXPIRE hash 50 FIELDS 1 f
            XADD stream 1-1 f v
            XGROUP CREATE stream group 0
            XREADGROUP GROUP group reader STREAMS stream >
            SELECT 3
            SET other v
            """;

    private final EmbeddedRedisServer redis = Servers.frozen(Restartable.builder());

    @AfterEach
    void close() {
        redis.close();
    }

    private void load(String commands) {
        redis.load("test", commands.getBytes(UTF_8));
    }

    private String state() {
        return redis.call("DEBUG", "DIGEST") + " " + redis.call("XINFO", "STREAM", "stream", "FULL") + " "
                + redis.call("PEXPIRETIME", "text") + redis.call("HPEXPIRETIME", "hash", "FIELDS", 2, "f", "g");
    }

    @Test
    void aSnapshotSharesNothingAndRestoresAgainAndAgain() {
        load(EVERY_TYPE);
        String before = state();
        Snapshot snapshot = redis.snapshot();
        for (int round = 0; round < 2; round++) {
            load("SETRANGE edited 0 x\nRPUSH list c\nSREM set a\nZINCRBY zset 1 a\nHPERSIST hash FIELDS 1 f\n"
                    + "XACK stream group 1-1\nPERSIST text\nSET new v\nMOVE set 5");
            assertThat(state()).isNotEqualTo(before);
            redis.restore(snapshot);
            assertThat(state()).isEqualTo(before);
        }
    }

    @Test
    void restoredKeysAndFieldsExpireWhenTheyWouldHave() {
        load(EVERY_TYPE);
        Snapshot snapshot = redis.snapshot();
        redis.clock().advance(Duration.ofSeconds(60));
        redis.restore(snapshot);
        assertThat(redis.call("HLEN", "hash").asLong()).isEqualTo(1);
        assertThat(redis.call("TTL", "text").asLong()).isEqualTo(40);
        redis.clock().advance(Duration.ofSeconds(40));
        redis.restore(snapshot);
        assertThat(redis.call("EXISTS", "text").asLong()).isZero();
        redis.reset(snapshot);
        assertThat(redis.call("EXISTS", "text").asLong()).isEqualTo(1);
    }

    @Test
    void aRestoreTripsWatchAndServesWaiters() throws IOException {
        load("RPUSH list a\nSET k v");
        Snapshot snapshot = redis.snapshot();
        load("FLUSHALL");
        try (Wire waiter = new Wire(redis.port());
                Wire watcher = new Wire(redis.port())) {
            watcher.call("WATCH", "k");
            waiter.send("BLPOP", "list", "0");
            Servers.eventually(
                    () -> assertThat(Servers.count(redis, "blocked_clients")).isEqualTo(1));
            redis.restore(snapshot);
            assertThat(waiter.read()).endsWith("$1\r\na\r\n");
            watcher.call("MULTI");
            assertThat(watcher.call("EXEC")).isEqualTo("*-1\r\n");
        }
    }

    @Test
    void aResetToASnapshotKeepsAGroupsReaderWaiting() throws IOException {
        load("XGROUP CREATE s g $ MKSTREAM");
        Snapshot snapshot = redis.snapshot();
        try (Wire reader = new Wire(redis.port())) {
            reader.send("XREADGROUP", "GROUP", "g", "c", "BLOCK", "0", "STREAMS", "s", ">");
            Servers.eventually(
                    () -> assertThat(Servers.count(redis, "blocked_clients")).isEqualTo(1));
            redis.reset(snapshot);
            redis.call("XADD", "s", "7-7", "f", "v");
            assertThat(reader.read()).contains("7-7");
        }
    }

    @Test
    void aResetKeepsWhatTheApplicationSetUp() throws IOException {
        String sha = redis.call("SCRIPT", "LOAD", "return 7").asString();
        redis.call("CONFIG", "SET", "hz", 33);
        try (Wire subscriber = new Wire(redis.port())) {
            subscriber.call("SUBSCRIBE", "c");
            redis.reset();
            assertThat(redis.call("PUBLISH", "c", "m").asLong()).isEqualTo(1);
        }
        assertThat(redis.call("EVALSHA", sha, 0).asLong()).isEqualTo(7);
        assertThat(redis.call("CONFIG", "GET", "hz")).hasToString("[hz, 33]");
    }

    @Test
    void aStoppedServerHasSnapshotsToo() {
        load("SET k v");
        redis.stop();
        Snapshot snapshot = redis.snapshot();
        redis.reset();
        assertThat(redis.snapshot()).hasToString("Snapshot[0 keys]");
        redis.restore(snapshot);
        assertThat(redis.start().call("GET", "k").asString()).isEqualTo("v");
    }

    @Test
    void anotherServersSnapshotIsRefused() {
        load("SET k v");
        try (EmbeddedRedis other = EmbeddedRedis.start()) {
            assertThatThrownBy(() -> redis.restore(other.snapshot())).isInstanceOf(IllegalArgumentException.class);
        }
        assertThat(redis.call("DBSIZE").asLong()).isEqualTo(1);
    }

    @Test
    void aRestartKeepsThePortAndForgetsScripts() throws IOException {
        load("SET k v\nFUNCTION LOAD \"#!lua name=l\\nredis.register_function('f', function() return 1 end)\"");
        String sha = redis.call("SCRIPT", "LOAD", "return 7").asString();
        int port = redis.port();
        try (Wire before = new Wire(port)) {
            before.call("PING");
            redis.restart();
            assertThat(before.isClosedByServer()).isTrue();
        }
        try (Wire after = new Wire(port)) {
            assertThat(after.call("GET", "k") + after.call("FCALL", "f", "0")).isEqualTo("$1\r\nv\r\n:1\r\n");
            assertThat(after.call("EVALSHA", sha, "0")).startsWith("-NOSCRIPT");
        }
        redis.restart(false);
        try (Wire empty = new Wire(port)) {
            assertThat(empty.call("DBSIZE") + empty.call("FUNCTION", "LIST")).isEqualTo(":0\r\n*0\r\n");
        }
    }
}
