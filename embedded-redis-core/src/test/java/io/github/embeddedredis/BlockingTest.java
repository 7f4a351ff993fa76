package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a recorded conversation cannot show of blocked clients and subscribers: the clock, and callers in process. */
class BlockingTest {
    @AutoClose
    private final EmbeddedRedis redis =
            Servers.frozen(EmbeddedRedis.builder().hz(1).config("timeout", "5"));

    @AutoClose
    private final Wire wire = new Wire(redis.port());

    BlockingTest() throws IOException {}

    private void awaitBlocked(int clients) {
        Servers.eventually(
                () -> assertThat(Servers.count(redis, "blocked_clients")).isEqualTo(clients));
    }

    private CompletableFuture<Reply> callOnAnotherThread(String command, Object... arguments) {
        return CompletableFuture.supplyAsync(() -> redis.call(command, arguments), task -> new Thread(task).start());
    }

    @Test
    void aTimeoutFollowsTheServersClockAndOutlastsTheIdleLimit() throws IOException {
        wire.send("BLPOP", "q", "60");
        awaitBlocked(1);
        redis.clock().advance(Duration.ofMillis(59_999));
        assertThat(Servers.count(redis, "blocked_clients")).isEqualTo(1);
        redis.clock().advance(Duration.ofMillis(1));
        assertThat(Servers.count(redis, "blocked_clients")).isZero();
        assertThat(wire.read()).isEqualTo("*-1\r\n");
        assertThat(wire.call("PING")).isEqualTo("+PONG\r\n");
        assertThat(Servers.info(redis, "cmdstat_blpop")).startsWith("calls=1,");
    }

    @Test
    void puttingTheClockBackKeepsTheTimeThatAWaitHasLeft() throws IOException {
        wire.send("BLPOP", "q", "60");
        awaitBlocked(1);
        redis.clock().advance(Duration.ofSeconds(20));
        redis.clock().set(Instant.parse("2001-01-01T00:00:00Z"));
        redis.clock().advance(Duration.ofSeconds(39));
        assertThat(Servers.count(redis, "blocked_clients")).isEqualTo(1);
        redis.clock().advance(Duration.ofSeconds(1));
        assertThat(wire.read()).isEqualTo("*-1\r\n");
    }

    @Test
    void aResetAfterAnAdvanceStrandsNoPoller() throws IOException {
        redis.call("CONFIG", "SET", "timeout", 0);
        redis.clock().advance(Duration.ofDays(1));
        wire.send("BLPOP", "q", "0.05");
        awaitBlocked(1);
        redis.reset();
        assertThat(wire.read()).isEqualTo("*-1\r\n");
    }

    @Test
    void aWaiterGetsNothingFromAKeyThatExpiredDuringTheTransaction() throws IOException {
        wire.send("BLPOP", "q", "0");
        awaitBlocked(1);
        redis.clock().resume();
        redis.call("MULTI");
        redis.call("RPUSH", "q", "stale");
        redis.call("PEXPIRE", "q", 1);
        // The clock cannot be moved in the middle of a command, so real time has to pass.
        redis.call("DEBUG", "SLEEP", 0.005);
        redis.call("EXEC");
        redis.call("RPUSH", "q", "fresh");
        assertThat(wire.read()).isEqualTo(Wire.encode("q", "fresh"));
    }

    @Test
    void aRunningClockEndsAWaitNeverEarly() throws IOException {
        redis.clock().resume();
        for (int i = 0; i < 20; i++) {
            Instant before = redis.clock().instant();
            assertThat(wire.call("BLPOP", "q", "0.002")).isEqualTo("*-1\r\n");
            assertThat(redis.clock().instant()).isAfterOrEqualTo(before.plusMillis(2));
        }
    }

    @Test
    void aWaiterThatIsTriedInVainKeepsItsDeadline() throws IOException {
        redis.call("XGROUP", "CREATE", "s", "g", "$", "MKSTREAM");
        wire.send("XREADGROUP", "GROUP", "g", "c", "BLOCK", "1000", "STREAMS", "s", ">");
        awaitBlocked(1);
        redis.clock().advance(Duration.ofMillis(900));
        redis.call("XGROUP", "CREATE", "s", "other", "$");
        redis.clock().advance(Duration.ofMillis(100));
        assertThat(wire.read()).isEqualTo("*-1\r\n");
    }

    @ParameterizedTest
    @CsvSource({"TIMEOUT, *-1", "ERROR, -UNBLOCKED client unblocked via CLIENT UNBLOCK"})
    void anotherClientCanEndAWait(String reason, String reply) throws IOException {
        String id = wire.call("CLIENT", "ID").substring(1).strip();
        wire.send("BLPOP", "a", "b", "a", "0");
        awaitBlocked(1);
        assertThat(redis.call("CLIENT", "LIST").asString()).contains("flags=b ");
        assertThat(Servers.count(redis, "total_blocking_keys")).isEqualTo(2);
        assertThat(redis.call("CLIENT", "UNBLOCK", id, reason).asLong()).isEqualTo(1);
        assertThat(wire.read()).isEqualTo(reply + "\r\n");
        assertThat(Servers.count(redis, "total_blocking_keys")).isZero();
    }

    @Test
    void aCallInProcessBlocksOnlyItsOwnThread() {
        CompletableFuture<Reply> waiting = callOnAnotherThread("BLPOP", "q", 0);
        awaitBlocked(1);
        redis.reset();
        redis.call("RPUSH", "q", "job");
        assertThat(waiting.join()).hasToString("[q, job]");
    }

    @Test
    void anInterruptedCallerTakesNothing() throws InterruptedException {
        AtomicReference<Throwable> thrown = new AtomicReference<>();
        Thread caller = new Thread(() -> redis.call("BLPOP", "q", 0));
        caller.setUncaughtExceptionHandler((thread, failure) -> thrown.set(failure));
        caller.start();
        awaitBlocked(1);
        caller.interrupt();
        caller.join();
        redis.call("RPUSH", "q", "job");
        assertThat(redis.call("LLEN", "q").asLong()).isEqualTo(1);
        assertThat(thrown.get()).hasMessageStartingWith("Interrupted");
    }

    @Test
    void closingTheServerEndsABlockedCall() {
        CompletableFuture<Reply> waiting = callOnAnotherThread("BLPOP", "q", 0);
        awaitBlocked(1);
        redis.close();
        assertThatThrownBy(waiting::join).hasMessageContaining("not running");
    }

    @Test
    void aTransactionInProcessHoldsItsErrorsAsElements() {
        redis.call("MULTI");
        redis.call("SET", "k", "v");
        redis.call("INCR", "k");
        List<Reply> replies = redis.call("EXEC").asList();
        assertThat(replies.get(0).asString()).isEqualTo("OK");
        assertThatThrownBy(replies.get(1)::asLong).isInstanceOf(ErrorReplyException.class);
        assertThatThrownBy(() -> redis.call("SUBSCRIBE", "c")).hasMessageContaining("needs a connection");
    }

    @Test
    void aSubscriberOutlastsTheIdleLimitAndHearsOfAnExpiry() throws IOException {
        redis.call("CONFIG", "SET", "notify-keyspace-events", "Ex");
        wire.call("SUBSCRIBE", "__keyevent@0__:expired");
        redis.call("SET", "k", "v", "EX", 3600);
        redis.clock().advance(Duration.ofHours(1));
        assertThat(wire.read()).isEqualTo(Wire.encode("message", "__keyevent@0__:expired", "k"));
    }

    @Test
    void aTransactionCountsAgainstTheQueryBufferLimit() throws IOException {
        redis.call("CONFIG", "SET", "client-query-buffer-limit", "1mb");
        wire.call("MULTI");
        assertThat(wire.call("SET", "a", "x".repeat(1_040_000))).isEqualTo("+QUEUED\r\n");
        assertThat(wire.send("SET", "b", "x".repeat(10_000)).isClosedByServer()).isTrue();
    }
}
