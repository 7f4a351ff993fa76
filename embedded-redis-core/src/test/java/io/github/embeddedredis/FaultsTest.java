package io.github.embeddedredis;

import static io.github.embeddedredis.support.Servers.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.net.ConnectException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class FaultsTest {
    private static final Duration HOUR = Duration.ofHours(1);
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final EmbeddedRedisServer redis = Servers.frozen();
    private final Wire first = new Wire(redis.port());
    private final Wire second = new Wire(redis.port());

    FaultsTest() throws IOException {}

    @AfterEach
    void close() throws IOException {
        first.close();
        second.close();
        redis.close();
    }

    @Test
    void aFailedCommandDoesNotRunUntilTheFaultIsClosed() throws IOException {
        try (Fault fault = redis.faults().fail("incr", "ERR boom")) {
            assertThat(first.call("INCR", "n")).isEqualTo("-ERR boom\r\n");
            assertThat(first.call("GET", "n")).isEqualTo("$-1\r\n");
            assertThat(redis.call("INCR", "n").asLong()).isEqualTo(1);
            assertThat(fault.hits()).isEqualTo(1);
        }
        assertThat(first.call("INCR", "n")).isEqualTo(":2\r\n");
    }

    @Test
    void anErrorStaysOnItsLine() throws IOException {
        redis.faults().fail("*", "-ERR \u00e9\r\n+OK");
        assertThat(first.call("PING")).isEqualTo("-ERR \u00c3\u00a9  +OK\r\n");
    }

    @Test
    void keysAndTimesNarrowAFault() throws IOException {
        redis.faults().onKeys("user:*").times(2).fail("MSET", "ERR boom");
        assertThat(first.call("MSET", "a", "user:1")).isEqualTo("+OK\r\n");
        assertThat(first.call("MSET", "a", "1", "user:1", "2")).isEqualTo("-ERR boom\r\n");
        assertThat(second.call("MSET", "user:2", "2")).isEqualTo("-ERR boom\r\n");
        assertThat(first.call("MSET", "user:2", "2")).isEqualTo("+OK\r\n");
    }

    @Test
    void aCommandIsNamedWithOrWithoutItsSubcommand() throws IOException {
        redis.faults().fail("CLIENT  id", "ERR one");
        redis.faults().fail("CONFIG", "ERR all");
        assertThat(first.call("CLIENT", "ID")).isEqualTo("-ERR one\r\n");
        assertThat(first.call("CLIENT", "GETNAME")).isEqualTo("$-1\r\n");
        assertThat(first.call("CONFIG", "GET", "hz")).isEqualTo("-ERR all\r\n");
    }

    @Test
    void badArgumentsAreRefused() {
        Faults faults = redis.faults();
        assertThatThrownBy(() -> faults.fail("GTE", "ERR x"))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessage("There is no command 'GTE'");
        assertThatThrownBy(() -> faults.fail("", "ERR x")).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> faults.fail("GET", " ")).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> faults.delay("GET", HOUR.negated())).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> faults.times(0)).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void aFailureStrikesInsideTransactionsAndScripts() throws IOException {
        redis.faults().fail("INCR", "ERR boom");
        first.call("MULTI");
        assertThat(first.call("INCR", "n")).isEqualTo("+QUEUED\r\n");
        first.call("SET", "k", "v");
        assertThat(first.call("EXEC")).isEqualTo("*2\r\n-ERR boom\r\n+OK\r\n");
        assertThat(first.call("EVAL", "return redis.pcall('incr', 'n')", "0")).isEqualTo("-ERR boom\r\n");
        assertThat(redis.call("EVAL", "return redis.call('incr', 'n')", 0).asLong())
                .isEqualTo(1);
    }

    @Test
    void aFailedExecEndsItsTransaction() throws IOException {
        redis.faults().fail("EXEC", "ERR boom");
        first.call("MULTI");
        first.call("SET", "k", "v");
        assertThat(first.call("EXEC")).isEqualTo("-ERR boom\r\n");
        assertThat(first.call("GET", "k")).isEqualTo("$-1\r\n");
    }

    @Test
    void aDelayHoldsOnlyItsClientAndKeepsTheOrder() throws IOException {
        Fault fault = redis.faults().times(1).delay("INCR", HOUR);
        first.write("ECHO a\r\nINCR n\r\nINCR n\r\n");
        assertThat(first.read()).isEqualTo("$1\r\na\r\n");
        assertThat(fault.hits()).isEqualTo(1);
        assertThat(second.call("INCR", "n")).isEqualTo(":1\r\n");
        redis.clock().advance(Duration.ofMinutes(30));
        assertThat(second.call("INCR", "n")).isEqualTo(":2\r\n");
        redis.clock().advance(Duration.ofMinutes(30));
        assertThat(redis.call("GET", "n").asLong()).isEqualTo(4);
        assertThat(first.read() + first.read()).isEqualTo(":3\r\n:4\r\n");
    }

    @Test
    void aDelayEndsInRealTimeOrWithItsFault() throws IOException {
        redis.faults().delay("ECHO", Duration.ofMillis(1));
        assertThat(first.call("ECHO", "x".repeat(200_000))).hasSize(200_011);
        Fault fault = redis.faults().delay("PING", Duration.ofDays(1_000_000));
        first.send("PING");
        eventually(() -> assertThat(fault.hits()).isEqualTo(1));
        fault.close();
        assertThat(first.read()).isEqualTo("+PONG\r\n");
    }

    @Test
    void aDelayedCommandOfAClientThatLeftNeverRuns() throws IOException {
        Fault fault = redis.faults().delay("SET", HOUR);
        first.send("SET", "k", "v");
        eventually(() -> assertThat(fault.hits()).isEqualTo(1));
        second.call("PING");
        first.close();
        eventually(() -> assertThat(redis.status(PATIENCE).clients()).isEqualTo(1));
        redis.clock().advance(HOUR);
        assertThat(redis.call("GET", "k").isNull()).isTrue();
    }

    @Test
    void aDroppedReplyLeavesTheWriteAndTheEarlierReplies() throws IOException {
        redis.faults().dropReply("INCR");
        first.write("SET n 1\r\nINCR n\r\nSET n 9\r\n");
        assertThat(first.read()).isEqualTo("+OK\r\n");
        assertThat(first.isClosedByServer()).isTrue();
        assertThat(redis.call("GET", "n").asLong()).isEqualTo(2);
    }

    @Test
    void aDroppedReplyLetsItsTransactionFinish() throws IOException {
        redis.faults().dropReply("INCR");
        for (String command : List.of("MULTI", "SET n 1", "INCR n", "INCRBY n 5")) {
            first.call(command.split(" "));
        }
        assertThat(first.send("EXEC").isClosedByServer()).isTrue();
        assertThat(redis.call("GET", "n").asLong()).isEqualTo(7);
    }

    @Test
    void aBlockedCommandLosesItsReplyWhenItIsServed() throws IOException {
        Fault fault = redis.faults().dropReply("BLPOP");
        first.send("BLPOP", "q", "0");
        eventually(() -> assertThat(fault.hits()).isEqualTo(1));
        redis.call("RPUSH", "q", "a", "b");
        assertThat(first.isClosedByServer()).isTrue();
        assertThat(redis.call("LLEN", "q").asLong()).isEqualTo(1);
        assertThat(fault.hits()).isEqualTo(1);
    }

    @Test
    void disconnectAllLetsClientsComeBack() throws IOException {
        first.call("SUBSCRIBE", "c");
        second.call("PING");
        redis.faults().disconnectAll();
        assertThat(first.isClosedByServer() && second.isClosedByServer()).isTrue();
        try (Wire again = new Wire(redis.port())) {
            assertThat(again.call("PUBLISH", "c", "m")).isEqualTo(":0\r\n");
        }
    }

    @Test
    void refusingSparesOpenConnectionsAndOutlivesARestart() throws Exception {
        first.call("PING");
        try (Fault fault = redis.faults().refuseConnections()) {
            assertThatThrownBy(() -> new Wire(redis.port())).isInstanceOf(ConnectException.class);
            assertThat(first.call("PING")).isEqualTo("+PONG\r\n");
            redis.restart();
            assertThatThrownBy(() -> new Wire(redis.port())).isInstanceOf(ConnectException.class);
            assertThat(redis.status(PATIENCE).acceptsConnections()).isFalse();
        }
        assertThat(redis.status(PATIENCE).acceptsConnections()).isTrue();
        try (Wire again = new Wire(redis.port())) {
            assertThat(again.call("PING")).isEqualTo("+PONG\r\n");
        }
    }

    @Test
    void aHungServerRunsNothingAndLosesNothing() throws Exception {
        second.call("SUBSCRIBE", "c");
        long read = Servers.count(redis, "total_net_input_bytes");
        long written = Servers.count(redis, "total_net_output_bytes");
        try (Fault fault = redis.faults().hang()) {
            first.send("SET", "k", "v");
            redis.call("PUBLISH", "c", "m");
            eventually(() ->
                    assertThat(Servers.count(redis, "total_net_input_bytes")).isGreaterThan(read));
            assertThatThrownBy(() -> redis.status(Duration.ofMillis(1))).isInstanceOf(TimeoutException.class);
            assertThat(redis.call("GET", "k").isNull()).isTrue();
            assertThat(Servers.count(redis, "total_net_output_bytes")).isEqualTo(written);
        }
        assertThat(first.read()).isEqualTo("+OK\r\n");
        assertThat(second.read()).endsWith("$1\r\nm\r\n");
    }

    @Test
    void resetRemovesEveryFault() throws IOException {
        first.call("PING");
        Fault fault = redis.faults().fail("*", "ERR boom");
        redis.faults().delay("*", HOUR);
        redis.faults().hang();
        redis.faults().refuseConnections();
        redis.reset();
        assertThat(first.call("PING")).isEqualTo("+PONG\r\n");
        new Wire(redis.port()).close();
        redis.close();
        fault.close();
    }
}
