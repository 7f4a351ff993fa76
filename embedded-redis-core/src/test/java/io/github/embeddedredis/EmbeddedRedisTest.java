package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EmbeddedRedisTest {
    @AutoClose
    private final EmbeddedRedis redis = Servers.frozen(
            EmbeddedRedis.builder().password("sécret").maxclients(100).hz(900));

    @Test
    void argumentsOfEachKindAreSentAsRedisWouldPrintThem() {
        redis.call(
                "MSET",
                "text",
                "é",
                "bytes",
                new byte[] {0, -1},
                "long",
                1L << 40,
                "whole",
                3.0,
                "float",
                0.1f,
                "unit",
                TimeUnit.DAYS);
        assertThat(redis.call("MGET", "text", "long", "whole", "float", "unit").asList())
                .extracting(Reply::asString)
                .containsExactly("é", "1099511627776", "3", "0.1", "DAYS");
        assertThat(redis.call("GET", "bytes").asBytes()).containsExactly(0, -1);
        assertThat(redis.call("GET", "long").asLong()).isEqualTo(1L << 40);
        assertThatThrownBy(() -> redis.call("DEL", List.of("text"))).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> redis.call("SET", "text", null)).hasMessageEndingWith("one is null");
    }

    @Test
    void aReplyHasOnlyItsOwnForms() {
        assertThat(redis.call("HSET", "h", "b", 1, "a", "x").asString()).isEqualTo("2");
        Reply hash = redis.call("HGETALL", "h");
        assertThat(hash.asMap().keySet()).containsExactly("b", "a");
        assertThat(hash).hasToString("[b, 1, a, x]").isEqualTo(redis.call("HGETALL", "h"));
        assertThat(redis.call("DECR", "n").isNull()).isFalse();
        assertThatThrownBy(hash::asString).hasMessage("The reply is not a string: [b, 1, a, x]");
        assertThatThrownBy(hash.asMap().get("a")::asLong).hasMessage("The reply is not an integer: x");
        assertThatThrownBy(redis.call("GET", "nope")::asString).hasMessage("The reply is not a string: (nil)");
    }

    @Test
    void anErrorReplyThrows() {
        assertThatThrownBy(() -> redis.call("GET"))
                .isInstanceOf(ErrorReplyException.class)
                .hasMessage("ERR wrong number of arguments for 'get' command");
    }

    @Test
    void anInterruptedThreadRunsNothingAndKeepsItsDatabase() {
        redis.call("SELECT", 3);
        redis.call("SET", "n", new BigDecimal("1E+2"));
        Thread.currentThread().interrupt();
        assertThatThrownBy(() -> redis.call("INCR", "n")).hasMessageStartingWith("Interrupted");
        assertThat(Thread.interrupted()).isTrue();
        assertThat(redis.call("GET", "n").asString()).isEqualTo("100");
    }

    @Test
    void aCallCannotChangeHowItsRepliesTravel() {
        assertThatThrownBy(() -> redis.call("CLIENT", "REPLY", "OFF")).hasMessageContaining("needs a connection");
        assertThatThrownBy(() -> redis.call("HELLO", 3)).hasMessageContaining("needs a connection");
        assertThat(redis.call("HELLO").asMap().get("proto").asLong()).isEqualTo(2);
    }

    @Test
    void threadsCallAtOnceAndEachSelectsForItself() {
        redis.call("SELECT", 1);
        ExecutorService threads = Executors.newFixedThreadPool(8);
        Stream.generate(() -> CompletableFuture.runAsync(() -> redis.call("INCR", "n"), threads))
                .limit(4000)
                .toList()
                .forEach(CompletableFuture::join);
        threads.shutdown();
        assertThat(redis.call("GET", "n").isNull()).isTrue();
        redis.call("SELECT", 0);
        assertThat(redis.call("GET", "n").asLong()).isEqualTo(4000);
    }

    @Test
    void theBuildersSettingsReachTheServer() throws Exception {
        try (Wire wire = new Wire(redis.port())) {
            assertThat(wire.call("SET", "k", "v")).startsWith("-NOAUTH");
            assertThat(wire.call("AUTH", Text.toWire("sécret")) + wire.call("SET", "k", "v"))
                    .isEqualTo("+OK\r\n+OK\r\n");
            ServerStatus status = redis.status(Duration.ofSeconds(30));
            assertThat(List.of(status.clients(), status.maxclients(), status.hz(), status.keys()))
                    .isEqualTo(List.of(1, 100, 500, 1L));
            assertThat(redis.password()).contains("sécret");
            assertThat(redis + " " + redis.uri() + redis.call("INFO", "everything"))
                    .doesNotContain("cret");
        }
    }

    @Test
    void aBadSettingNamesItsParameterAndABadFileAppliesNothing(@TempDir Path directory) throws IOException {
        EmbeddedRedis.Builder builder = EmbeddedRedis.builder();
        assertThatThrownBy(() -> builder.maxclients(0))
                .isInstanceOfSatisfying(
                        InvalidConfigException.class,
                        failure -> assertThat(failure.parameter()).isEqualTo("maxclients"));
        Path file = Files.writeString(directory.resolve("redis.conf"), "hz 77\ntimout 5");
        assertThatThrownBy(() -> builder.configFile(file))
                .hasMessageEndingWith("line 2: unknown parameter 'timout'; did you mean 'timeout'?");
        try (EmbeddedRedis built = builder.start()) {
            assertThat(Servers.count(built, "hz")).isEqualTo(10);
            assertThatThrownBy(() -> built.call("DEBUG", "SLEEP", 0))
                    .hasMessageStartingWith("ERR DEBUG command not allowed");
        }
    }

    @Test
    void movingTheClockByExactlyTheTimeToLiveExpiresTheKey() {
        redis.clock().set(Instant.parse("2030-01-01T00:00:00.000250Z"));
        redis.call("SET", "k", "v", "EX", 60);
        redis.clock().advance(Duration.ofMillis(59_999));
        assertThat(redis.call("PTTL", "k").asLong()).isEqualTo(1);
        assertThat(redis.call("OBJECT", "IDLETIME", "k").asLong()).isEqualTo(59);
        assertThat(redis.call("TIME")).hasToString("[1893456059, 999250]");
        redis.clock().advance(Duration.ofMillis(1));
        assertThat(redis.call("DBSIZE").asLong()).isZero();
        assertThatThrownBy(() -> redis.clock().advance(Duration.ofSeconds(-1)))
                .isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> redis.clock().set(Instant.MAX)).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void aResumedClockRunsOnFromWhereItStoodAndResetUndoesAll() {
        try (EmbeddedRedis timed = EmbeddedRedis.builder().clock(redis.clock()).start()) {
            Instant start = redis.clock().instant();
            timed.clock().freeze();
            redis.clock().advance(Duration.ofHours(1));
            timed.clock().resume();
            redis.clock().advance(Duration.ofSeconds(5));
            assertThat(timed.clock().instant()).isEqualTo(start.plusSeconds(5));
            timed.call("SET", "k", "v");
            timed.reset();
            assertThat(timed.clock().instant()).isEqualTo(redis.clock().instant());
            assertThat(timed.call("DBSIZE").asLong()).isZero();
        }
    }

    @Test
    void aSeedRepeatsTheRandomReplies() {
        assertThat(randomKeys(7)).isEqualTo(randomKeys(7)).isNotEqualTo(randomKeys(8));
    }

    private static List<Reply> randomKeys(long seed) {
        try (EmbeddedRedis seeded = EmbeddedRedis.builder().randomSeed(seed).start()) {
            IntStream.range(0, 20).forEach(i -> seeded.call("SET", i, "v"));
            return Stream.generate(() -> seeded.call("RANDOMKEY")).limit(20).toList();
        }
    }
}
