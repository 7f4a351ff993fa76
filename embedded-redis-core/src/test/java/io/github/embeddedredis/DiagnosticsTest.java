package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class DiagnosticsTest {
    private final EmbeddedRedisServer redis = Servers.frozen();
    private final Wire wire = new Wire(redis.port());
    private final Wire monitor = new Wire(redis.port());

    DiagnosticsTest() throws IOException {}

    @AfterEach
    void close() throws IOException {
        wire.close();
        monitor.close();
        redis.close();
    }

    /** Returns the next line of the monitor without its port. */
    private String seen() throws IOException {
        return monitor.read().strip().replaceFirst("^\\+\\d+\\.\\d{6} ", "").replaceFirst("127.0.0.1:\\d+", "peer");
    }

    private List<String> slowCommands() {
        return redis.call("SLOWLOG", "GET", -1).asList().stream()
                .map(entry -> entry.asList().get(3).toString())
                .toList();
    }

    @Test
    void aMonitorSeesEachCommandOnceOnOneLineAndInRedissOrder() throws IOException {
        assertThat(monitor.call("MONITOR")).isEqualTo("+OK\r\n");
        for (String command : List.of("SELECT 1", "NOSUCH", "CONFIG GET hz", "MULTI", "set k \"\r\n\u00ff", "EXEC")) {
            wire.call(command.split(" "));
        }
        wire.call("EVAL", "redis.call('get','k')", "0");
        wire.call("AUTH", "s3cret");
        wire.send("BLPOP", "q", "0");
        assertThat(List.of(seen(), seen(), seen(), seen(), seen(), seen(), seen(), seen()))
                .containsExactly(
                        "[1 peer] \"SELECT\" \"1\"",
                        "[1 peer] \"MULTI\"",
                        "[1 peer] \"set\" \"k\" \"\\\"\\r\\n\\xff\"",
                        "[1 peer] \"EXEC\"",
                        "[1 peer] \"EVAL\" \"redis.call('get','k')\" \"0\"",
                        "[1 lua] \"get\" \"k\"",
                        "[1 peer] \"AUTH\" \"(redacted)\"",
                        "[1 peer] \"BLPOP\" \"q\" \"0\"");
        redis.call("SELECT", 1);
        redis.call("RPUSH", "q", "a");
        redis.call("PING");
        assertThat(List.of(seen(), seen(), seen()))
                .containsExactly("[1 java] \"SELECT\" \"1\"", "[1 java] \"RPUSH\" \"q\" \"a\"", "[1 java] \"PING\"");
    }

    @Test
    void aMonitorsOwnLinesFollowItsReplyAndResetEndsThem() throws IOException {
        monitor.call("MONITOR");
        assertThat(monitor.call("PING") + seen()).isEqualTo("+PONG\r\n[0 peer] \"PING\"");
        assertThat(monitor.call("RESET")).isEqualTo("+RESET\r\n");
        wire.call("PING");
        assertThat(monitor.call("GET", "k")).isEqualTo("$-1\r\n");
    }

    @Test
    void theSlowLogShortensCommandsAndHidesSecrets() throws IOException {
        wire.call("CLIENT", "SETNAME", "ada");
        redis.call("CONFIG", "SET", "slowlog-log-slower-than", 0, "slowlog-max-len", 4);
        wire.call("CONFIG", "SET", "hz", "10", "masterauth", "s3cret");
        wire.call("HELLO", "2", "AUTH", "default", "s3cret");
        wire.call("ECHO", "x".repeat(130));
        wire.call(("DEL" + " k".repeat(40)).split(" "));
        assertThat(slowCommands())
                .containsExactly(
                        "[DEL" + ", k".repeat(30) + ", ... (10 more arguments)]",
                        "[ECHO, " + "x".repeat(128) + "... (2 more bytes)]",
                        "[HELLO, 2, AUTH, (redacted), (redacted)]",
                        "[CONFIG, SET, hz, 10, masterauth, (redacted)]");
        List<Reply> entry = redis.call("SLOWLOG", "GET", 2).asList().get(1).asList();
        assertThat(entry.get(1).asLong()).isEqualTo(redis.clock().instant().getEpochSecond());
        assertThat(entry.get(4).asString()).startsWith("127.0.0.1:");
        assertThat(entry.get(5).asString()).isEqualTo("ada");
    }

    @Test
    void aClientNamedAuthDoesNotShowItsPassword() throws IOException {
        redis.call("CONFIG", "SET", "slowlog-log-slower-than", 0, "slowlog-max-len", 1);
        wire.call("HELLO", "2", "SETNAME", "auth", "AUTH", "default", "s3cret");
        assertThat(slowCommands()).containsExactly("[HELLO, 2, SETNAME, auth, AUTH, (redacted), (redacted)]");
    }

    @Test
    void aValueThatReadsLikeASecretsNameDoesNotUncoverTheNextSecret() throws IOException {
        redis.call("CONFIG", "SET", "slowlog-log-slower-than", 0, "slowlog-max-len", 1);
        wire.call("CONFIG", "SET", "proc-title-template", "masterauth", "masterauth", "s3cret");
        assertThat(slowCommands())
                .singleElement()
                .asString()
                .startsWith("[CONFIG, SET")
                .doesNotContain("s3cret");
    }

    @Test
    void infoNamesTheListeners() {
        assertThat(Servers.info(redis, "listener0"))
                .isEqualTo("name=tcp,bind=127.0.0.1,bind=-::1,port=" + redis.port());
        assertThat(redis.call("INFO", "server").asString()).doesNotContain("listener1", "listener2");
    }

    @Test
    void latencyKeepsTheWorstSpikeOfEachSecond() {
        // The clock comes first, since the CONFIG SET may itself be a spike.
        redis.clock().set(Instant.ofEpochSecond(1000));
        redis.call("CONFIG", "SET", "latency-monitor-threshold", 2);
        redis.call("DEBUG", "SLEEP", 0.003);
        redis.clock().advance(Duration.ofHours(1));
        redis.call("DEBUG", "SLEEP", 0.005);
        redis.call("CONFIG", "SET", "latency-monitor-threshold", 0);
        List<Reply> history = redis.call("LATENCY", "HISTORY", "command").asList();
        assertThat(history.get(0).asList().get(0).asLong()).isBetween(1000L, 1060L);
        assertThat(history.get(history.size() - 1).asList().get(1).asLong()).isGreaterThanOrEqualTo(5);
        assertThat(redis.call("LATENCY", "LATEST").toString()).startsWith("[[command, 46");
        assertThat(redis.call("LATENCY", "GRAPH", "command").asString()).startsWith("command - high ");
        assertThat(redis.call("LATENCY", "DOCTOR").asString()).contains("SLOWLOG");
        assertThat(redis.call("LATENCY", "RESET", "command", "other").asLong()).isEqualTo(1);
        assertThat(Servers.info(redis, "latency_percentiles_usec_debug"))
                .matches("p50=\\d{4,}\\.\\d{3},p99=.*,p99.9=.*");
        assertThat(redis.call("LATENCY", "HISTOGRAM", "debug").toString())
                .matches("\\[debug, \\[calls, 2, histogram_usec, .*, 2]]]");
    }

    @Test
    void infoHasEverySectionOfRedis() {
        assertThat(redis.call("INFO", "everything").asString().lines().filter(line -> line.startsWith("#")))
                .map(line -> line.substring(2))
                .containsExactly(
                        "Server Clients Memory Persistence Stats Replication CPU Modules Commandstats Errorstats Latencystats Cluster Keyspace"
                                .split(" "));
        assertThat(Servers.info(redis, "used_cpu_user")).matches("\\d+\\.\\d{6}");
    }

    @Test
    void errorCodesThatScriptsMakeUpAreBounded() throws IOException {
        for (int i = 0; i < 130; i++) {
            wire.call("EVAL", "return {err = ARGV[1] .. ' x'}", "0", "E" + i);
        }
        assertThat(redis.call("INFO", "errorstats").asString())
                .isEqualTo("# Errorstats\r\nerrorstat_ERRORSTATS_DISABLED:count=1\r\n");
    }
}
