package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.internal.faults.Tape;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class RecordingTest {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final EmbeddedRedisServer redis = Servers.frozen();
    private final Wire wire = new Wire(redis.port());

    RecordingTest() throws IOException {}

    @AfterEach
    void close() throws IOException {
        wire.close();
        redis.close();
    }

    @Test
    void listsWhatClientsSentWhileItWasOpen() throws IOException {
        String id = wire.call("CLIENT", "ID");
        Recording recording = redis.record();
        wire.call("select", "2");
        wire.call("SET", "k", "\u00ff\n");
        wire.call("EVAL", "return redis.call('get', 'k')", "0");
        wire.call("NOSUCH");
        redis.call("PING");
        recording.close();
        wire.call("PING");

        assertThat(recording.commands())
                .extracting(RecordedCommand::name)
                .containsExactly("SELECT", "SET", "EVAL", "NOSUCH");
        RecordedCommand set = recording.commands("set").get(0);
        assertThat(set.argBytes(1)).containsExactly(0xFF, '\n');
        assertThat(set).hasToString("SET k \ufffd\\x0a");
        assertThat(set.database()).isEqualTo(2);
        assertThat(":" + set.clientId() + "\r\n").isEqualTo(id);
        assertThat(set.time().toEpochMilli()).isEqualTo(redis.clock().millis());
        assertThat(List.of(set.is("set", "k"), set.is("set", "K"), set.is("SET", "k", "v", "x")))
                .containsExactly(true, false, false);
    }

    @Test
    void waitsForACommandAndSeesADelayedOneOnce() throws Exception {
        try (Recording recording = redis.record()) {
            Fault delay = redis.faults().delay("DEL", Duration.ofHours(1));
            CompletableFuture<RecordedCommand> awaited =
                    CompletableFuture.supplyAsync(() -> recording.await(command -> command.is("DEL", "b"), PATIENCE));
            wire.call("GET", "a");
            wire.send("DEL", "b");
            assertThat(awaited.get().args()).containsExactly("b");
            delay.close();
            wire.read();
            assertThat(recording.commands()).hasToString("[GET a, DEL b]");
            assertThat(recording.await("get", Duration.ZERO).args()).containsExactly("a");
        }
    }

    @Test
    void aWaitThatFailsShowsWhatCameButNoPassword() throws IOException {
        try (Recording recording = redis.record()) {
            wire.call("AUTH", "s3cret");
            wire.call("GET", "a");
            assertThatThrownBy(() -> recording.await("SET", Duration.ofMillis(1)))
                    .isInstanceOf(AssertionError.class)
                    .hasMessageEndingWith("[AUTH (redacted), GET a]");
        }
    }

    @Test
    void aRenamedCommandShowsNoPasswordUnderEitherName() throws IOException {
        try (EmbeddedRedis renamed = EmbeddedRedis.builder()
                        .config("rename-command", "AUTH login")
                        .config("rename-command", "CONFIG settings")
                        .start();
                Wire client = new Wire(renamed.port());
                Recording recording = renamed.record()) {
            client.call("login", "s3cret");
            client.call("AUTH", "s3cret");
            client.call("settings", "set", "masterauth", "s3cret", "hz", "20");
            assertThat(recording.commands())
                    .hasToString("[LOGIN (redacted), AUTH (redacted), SETTINGS set masterauth (redacted) hz 20]");
            assertThat(recording.commands("login").get(0).args()).containsExactly("s3cret");
        }
    }

    @Test
    void aTapeThatOutgrowsItsShareSaysSo() {
        Tape tape = new Tape(1000);
        Tape.Entry entry = new Tape.Entry(1, 0, 0, Request.of(List.of(Slice.of("x".repeat(600)))), null);
        assertThat(List.of(tape.add(entry), tape.add(entry))).containsExactly(true, false);
        assertThatThrownBy(() -> tape.from(0)).hasMessageContaining("outgrew");
    }
}
