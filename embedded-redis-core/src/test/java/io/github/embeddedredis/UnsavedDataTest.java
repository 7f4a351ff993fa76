package io.github.embeddedredis;

import static io.github.embeddedredis.support.Aofs.run;
import static io.github.embeddedredis.support.Servers.eventually;
import static io.github.embeddedredis.support.Servers.info;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.support.Aofs;
import io.github.embeddedredis.support.Restartable;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Where saving and loading meet stops, restarts, faults and changed parameters. */
class UnsavedDataTest {
    @TempDir
    Path folder;

    private EmbeddedRedis.Builder builder() {
        return Restartable.builder()
                .dir(folder)
                .config("loglevel", "nothing")
                .config("enable-protected-configs", "yes")
                .config("enable-debug-command", "yes");
    }

    private String savedKeys() {
        try (EmbeddedRedis reader = builder().config("save", "").start()) {
            return reader.call("KEYS", "*").toString();
        }
    }

    @Test
    void noRequestRunsAfterShutdown() throws Exception {
        try (EmbeddedRedisServer redis = builder().start();
                Wire first = new Wire(redis.port());
                Wire second = new Wire(redis.port())) {
            // The pause lets both go on in one pass of the loop, in this order.
            redis.call("CLIENT", "PAUSE", 1_000_000);
            first.send("SHUTDOWN");
            eventually(() -> assertThat(info(redis, "blocked_clients")).isEqualTo("1"));
            second.send("SET", "late", "v");
            eventually(() -> assertThat(info(redis, "blocked_clients")).isEqualTo("2"));
            redis.call("CLIENT", "UNPAUSE");
            eventually(() -> assertThat(redis.isRunning()).isFalse());

            assertThat(redis.start().call("KEYS", "*")).hasToString("[]");
        }
    }

    @Test
    void whatATimerWritesAfterShutdownIsSaved() {
        AtomicLong ticks = new AtomicLong();
        // The delay makes the timer due by the end of the save.
        try (EmbeddedRedis redis =
                builder().config("rdb-key-save-delay", "5000").start()) {
            redis.call("MSET", "a", 1, "b", 2);
            redis.extensions()
                    .every(
                            Duration.ofMillis(1),
                            server -> ticks.set(server.call("INCR", "n").asLong()));
            redis.call("SHUTDOWN");
        }
        try (EmbeddedRedis redis = builder().start()) {
            assertThat(redis.call("GET", "n").asString()).isEqualTo("" + ticks.get());
        }
    }

    @Test
    void aFailedStartRunsNoTimer() throws IOException {
        AtomicLong ticks = new AtomicLong();
        Files.writeString(folder.resolve("dump.rdb"), "REDIS0010");
        try (EmbeddedRedisServer redis = builder().build()) {
            redis.extensions().every(Duration.ofMillis(1), server -> ticks.incrementAndGet());
            assertThatThrownBy(redis::start).isInstanceOf(PersistenceException.class);
            assertThat(ticks).hasValue(0);
        }
    }

    @Test
    void closingInTheMiddleOfARewriteLeavesNoThreadDraftOrLock() throws IOException {
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        try (EmbeddedRedis redis = Aofs.builder(folder).start()) {
            run(redis, "SET a 1", "SELECT 1", "SET b 2", "CONFIG SET rdb-key-save-delay 100000000", "BGREWRITEAOF");
            assertThat(info(redis, "aof_rewrite_in_progress")).isEqualTo("1");
        }
        assertThat(Thread.getAllStackTraces().keySet())
                .filteredOn(thread -> thread.getName().startsWith("embedded-redis"))
                .isSubsetOf(before);
        assertThat(folder.resolve("appendonlydir").toFile().list())
                .noneMatch(name -> name.startsWith("temp-") || name.endsWith(".lock"));
    }

    @Test
    void changesThatAStopCouldNotSaveReachTheNextSavePoint() throws IOException {
        try (EmbeddedRedisServer redis = builder().start()) {
            redis.call("SET", "k", "v");
            Files.createDirectory(folder.resolve("dump.rdb"));
            assertThatThrownBy(redis::stop).isInstanceOf(PersistenceException.class);
            Files.delete(folder.resolve("dump.rdb"));

            redis.start().clock().advance(Duration.ofHours(2));
            eventually(() -> assertThat(savedKeys()).isEqualTo("[k]"));
        }
    }

    @Test
    void dataReplacedBetweenRunsCountAsUnsaved() {
        try (EmbeddedRedisServer redis = builder().start()) {
            redis.call("MSET", "a", 1, "b", 2);
            Snapshot both = redis.snapshot();
            redis.restart();
            assertThat(info(redis, "rdb_changes_since_last_save")).isEqualTo("0");
            redis.restart(false);
            assertThat(info(redis, "rdb_changes_since_last_save")).isEqualTo("2");
            redis.stop();
            redis.restore(both);
            assertThat(info(redis.start(), "rdb_changes_since_last_save")).isEqualTo("2");
        }
    }

    @Test
    void aFailedReloadHoldsSavesBackUntilACommandSaves() throws IOException {
        try (EmbeddedRedis redis = builder().start()) {
            Path dump = Files.writeString(folder.resolve("dump.rdb"), "REDIS0010");
            assertThatThrownBy(() -> run(redis, "DEBUG RELOAD NOSAVE")).isInstanceOf(ErrorReplyException.class);
            redis.restart();
            redis.restart();
            assertThat(dump).hasContent("REDIS0010");
            run(redis, "SAVE", "SET k v");
        }
        assertThat(savedKeys()).isEqualTo("[k]");
    }

    @Test
    void theLockFollowsTheParameters(@TempDir Path elsewhere) throws IOException {
        try (EmbeddedRedis redis = builder().config("save", "").start()) {
            redis.call("CONFIG", "SET", "save", "3600 1");
            assertThatThrownBy(builder()::start).hasMessageContaining("in use by another server");

            redis.call("CONFIG", "SET", "dbfilename", "other.rdb");
            builder().start().close();
            assertThatThrownBy(builder().config("dbfilename", "other.rdb")::start)
                    .hasMessageContaining("in use by another server");

            Path link = Files.createSymbolicLink(elsewhere.resolve("link"), folder);
            redis.call("CONFIG", "SET", "dir", link.toString());
            assertThat(redis.call("SAVE").asString()).isEqualTo("OK");
        }
    }

    @Test
    void aFaultDoesNotStrikeALoad() throws IOException {
        try (EmbeddedRedis redis = Aofs.builder(folder).start();
                Wire wire = new Wire(redis.port())) {
            redis.call("SET", "k", "v");
            redis.faults().fail("SET", "ERR boom");
            assertThat(wire.call("DEBUG", "LOADAOF")).isEqualTo("+OK\r\n");
            assertThat(redis.call("KEYS", "*")).hasToString("[k]");
        }
    }

    @Test
    void aTransactionDoesNotRunInTheMiddleOfALoad() throws IOException {
        try (EmbeddedRedis redis = builder()
                        .config("key-load-delay", "1000")
                        .config("loading-process-events-interval-bytes", "1024")
                        .start();
                Wire queued = new Wire(redis.port());
                Wire loader = new Wire(redis.port())) {
            redis.call("EVAL", "for i = 1, 50000 do redis.call('set', i, i) end", 0);
            queued.call("MULTI");
            queued.call("SET", "1", "x");
            loader.send("DEBUG", "RELOAD");
            eventually(() -> assertThat(info(redis, "loading")).isEqualTo("1"));

            assertThat(queued.call("EXEC")).startsWith("-EXECABORT Transaction discarded because of: LOADING ");
            assertThat(Long.parseLong(info(redis, "loading_eta_seconds"))).isPositive();
        }
    }

    @Test
    void infoHasTheAofsFiguresUntilTheyAreReset() {
        try (EmbeddedRedis redis = Aofs.builder(folder).start()) {
            run(redis, "SET k v", "SAVE", "BGREWRITEAOF");
            Aofs.awaitRewrite(redis);
            assertThat(redis.call("INFO", "persistence", "debug").asString())
                    .contains("rdb_saves:1\r", "aof_rewrites:1\r")
                    .containsPattern("eventloop_duration_aof_sum:[1-9]");
            run(redis, "CONFIG RESETSTAT");
            assertThat(redis.call("INFO", "persistence", "debug").asString())
                    .contains("rdb_saves:0\r", "aof_rewrites:0\r", "eventloop_duration_aof_sum:0\r");
        }
    }
}
