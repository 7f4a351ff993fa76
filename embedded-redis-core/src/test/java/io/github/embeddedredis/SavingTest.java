package io.github.embeddedredis;

import static io.github.embeddedredis.support.Servers.eventually;
import static io.github.embeddedredis.support.Servers.info;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.support.JavaProcess;
import io.github.embeddedredis.support.Restartable;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The RDB file in a server's life. */
class SavingTest {
    private static final String MAIN = Main.class.getName();
    private static final String LIBRARY = "#!lua name=l\nredis.register_function('f', function() return 1 end)";

    @TempDir
    Path folder;

    private EmbeddedRedis.Builder builder() {
        return Restartable.builder().dir(folder).config("loglevel", "nothing").config("enable-debug-command", "yes");
    }

    private Path dump() {
        return folder.resolve("dump.rdb");
    }

    private static void awaitSave(EmbeddedRedis redis) {
        eventually(() -> assertThat(info(redis, "rdb_bgsave_in_progress")).isEqualTo("0"));
    }

    /** Nothing can be renamed over a folder, whoever the user is. */
    private void breakDisk() throws IOException {
        Files.deleteIfExists(dump());
        Files.createDirectory(dump());
    }

    @Test
    void aDirectoryKeepsKeysAndFunctionsAndNothingElse() {
        try (EmbeddedRedis redis = builder().start()) {
            redis.call("SET", "k", "v", "EX", 1000);
            redis.call("SET", "brief", "v", "PX", 1);
            redis.call("FUNCTION", "LOAD", LIBRARY);
        }
        assertThat(folder.toFile().list()).containsExactly("dump.rdb");
        Clock later = Clock.offset(Clock.systemUTC(), Duration.ofSeconds(500));
        try (EmbeddedRedis redis = builder().clock(later).start()) {
            assertThat(redis.call("KEYS", "*")).hasToString("[k]");
            assertThat(redis.call("TTL", "k").asLong()).isBetween(400L, 500L);
            assertThat(redis.call("FCALL", "f", 0).asLong()).isEqualTo(1);
        }
    }

    @Test
    void withoutSavePointsOnlyAnOrderSaves() {
        try (EmbeddedRedis redis = builder().config("save", "").start()) {
            redis.call("SET", "k", "saved");
            redis.restart();
            assertThat(folder).isEmptyDirectory();
            assertThat(redis.call("SAVE").asString()).isEqualTo("OK");
            redis.call("SET", "k", "lost");
        }
        try (EmbeddedRedis redis = builder().start()) {
            assertThat(redis.call("GET", "k").asString()).isEqualTo("saved");
        }
    }

    /** The seeds put the key in different buckets, the last of the walk among them. */
    @ParameterizedTest
    @ValueSource(longs = {0, 1, 2, 3, 4, 5, 6, 7})
    void aSavePausesAfterItsLastKeyToo(long seed) {
        try (EmbeddedRedis redis = builder().config("save", "").randomSeed(seed).start()) {
            redis.call("SET", "k", "v");
            redis.call("CONFIG", "SET", "rdb-key-save-delay", 50_000);
            long start = System.nanoTime();
            redis.call("SAVE");
            assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThanOrEqualTo(Duration.ofMillis(50));
        }
    }

    @Test
    void aSavePausesForKeysThatCommandsReachedFirst() throws IOException {
        try (EmbeddedRedis redis = builder().config("save", "").start();
                Wire wire = new Wire(redis.port())) {
            redis.call("MSET", "a", 1, "b", 2);
            redis.call("CONFIG", "SET", "rdb-key-save-delay", 100_000);
            long start = System.nanoTime();
            wire.write("BGSAVE\r\nDEL a b\r\n");
            assertThat(wire.read()).contains("started");
            assertThat(wire.read()).isEqualTo(":2\r\n");
            awaitSave(redis);
            assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThanOrEqualTo(Duration.ofMillis(200));
        }
    }

    @Test
    void aSavePointFollowsTheServersClock() {
        try (EmbeddedRedis redis = Servers.frozen(builder().config("save", "3600 2"))) {
            redis.call("MSET", "a", 1, "b", 2);
            assertThat(info(redis, "rdb_changes_since_last_save")).isEqualTo("2");
            assertThat(dump()).doesNotExist();
            redis.clock().advance(Duration.ofHours(2));
            eventually(
                    () -> assertThat(info(redis, "rdb_changes_since_last_save")).isEqualTo("0"));
            assertThat(dump()).exists();
            assertThat(redis.call("LASTSAVE").asLong())
                    .isEqualTo(redis.clock().instant().getEpochSecond());
        }
    }

    @Test
    void aFailingDiskRefusesWritesUntilItRecovers() throws Exception {
        try (EmbeddedRedis redis = Servers.frozen(builder())) {
            redis.call("SET", "k", "v");
            breakDisk();
            assertThatThrownBy(() -> redis.call("SAVE")).hasMessage("ERR");
            assertThatThrownBy(() -> redis.call("SHUTDOWN")).hasMessageContaining("Errors trying to SHUTDOWN");
            redis.call("BGSAVE");
            awaitSave(redis);
            for (String write : List.of("SET k w", "PING", "EVAL redis.call('del','k') 0", "EVAL #!lua\nreturn 0")) {
                String[] words = write.split(" ");
                assertThatThrownBy(() -> redis.call(words[0], (Object[]) Arrays.copyOfRange(words, 1, words.length)))
                        .hasMessageStartingWith("MISCONF ");
            }
            assertThat(redis.call("GET", "k").asString()).isEqualTo("v");
            assertThat(redis.status(Duration.ofMinutes(1)).diskFailure())
                    .contains("Cannot save " + dump() + ": Is a directory");

            Files.delete(dump());
            redis.clock().advance(Duration.ofSeconds(5));
            eventually(() -> assertThat(redis.status(Duration.ofMinutes(1)).diskFailure())
                    .isEmpty());
            assertThat(redis.call("SET", "k", "w").asString()).isEqualTo("OK");
        }
    }

    @Test
    void aStopThatCannotSaveSaysSoAndKeepsTheData() throws IOException {
        try (EmbeddedRedisServer redis = builder().start()) {
            redis.call("SET", "k", "v");
            breakDisk();
            assertThatThrownBy(redis::stop)
                    .isInstanceOf(PersistenceException.class)
                    .hasMessageContaining("dump.rdb");
            Files.delete(dump());
            assertThat(redis.start().call("GET", "k").asString()).isEqualTo("v");
        }
    }

    @Test
    void aDamagedFileStopsTheStartAndStaysAsItWas() throws IOException {
        try (EmbeddedRedis redis = builder().start()) {
            redis.call("MSET", "a", "first", "b", "second");
        }
        byte[] whole = Files.readAllBytes(dump());
        byte[] flipped = whole.clone();
        flipped[whole.length - 12] ^= 1;
        byte[] newer = whole.clone();
        newer[7] = '9';
        for (byte[] damaged : List.of(Arrays.copyOf(whole, whole.length - 12), flipped, newer, new byte[0])) {
            Files.write(dump(), damaged);
            try (EmbeddedRedisServer redis = builder().build()) {
                assertThatThrownBy(redis::start)
                        .isInstanceOf(PersistenceException.class)
                        .hasMessageStartingWith("Cannot load " + dump() + ": at offset ");
                assertThat(redis.isRunning()).isFalse();
                assertThatThrownBy(redis::start).isInstanceOf(PersistenceException.class);
            }
            assertThat(dump()).hasBinaryContent(damaged);
            assertThat(folder.toFile().list()).containsExactly("dump.rdb");
        }
    }

    @Test
    void aSecondServerIsKeptOutInThisJvmAndInAnother(@TempDir Path elsewhere) throws Exception {
        try (EmbeddedRedis first = builder().start()) {
            first.call("SET", "k", "v");
            assertThatThrownBy(builder()::start)
                    .isInstanceOf(PersistenceException.class)
                    .hasMessageContaining(dump() + " is in use by another server");
            try (JavaProcess other =
                    new JavaProcess(elsewhere, MAIN, "--port", "" + Servers.freePort(), "--dir", folder.toString())) {
                assertThat(other.process().waitFor()).isEqualTo(1);
                assertThat(other.output()).contains("is in use by another server");
            }
            try (EmbeddedRedis reader = builder().config("save", "").start()) {
                assertThatThrownBy(() -> reader.call("SAVE")).isInstanceOf(ErrorReplyException.class);
            }
            builder().config("dbfilename", "other.rdb").start().close();
        }
        try (EmbeddedRedis next = builder().start()) {
            assertThat(next.call("GET", "k").asString()).isEqualTo("v");
        }
    }

    @Test
    void aLoadingServerAnswersAndCanBeStoppedWithoutHarm() throws Exception {
        try (EmbeddedRedis redis = builder().start()) {
            redis.call("EVAL", "for i = 1, 50000 do redis.call('set', i, i) end", 0);
        }
        byte[] before = Files.readAllBytes(dump());
        int port = Servers.freePort();
        try (EmbeddedRedisServer slow = builder()
                .port(port)
                .config("key-load-delay", "1000")
                .config("loading-process-events-interval-bytes", "1024")
                .build()) {
            CompletableFuture<?> started = CompletableFuture.runAsync(slow::start);
            eventually(() -> assertThat(slow.isRunning()).isTrue());
            try (Wire wire = new Wire(port)) {
                assertThat(wire.call("GET", "1")).isEqualTo("-LOADING Redis is loading the dataset in memory\r\n");
                assertThat(wire.call("CONFIG", "SET", "dbfilename", "x")).startsWith("-");
                assertThat(wire.call("INFO", "persistence"))
                        .contains("loading:1", "loading_total_bytes:" + before.length);
            }
            slow.stop();
            assertThatThrownBy(started::join).hasCauseInstanceOf(PersistenceException.class);
        }
        assertThat(dump()).hasBinaryContent(before);
    }

    @Test
    void aFileTooLargeForTheHeapStopsTheStart(@TempDir Path elsewhere) throws Exception {
        try (EmbeddedRedis redis = builder().start()) {
            redis.call("EVAL", "local s = string.rep('x', 1e5) for i = 1, 700 do redis.call('set', i, s) end", 0);
        }
        try (JavaProcess jar = new JavaProcess(
                elsewhere,
                "-Xmx64m",
                "-XX:+ExitOnOutOfMemoryError",
                MAIN,
                "--port",
                "" + Servers.freePort(),
                "--dir",
                folder.toString())) {
            assertThat(jar.process().waitFor()).isEqualTo(1);
            assertThat(jar.output()).contains("the data take more than half of the heap");
        }
    }

    @Test
    void theJarSavesOnASignal(@TempDir Path elsewhere) throws Exception {
        int port = Servers.freePort();
        try (JavaProcess jar = new JavaProcess(elsewhere, MAIN, "--port", "" + port, "--dir", folder.toString())) {
            jar.awaitOutput("Ready to accept");
            try (Wire wire = new Wire(port)) {
                wire.call("SET", "k", "v");
            }
            jar.process().destroy();
            assertThat(jar.process().waitFor()).isZero();
        }
        try (EmbeddedRedis redis = builder().start()) {
            assertThat(redis.call("GET", "k").asString()).isEqualTo("v");
        }
    }
}
