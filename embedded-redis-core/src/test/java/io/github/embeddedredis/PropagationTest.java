package io.github.embeddedredis;

import static io.github.embeddedredis.support.Aofs.run;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.extension.CommandDefinition;
import io.github.embeddedredis.extension.CommandFlag;
import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.support.Aofs;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The stream of changes, as it shows in the AOF. */
class PropagationTest {
    @TempDir
    Path folder;

    private EmbeddedRedis.Builder builder() {
        return Aofs.builder(folder).clock(Clock.fixed(Instant.ofEpochMilli(1_000_000_000_000L), ZoneOffset.UTC));
    }

    private List<String> written() throws IOException {
        return Aofs.commands(Aofs.part(folder, "1.incr.aof"));
    }

    static Stream<String> lines() throws Exception {
        return Files.readAllLines(Path.of(
                        PropagationTest.class.getResource("/propagation.txt").toURI()))
                .stream()
                .filter(line -> !line.startsWith("#"));
    }

    private static List<String> commands(String column) {
        return Stream.of(column.split(";"))
                .map(String::strip)
                .filter(command -> !command.isEmpty())
                .toList();
    }

    @ParameterizedTest
    @MethodSource("lines")
    void aCommandIsWrittenInTheFormThatRepeatsItsEffect(String line) throws IOException {
        String[] columns = line.replaceFirst("^!", "").split("\\|", -1);
        try (EmbeddedRedis redis = builder().start();
                Wire wire = new Wire(redis.port())) {
            wire.call("FLUSHALL");
            for (String command : commands(columns[0])) {
                assertThat(wire.call(command.split(" "))).doesNotStartWith("-");
            }
            int before = written().size();
            for (String command : commands(columns[1])) {
                wire.call(command.split(" "));
            }
            assertThat(written().stream().skip(before)).containsExactlyElementsOf(commands(columns[2]));
        }
    }

    @Test
    void whatExpiresIsDeletedOutsideAnyTransaction() throws IOException {
        try (EmbeddedRedis redis = builder().start()) {
            run(redis, "SET a 1 PX 1", "SET b 1 PX 2", "HSET h f 1", "HPEXPIRE h 3 FIELDS 1 f");
            redis.clock().advance(Duration.ofSeconds(1));
            assertThat(written()).endsWith("DEL a", "DEL b", "HDEL h f");
        }
    }

    @Test
    void aBlockedClientsPopFollowsTheTransactionThatServedIt() throws IOException {
        try (EmbeddedRedis redis = builder().start();
                Wire waiter = new Wire(redis.port())) {
            waiter.send("BLPOP", "l", "0");
            Servers.eventually(
                    () -> assertThat(Servers.count(redis, "blocked_clients")).isOne());
            run(redis, "MULTI", "RPUSH l a", "RPUSH l b", "EXEC");
            waiter.read();
            assertThat(written()).containsExactly("MULTI", "SELECT 0", "RPUSH l a", "RPUSH l b", "EXEC", "LPOP l");
        }
    }

    @Test
    void anExtensionAndAFixtureAreWrittenByTheirEffects() throws IOException {
        try (EmbeddedRedis redis = builder().start()) {
            redis.extensions().command(CommandDefinition.named("twice").flags(CommandFlag.WRITE), command -> {
                command.call("INCR", "n");
                return command.call("INCR", "n");
            });
            redis.call("twice");
            redis.load("fixture", "SET a 1\nGET a\nSET b 2".getBytes(UTF_8));
            assertThat(written())
                    .containsExactly(
                            "MULTI", "SELECT 0", "INCR n", "INCR n", "EXEC", "MULTI", "SET a 1", "SET b 2", "EXEC");
        }
    }

    @Test
    void aRestoreIsWrittenWithItsDeadlineAndAMigrationAsADeletion() throws IOException {
        try (EmbeddedRedis redis = builder().start();
                EmbeddedRedis target = EmbeddedRedis.start()) {
            target.call("SET", "b", "v");
            byte[] payload = target.call("DUMP", "b").asBytes();
            redis.call("RESTORE", "a", 5000, payload, "REPLACE");
            redis.call("RESTORE", "b", 0, payload);
            redis.call("MIGRATE", "127.0.0.1", target.port(), "a", 0, 60_000, "COPY");
            target.call("DEL", "a");
            assertThatThrownBy(() -> redis.call("MIGRATE", "127.0.0.1", target.port(), "", 0, 60_000, "KEYS", "a", "b"))
                    .hasMessageContaining("BUSYKEY");
            redis.call("RESTORE", "b", 1, payload, "REPLACE", "ABSTTL");
            assertThat(written())
                    .satisfiesExactly(
                            command -> assertThat(command).isEqualTo("SELECT 0"),
                            command -> assertThat(command)
                                    .startsWith("RESTORE a 1000000005000 ")
                                    .endsWith(" REPLACE ABSTTL"),
                            command -> assertThat(command).startsWith("RESTORE b 0 "),
                            command -> assertThat(command).isEqualTo("DEL a"),
                            command -> assertThat(command).isEqualTo("DEL b"));
        }
    }

    @Test
    void anRdbFixtureReachesTheAof(@TempDir Path elsewhere) {
        try (EmbeddedRedis other = EmbeddedRedis.builder().dir(elsewhere).start()) {
            other.call("SET", "k", "dumped");
        }
        try (EmbeddedRedis redis = builder().config("save", "").start()) {
            redis.load(elsewhere.resolve("dump.rdb"));
            redis.call("APPEND", "k", "!");
        }
        try (EmbeddedRedis redis = builder().start()) {
            assertThat(redis.call("GET", "k").asString()).isEqualTo("dumped!");
        }
    }

    @Test
    void keyListenersDoNotActASecondTimeInAReplay() {
        try (EmbeddedRedis redis = builder().start()) {
            redis.extensions().onKeyEvent((change, server) -> {
                if (change.key().equals("k")) {
                    server.call("INCR", "changes");
                }
            });
            assertThat(run(redis, "SET k v", "DEBUG LOADAOF", "GET changes").asString())
                    .isEqualTo("1");
        }
    }

    @Test
    void aRenamedCommandIsWrittenUnderItsOwnName() throws IOException {
        try (EmbeddedRedis redis =
                        builder().config("rename-command", "incr bump").start();
                Wire wire = new Wire(redis.port())) {
            wire.call("bump", "n");
            assertThat(written()).containsExactly("SELECT 0", "incr n");
        }
    }

    @Test
    void aLargePopIsWrittenInBatches() throws IOException {
        try (EmbeddedRedis redis = builder().start()) {
            redis.call(
                    "SADD",
                    Stream.concat(Stream.of("s"), IntStream.range(0, 3000).boxed())
                            .toArray());
            redis.call("SPOP", "s", 2050);
            assertThat(written().stream()
                            .filter(command -> command.startsWith("SREM s"))
                            .map(command -> Text.words(command).size() - 2))
                    .containsExactly(1024, 1024, 2);
        }
    }
}
