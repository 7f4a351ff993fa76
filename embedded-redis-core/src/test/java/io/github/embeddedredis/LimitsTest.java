package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The parameters that govern connections and background work, changed while the server runs. */
class LimitsTest {
    @AutoClose
    private final EmbeddedRedis redis = Servers.frozen(EmbeddedRedis.builder().maxclients(2));

    @AutoClose
    private final Wire wire = new Wire(redis.port());

    LimitsTest() throws IOException {
        wire.call("PING");
    }

    @Test
    void aClientPastMaxclientsIsToldAndClosed() throws IOException {
        try (Wire second = new Wire(redis.port());
                Wire third = new Wire(redis.port())) {
            assertThat(third.read()).isEqualTo("-ERR max number of clients reached\r\n");
            assertThat(third.isClosedByServer()).isTrue();
            assertThat(second.call("CONFIG", "SET", "maxclients", "1")).isEqualTo("+OK\r\n");
            assertThat(second.call("PING") + wire.call("PING")).isEqualTo("+PONG\r\n+PONG\r\n");
            assertThat(Servers.count(redis, "rejected_connections")).isEqualTo(1);
        }
    }

    @Test
    void moreClientsGrowTheLoopAndRaiseTheDynamicHz() throws Exception {
        redis.call("CONFIG", "SET", "maxclients", 300, "hz", 1);
        List<Wire> crowd = new ArrayList<>();
        try {
            for (int i = 0; i < 250; i++) {
                crowd.add(new Wire(redis.port()));
                assertThat(crowd.get(i).call("PING")).isEqualTo("+PONG\r\n");
            }
            assertThat(List.of(Servers.count(redis, "hz"), Servers.count(redis, "configured_hz")))
                    .containsExactly(2L, 1L);
            redis.call("CONFIG", "SET", "dynamic-hz", "no");
            assertThat(Servers.count(redis, "hz")).isEqualTo(1);
        } finally {
            for (Wire member : crowd) {
                member.close();
            }
        }
    }

    @Test
    void anIdleClientIsClosedAfterTheTimeout() throws IOException {
        redis.call("CONFIG", "SET", "timeout", 10);
        try (Wire busy = new Wire(redis.port())) {
            redis.clock().advance(Duration.ofSeconds(9));
            busy.call("PING");
            assertThat(Servers.count(redis, "connected_clients")).isEqualTo(2);
            redis.clock().advance(Duration.ofSeconds(2));
            assertThat(wire.isClosedByServer()).isTrue();
            assertThat(busy.call("PING")).isEqualTo("+PONG\r\n");
        }
    }

    @Test
    void cronExpiresKeysAndClientsThatNobodyTouches() throws IOException {
        // Another server's clock moves time without telling this one, as real time does.
        try (EmbeddedRedis timed = EmbeddedRedis.builder()
                        .clock(redis.clock())
                        .config("timeout", "5")
                        .start();
                Wire idle = new Wire(timed.port())) {
            idle.call("SELECT", "15");
            idle.call("SET", "k", "v", "EX", "1");
            redis.clock().advance(Duration.ofSeconds(6));
            assertThat(idle.isClosedByServer()).isTrue();
            Servers.eventually(
                    () -> assertThat(Servers.count(timed, "expired_keys")).isEqualTo(1));
        }
    }

    @Test
    void aLookupExpiresAKeyThatCronHasNot() {
        try (EmbeddedRedis timed = EmbeddedRedis.builder()
                .clock(redis.clock())
                .config("enable-debug-command", "local")
                .start()) {
            timed.call("DEBUG", "SET-ACTIVE-EXPIRE", 0);
            timed.call("SET", "k", "v", "PX", 100);
            redis.clock().advance(Duration.ofMillis(100));
            assertThat(timed.call("PTTL", "k").asLong()).isZero();
            redis.clock().advance(Duration.ofMillis(1));
            assertThat(timed.call("KEYS", "*").asList()).isEmpty();
            assertThat(timed.call("DBSIZE").asLong()).isEqualTo(1);
            assertThat(timed.call("GET", "k").isNull()).isTrue();
            assertThat(timed.call("DBSIZE").asLong()).isZero();
        }
    }

    @Test
    void aRequestPastTheQueryBufferLimitClosesTheConnection() throws IOException {
        redis.call("CONFIG", "SET", "client-query-buffer-limit", "1mb");
        wire.write("*1\r\n$2000000\r\n" + "x".repeat(1 << 20));
        assertThat(wire.isClosedByServer()).isTrue();
    }

    @Test
    void aRequestThatPassesTheQueryLimitWithItsLastBytesDoesNotRun() throws IOException {
        redis.call("CONFIG", "SET", "client-query-buffer-limit", "1mb");
        assertThat(wire.send("SET", "k", "x".repeat(1 << 20)).isClosedByServer())
                .isTrue();
        assertThat(redis.call("DBSIZE").asLong()).isZero();
    }

    @Test
    void thePortCanChangeAndAFailedChangeIsUndone() throws IOException {
        int port = Servers.freePort();
        assertThat(wire.call("CONFIG", "SET", "port", "" + port, "bind", "127.0.0.1"))
                .isEqualTo("+OK\r\n");
        try (EmbeddedRedis other = EmbeddedRedis.start()) {
            assertThat(wire.call("CONFIG", "SET", "timeout", "9", "port", "" + other.port()))
                    .contains("Unable to listen on this port");
        }
        try (Wire fresh = new Wire(port)) {
            assertThat(fresh.call("CONFIG", "GET", "timeout")).isEqualTo(Wire.encode("timeout", "0"));
            assertThat(redis.port()).isEqualTo(port);
        }
    }

    @Test
    void infoCountsWhatHappenedAndReadsAsProperties() throws IOException {
        wire.call("SET", "k", "v", "EX", "100");
        wire.call("GET", "k");
        wire.call("GET", "nope");
        wire.call("GET");
        wire.call("INCR", "k");
        Properties info = new Properties();
        info.load(new java.io.StringReader(redis.call("INFO", "all").asString()));
        assertThat(info)
                .containsEntry("redis_version", "7.4.1")
                .containsEntry("keyspace_hits", "1")
                .containsEntry("keyspace_misses", "1")
                .containsEntry("total_commands_processed", "5")
                .containsEntry("errorstat_ERR", "count=2")
                .containsEntry("db0", "keys=1,expires=1,avg_ttl=100000,subexpiry=0");
        assertThat(info.getProperty("cmdstat_get")).startsWith("calls=2,").endsWith("rejected_calls=1,failed_calls=0");
        assertThat(info.getProperty("cmdstat_incr")).endsWith("failed_calls=1");
        redis.call("CONFIG", "RESETSTAT");
        assertThat(Servers.count(redis, "keyspace_hits")).isZero();
    }

    @Test
    void infoCountsQuietMissesAndFieldsThatWereGivenAPastTime() {
        redis.call("OBJECT", "ENCODING", "nope");
        redis.call("HSET", "h", "a", 1, "b", 2);
        redis.call("HEXPIREAT", "h", 1, "FIELDS", 2, "a", "b");
        assertThat(Servers.count(redis, "keyspace_misses")).isEqualTo(1);
        assertThat(Servers.count(redis, "expired_subkeys")).isEqualTo(2);
    }

    @Test
    void memoryUsageGrowsWithWhatAKeyHolds() {
        redis.call("RPUSH", "k", "a");
        long before = redis.call("MEMORY", "USAGE", "k").asLong();
        redis.call("RPUSH", "k", new byte[10_000]);
        // The list also gains a ring of two chunks.
        assertThat(redis.call("MEMORY", "USAGE", "k", "SAMPLES", 0).asLong() - before)
                .isBetween(10_200L, 10_300L);
    }
}
