package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The subcommands of {@code CLIENT} whose replies or arguments differ from run to run. */
class ClientCommandsTest {
    @AutoClose
    private final EmbeddedRedis redis = Servers.frozen();

    @AutoClose
    private final Wire me = new Wire(redis.port());

    ClientCommandsTest() throws IOException {
        me.call("PING");
    }

    private static String field(Wire client, String name) throws IOException {
        return client.call("CLIENT", "INFO").replaceAll("(?s).*\\s" + name + "=(\\S*).*", "$1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"id", "addr", "laddr", "user"})
    void killFindsAClientByItsField(String filter) throws IOException {
        redis.call("ACL", "SETUSER", "app", "on", "nopass", "+@all");
        try (Wire other = new Wire(redis.port())) {
            other.call("AUTH", "app", "");

            assertThat(me.call("CLIENT", "KILL", filter, field(other, filter), "TYPE", "pubsub"))
                    .isEqualTo(":0\r\n");
            assertThat(me.call("CLIENT", "KILL", filter, field(other, filter))).isEqualTo(":1\r\n");
            assertThat(other.isClosedByServer()).isTrue();
        }
    }

    @Test
    void maxageKillsTheOld() throws IOException {
        redis.clock().advance(Duration.ofSeconds(10));
        try (Wire young = new Wire(redis.port())) {
            assertThat(young.call("CLIENT", "KILL", "MAXAGE", "11", "SKIPME", "no"))
                    .isEqualTo(":0\r\n");
            assertThat(young.call("CLIENT", "KILL", "MAXAGE", "10", "SKIPME", "no"))
                    .isEqualTo(":1\r\n");
            assertThat(me.isClosedByServer()).isTrue();
        }
    }

    @Test
    void aClientThatKillsItselfGetsItsReplyAndRunsNoMore() throws IOException {
        me.write(Wire.encode("CLIENT", "KILL", field(me, "addr")) + Wire.encode("SET", "k", "v"));

        assertThat(me.read()).isEqualTo("+OK\r\n");
        assertThat(me.isClosedByServer()).isTrue();
        assertThat(redis.call("DBSIZE").asLong()).isZero();
    }

    @Test
    void aKilledWaiterTakesNothing() throws IOException {
        me.send("BLPOP", "q", "0");
        Servers.eventually(
                () -> assertThat(Servers.count(redis, "blocked_clients")).isEqualTo(1));
        redis.call("CLIENT", "KILL", "TYPE", "normal");
        redis.call("RPUSH", "q", "job");

        assertThat(redis.call("LLEN", "q").asLong()).isEqualTo(1);
    }

    @Test
    void noTouchLeavesTheIdleTimeToAllButTouch() throws IOException {
        redis.call("MSET", "k", "v", "replaced", "v");
        me.call("CLIENT", "NO-TOUCH", "on");
        redis.clock().advance(Duration.ofSeconds(100));
        me.call("GET", "k");
        me.call("APPEND", "k", "w");
        me.call("EVAL", "return redis.call('get', 'k')", "0");
        me.call("SET", "replaced", "w");
        me.call("SADD", "s", "m");
        me.call("SUNIONSTORE", "replaced", "s");

        assertThat(me.call("OBJECT", "IDLETIME", "k")).isEqualTo(":100\r\n");
        assertThat(me.call("OBJECT", "IDLETIME", "replaced")).isEqualTo(":100\r\n");
        me.call("TOUCH", "k");
        assertThat(me.call("OBJECT", "IDLETIME", "k")).isEqualTo(":0\r\n");
    }

    @Test
    void resetUndoesEveryFlag() throws IOException {
        me.call("CLIENT", "NO-EVICT", "on");
        me.call("CLIENT", "NO-TOUCH", "on");
        me.call("CLIENT", "TRACKING", "on", "BCAST");
        assertThat(field(me, "flags")).isEqualTo("tBeT");

        me.call("RESET");
        assertThat(me.call("CLIENT", "INFO")).contains(" flags=N ", " redir=-1 ", " qbuf=26 ", " argv-mem=10 ");
    }

    @Test
    void whatAClientHoldsIsCountedAndGivenBack() throws IOException {
        me.call("HELLO", "3");
        long idle = memory();
        String big = "x".repeat(50_000);
        List<List<String>> holds = List.of(
                List.of("SUBSCRIBE", big),
                List.of("WATCH", big),
                List.of("CLIENT", "TRACKING", "on", "BCAST", "PREFIX", big),
                List.of("CLIENT", "SETNAME", big),
                List.of("MULTI"),
                List.of("SET", "k", big));
        for (List<String> request : holds) {
            me.call(request.toArray(String[]::new));
        }
        assertThat(memory() - idle).isBetween(250_000L, 255_000L);

        me.call("RESET");
        assertThat(memory()).isEqualTo(idle);
    }

    /** An idle client gives up its reply buffer. */
    private long memory() {
        redis.clock().advance(Duration.ofSeconds(3));
        return Long.parseLong(redis.call("CLIENT", "LIST").asString().replaceAll("(?s).*tot-mem=(\\d+).*", "$1"));
    }
}
