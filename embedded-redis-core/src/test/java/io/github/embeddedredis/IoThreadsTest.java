package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.Conversation;
import io.github.embeddedredis.support.Identity;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.TlsWire;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** With {@code io-threads}, a client sees no difference. */
class IoThreadsTest {
    private static EmbeddedRedis.Builder threaded(EmbeddedRedis.Builder builder, String always) {
        return builder.config("io-threads", "3")
                .config("io-threads-always", always)
                .config("loglevel", "nothing");
    }

    @ParameterizedTest
    @MethodSource("io.github.embeddedredis.support.Conversation#all")
    void repliesAsRedisDid(Conversation conversation) throws Exception {
        try (EmbeddedRedis redis = Servers.frozen(threaded(EmbeddedRedis.builder(), "yes"))) {
            conversation.play(Conversation.on(redis));
        }
    }

    @ParameterizedTest
    @CsvSource({"false, no", "false, yes", "true, no", "true, yes"})
    void manyClientsGetTheirOwnRepliesInOrder(boolean tls, String always, @TempDir Path folder) throws Exception {
        List<Wire> wires = new ArrayList<>();
        try (EmbeddedRedis redis =
                threaded(Identity.SERVER.serve(folder), always).start()) {
            for (int i = 0; i < 20; i++) {
                wires.add(tls ? TlsWire.connect(Identity.CLIENT.context(), redis.tlsPort()) : new Wire(redis.port()));
                wires.get(i).call("PING");
            }
            for (int size : List.of(1, 1000, 40_000, 70_000)) {
                // The requests of all pile up meanwhile, and so come in one batch.
                CompletableFuture<Void> standing = new CompletableFuture<>();
                CompletableFuture<Void> released = new CompletableFuture<>();
                redis.extensions().after(Duration.ZERO, context -> {
                    standing.complete(null);
                    released.join();
                });
                try {
                    standing.join();
                    for (int i = 0; i < wires.size(); i++) {
                        wires.get(i)
                                .write(Wire.encode("SET", "k" + i, ("" + i % 10).repeat(size))
                                        + Wire.encode("GET", "k" + i) + "ECHO " + i + "\r\n");
                    }
                } finally {
                    released.complete(null);
                }
                for (int i = 0; i < wires.size(); i++) {
                    assertThat(wires.get(i).read()
                                    + wires.get(i).read()
                                    + wires.get(i).read())
                            .isEqualTo("+OK\r\n" + Wire.bulk(("" + i % 10).repeat(size)) + Wire.bulk("" + i));
                }
            }
            assertThat(Servers.count(redis, "io_threaded_reads_processed")).isPositive();
            assertThat(Servers.count(redis, "io_threaded_writes_processed")).isPositive();
        } finally {
            for (Wire wire : wires) {
                wire.close();
            }
        }
        assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().startsWith("embedded-redis-io"));
    }

    @Test
    void aRequestThatComesByteByByteAndABadOneAreParsedAsEver() throws IOException {
        try (EmbeddedRedis redis = threaded(EmbeddedRedis.builder(), "yes").start();
                Wire wire = new Wire(redis.port())) {
            for (char c : Wire.encode("ECHO", "hello").toCharArray()) {
                wire.write("" + c);
                redis.call("PING");
            }
            assertThat(wire.read()).isEqualTo(Wire.bulk("hello"));
            assertThat(wire.write("*0\r\n*-1\r\n").call("PING")).isEqualTo("+PONG\r\n");
            assertThat(wire.write("*2\r\n$4\r\nECHO\r\n:1\r\n").read())
                    .isEqualTo("-ERR Protocol error: expected '$', got ':'\r\n");
        }
    }

    @Test
    void aBusyScriptCanBeKilledByAClientOfItsOwnBatch() throws IOException {
        try (EmbeddedRedis redis = threaded(EmbeddedRedis.builder(), "yes")
                        .config("busy-reply-threshold", "1")
                        .config("enable-debug-command", "yes")
                        .start();
                Wire sleeper = new Wire(redis.port());
                Wire script = new Wire(redis.port());
                Wire killer = new Wire(redis.port())) {
            // Which of the two the poll reports first is up to the kernel.
            for (int round = 0; round < 5; round++) {
                killer.call("PING");
                script.call("PING");
                sleeper.call("PING");
                sleeper.send("DEBUG", "SLEEP", "0.05");
                script.send("EVAL", "while true do end", "0");
                if (killer.call("SCRIPT", "KILL").startsWith("-NOTBUSY")) {
                    Servers.eventually(
                            () -> assertThat(killer.call("SCRIPT", "KILL")).isEqualTo("+OK\r\n"));
                }
                assertThat(script.read()).contains("killed");
                sleeper.read();
            }
        }
    }
}
