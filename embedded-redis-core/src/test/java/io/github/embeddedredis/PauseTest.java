package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.Restartable;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** {@code CLIENT PAUSE} with the server's clock and the test kit. */
class PauseTest {
    @AutoClose
    private final EmbeddedRedisServer redis = Servers.frozen(Restartable.builder());

    @AutoClose
    private final Wire wire = new Wire(redis.port());

    PauseTest() throws IOException {}

    private void sendAndBeHeld(String... request) throws IOException {
        wire.send(request);
        Servers.eventually(() -> assertThat(held()).isEqualTo(1));
    }

    private long held() {
        return Servers.count(redis, "blocked_clients");
    }

    @Test
    void aPauseEndsOnTheServersClockAndOnlyGetsLongerAndStricter() throws IOException {
        redis.call("CONFIG", "SET", "timeout", 1);
        redis.call("CLIENT", "PAUSE", 10_000, "ALL");
        redis.call("CLIENT", "PAUSE", 10, "WRITE");
        sendAndBeHeld("PING");

        redis.clock().advance(Duration.ofMillis(9_999));
        assertThat(redis.call("CLIENT", "LIST").asString()).contains(" flags=b ");
        redis.call("CONFIG", "SET", "timeout", 0);
        redis.clock().advance(Duration.ofMillis(1));
        assertThat(wire.read()).isEqualTo("+PONG\r\n");
    }

    @Test
    void aClientThatAPauseHasHeldWasNotIdle() throws IOException {
        redis.call("CONFIG", "SET", "timeout", 1);
        redis.call("CLIENT", "PAUSE", 10_000);
        sendAndBeHeld("PING");

        redis.clock().advance(Duration.ofSeconds(10));
        assertThat(wire.read()).isEqualTo("+PONG\r\n");
    }

    @Test
    void aClockThatGoesBackLeavesAPauseItsTime() throws IOException {
        redis.call("CLIENT", "PAUSE", 1000);
        sendAndBeHeld("PING");
        redis.clock().set(redis.clock().instant().minusSeconds(3600));
        assertThat(held()).isEqualTo(1);

        redis.clock().advance(Duration.ofSeconds(1));
        assertThat(wire.read()).isEqualTo("+PONG\r\n");
    }

    @Test
    void resetEndsAPauseAndWhatItHeldLeavesNothing() throws IOException {
        redis.call("CLIENT", "PAUSE", 60_000);
        sendAndBeHeld("SET", "k", "v");

        redis.reset();
        assertThat(wire.read() + wire.call("DBSIZE")).isEqualTo("+OK\r\n:0\r\n");
    }

    @Test
    void aRestartEndsAPauseAndItsHoldOnExpiry() {
        redis.call("SET", "k", "v", "EX", 1);
        redis.call("CLIENT", "PAUSE", 60_000);
        redis.stop();
        redis.start();

        redis.clock().advance(Duration.ofSeconds(1));
        assertThat(redis.call("DBSIZE").asLong()).isZero();
    }

    @Test
    void aHeldRequestIsRecordedAndCountedOnce() throws IOException {
        try (Recording recording = redis.record()) {
            redis.call("CLIENT", "PAUSE", 60_000, "WRITE");
            wire.send("CLIENT", "REPLY", "SKIP");
            sendAndBeHeld("INCR", "n");
            redis.call("CLIENT", "UNPAUSE");

            assertThat(wire.call("GET", "n")).isEqualTo(Wire.bulk("1"));
            assertThat(recording.commands()).hasSize(3);
            assertThat(Servers.info(redis, "cmdstat_incr")).startsWith("calls=1,");
        }
    }

    @Test
    void theRequestOfAClientThatLeavesNeverRuns() throws IOException {
        redis.call("CLIENT", "PAUSE", 60_000, "WRITE");
        sendAndBeHeld("SET", "k", "v");
        wire.close();
        Servers.eventually(() -> assertThat(held()).isZero());

        redis.call("CLIENT", "UNPAUSE");
        assertThat(redis.call("EXISTS", "k").asLong()).isZero();
    }

    @Test
    void functionsAndCachedScriptsAreHeldByTheirFlags() throws IOException {
        redis.call(
                "FUNCTION",
                "LOAD",
                "#!lua name=lib\nredis.register_function('w', function() return 1 end) "
                        + "redis.register_function{function_name='r', callback=function() return 2 end, flags={'no-writes'}}");
        String sha =
                redis.call("SCRIPT", "LOAD", "#!lua flags=no-writes\nreturn 3").asString();
        redis.call("CLIENT", "PAUSE", 60_000, "WRITE");

        assertThat(wire.call("FCALL", "r", "0") + wire.call("EVALSHA", sha, "0"))
                .isEqualTo(":2\r\n:3\r\n");
        sendAndBeHeld("FCALL", "w", "0");
    }

    @Test
    void keysThatAreDueStayUntilThePauseEndsOrACallWritesThem() {
        redis.call("SET", "kept", 5, "EX", 1);
        redis.call("SET", "written", 5, "EX", 1);
        redis.call("CLIENT", "PAUSE", 60_000, "WRITE");
        redis.clock().advance(Duration.ofSeconds(2));

        assertThat(redis.call("RANDOMKEY").isNull()).isTrue();
        assertThat(redis.call("INCR", "written").asLong()).isEqualTo(1);
        assertThat(redis.call("RANDOMKEY").asString()).isEqualTo("written");
        assertThat(redis.call("DBSIZE").asLong()).isEqualTo(2);
        redis.clock().advance(Duration.ofMinutes(1));
        assertThat(redis.call("DBSIZE").asLong()).isEqualTo(1);
    }
}
