package io.github.embeddedredis;

import static io.github.embeddedredis.support.Aofs.run;
import static io.github.embeddedredis.support.Servers.eventually;
import static io.github.embeddedredis.support.Servers.info;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.embeddedredis.support.Aofs;
import io.github.embeddedredis.support.JavaProcess;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Appending, rewriting, and what happens when the disk fails. */
class AofTest {
    // It pauses after each key, so a rewrite with any key outlasts the test.
    private static final String SLOW_SAVES = "CONFIG SET rdb-key-save-delay 100000000";

    @TempDir
    Path folder;

    @TempDir
    Path copies;

    private EmbeddedRedis.Builder builder() {
        return Aofs.builder(folder);
    }

    private Map<String, String> afterACrash() throws IOException {
        try (EmbeddedRedis next = Aofs.builder(Aofs.copy(folder, Files.createTempDirectory(copies, "copy")))
                .start()) {
            return Aofs.data(next);
        }
    }

    private void assertKept(EmbeddedRedis redis) throws IOException {
        assertThat(afterACrash()).isEqualTo(Aofs.data(redis));
    }

    private String[] parts() {
        return folder.resolve("appendonlydir").toFile().list((parent, name) -> !name.contains("manifest"));
    }

    /** A folder with something in it can be neither removed nor renamed over, whoever the user is. */
    private Path obstruct(String suffix) throws IOException {
        return Files.createDirectories(Aofs.part(folder, suffix).resolve("inside"));
    }

    private static void clear(Path obstacle) throws IOException {
        Files.delete(obstacle);
        Files.delete(obstacle.getParent());
    }

    @ParameterizedTest
    @ValueSource(strings = {"always", "everysec", "no"})
    void noReplyOrPushLeavesBeforeItsWriteIsInTheFile(String policy) throws IOException {
        Path file = Aofs.part(folder, "1.incr.aof");
        try (EmbeddedRedis redis = builder()
                        .config("appendfsync", policy)
                        .config("notify-keyspace-events", "KA")
                        .start();
                Wire wire = new Wire(redis.port());
                Wire subscriber = new Wire(redis.port())) {
            run(redis, "DEBUG AOF-FLUSH-SLEEP 50000", "SET called 1 EX 100");
            assertThat(file).content().contains("called");
            wire.call("SET", "sent", "1");
            assertThat(file).content().contains("sent");
            subscriber.call("PSUBSCRIBE", "*");
            wire.send("SET", "pushed", "1");
            subscriber.read();
            assertThat(file).content().contains("pushed");
            redis.clock().advance(Duration.ofHours(1));
            assertThat(Aofs.commands(file)).endsWith("DEL called");
        }
    }

    @Test
    void aBusyScriptsWritesAreNeitherToldNorKeptBeforeItEnds() throws IOException {
        try (EmbeddedRedis redis = builder()
                        .config("appendfsync", "always")
                        .config("busy-reply-threshold", "1")
                        .config("notify-keyspace-events", "KA")
                        .start();
                Wire wire = new Wire(redis.port());
                Wire other = new Wire(redis.port());
                Wire subscriber = new Wire(redis.port())) {
            run(redis, "SET whole 1");
            subscriber.call("PSUBSCRIBE", "*");
            wire.send("EVAL", "redis.call('set', 'half', 1) while true do end", "0");
            eventually(() -> assertThat(other.call("PING")).startsWith("-BUSY"));
            assertThat(other.call("PING")).startsWith("-BUSY");
            redis.stop();
            assertThat(subscriber.isClosedByServer()).isTrue();
        }
        assertThat(afterACrash()).containsOnlyKeys("0 whole");
    }

    @ParameterizedTest
    @CsvSource({"yes, rdb", "no, aof"})
    void theFilesAreWholeBeforeDuringAndAfterARewrite(String preamble, String format) throws IOException {
        try (EmbeddedRedis redis =
                builder().config("aof-use-rdb-preamble", preamble).start()) {
            run(
                    redis,
                    "SET first 1",
                    "SELECT 3",
                    "RPUSH l a",
                    "INCR n",
                    "SADD s a",
                    "CONFIG SET rdb-key-save-delay 100000");
            assertThat(run(redis, "BGREWRITEAOF").asString()).endsWith("started");
            run(redis, "RPUSH l b", "INCR n", "DEL s");
            Aofs.awaitRewrite(redis);
            assertKept(redis);
            assertThat(parts())
                    .containsExactlyInAnyOrder("appendonly.aof.2.base." + format, "appendonly.aof.2.incr.aof");

            run(redis, SLOW_SAVES, "BGREWRITEAOF", "SELECT 3", "INCR n", "SELECT 0");
            assertThatThrownBy(() -> run(redis, "BGREWRITEAOF")).hasMessageContaining("already in progress");
            assertThat(Aofs.manifest(folder)).hasSize(3);
            assertKept(redis);
            assertThat(Servers.count(redis, "aof_current_size"))
                    .isEqualTo(Stream.of("2.base." + format, "2.incr.aof", "3.incr.aof")
                            .mapToLong(part -> Aofs.part(folder, part).toFile().length())
                            .sum());
        }
        assertThat(parts()).hasSize(3);
    }

    @Test
    void aRewriteInATransactionWaitsForItsEnd() throws IOException {
        try (EmbeddedRedis redis = builder().start()) {
            assertThat(run(redis, "MULTI", "INCR n", "BGREWRITEAOF", "INCR n", "EXEC")
                            .toString())
                    .contains("scheduled");
            Aofs.awaitRewrite(redis);
            assertThat(info(redis, "aof_rewrites")).isEqualTo("1");
            run(redis, "CONFIG RESETSTAT");
            assertThat(info(redis, "aof_rewrites")).isEqualTo("0");
            assertKept(redis);
        }
    }

    @Test
    void growthStartsARewrite() throws IOException {
        try (EmbeddedRedis redis =
                builder().config("auto-aof-rewrite-min-size", "1kb").start()) {
            redis.call("SET", "k", "v".repeat(2000));
            eventually(() -> assertThat(parts())
                    .containsExactlyInAnyOrder("appendonly.aof.2.base.rdb", "appendonly.aof.2.incr.aof"));
            // The old files go before the manifest is replaced for the last time.
            Aofs.awaitRewrite(redis);
            assertKept(redis);
        }
    }

    @Test
    void historyStaysOnRequestAndGoesAfterwards() throws IOException {
        try (EmbeddedRedis redis =
                builder().config("aof-disable-auto-gc", "yes").start()) {
            run(redis, "BGREWRITEAOF");
            Aofs.awaitRewrite(redis);
            assertThat(Aofs.manifest(folder))
                    .filteredOn(line -> line.endsWith("type h"))
                    .hasSize(2);
            assertThat(parts()).hasSize(4);
            run(redis, "CONFIG SET aof-disable-auto-gc no");
            assertThat(Aofs.manifest(folder)).hasSize(2);
            assertThat(parts()).hasSize(2);
        }
    }

    @Test
    void failedRewritesLoseNothingAndRefuseNothing() throws IOException {
        try (EmbeddedRedis redis = builder().start()) {
            Path obstacle = obstruct("2.base.rdb");
            for (int i = 0; i < 3; i++) {
                run(redis, "BGREWRITEAOF", "INCR n");
                Aofs.awaitRewrite(redis);
            }
            assertThat(info(redis, "aof_rewrites_consecutive_failures")).isEqualTo("3");
            assertThat(Aofs.manifest(folder)).hasSize(5);
            assertKept(redis);
            clear(obstacle);
            run(redis, "INCR n", "BGREWRITEAOF");
            Aofs.awaitRewrite(redis);
            assertThat(parts()).containsExactlyInAnyOrder("appendonly.aof.2.base.rdb", "appendonly.aof.5.incr.aof");
            assertThat(info(redis, "aof_last_bgrewrite_status")).isEqualTo("ok");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"always", "everysec"})
    void itIsTurnedOnAndOffAtRunTime(String policy) throws IOException {
        try (EmbeddedRedis redis = builder()
                .config("appendonly", "no")
                .config("appendfsync", policy)
                .start()) {
            run(redis, "INCR n", "MULTI", "INCR n", "CONFIG SET appendonly yes", "INCR n", "EXEC", "INCR n");
            if (!policy.equals("always")) {
                assertThat(run(redis, "WAITAOF 1 0 0")).hasToString("[1, 0]");
            }
            assertKept(redis);
            run(redis, "CONFIG SET appendonly no", "SET unkept 1");
            assertThat(afterACrash()).containsOnlyKeys("0 n");
            run(redis, "CONFIG SET appendonly yes", "SET last 1");
        }
        assertThat(afterACrash()).containsOnlyKeys("0 n", "0 unkept", "0 last");
    }

    @Test
    void itFollowsAChangeOfDirectory() throws IOException {
        try (EmbeddedRedis redis = Aofs.builder(copies.resolve("first"))
                .config("enable-protected-configs", "yes")
                .start()) {
            run(redis, "SET a 1");
            redis.call("CONFIG", "SET", "dir", folder.toString());
            run(redis, "SET b 1", "WAITAOF 1 0 0");
            assertKept(redis);
        }
    }

    @Test
    void anRdbFileIsTheFirstBaseAndIsThenIgnored() throws IOException {
        try (EmbeddedRedis redis = builder().config("appendonly", "no").start()) {
            run(redis, "SET old 1", "SAVE");
        }
        try (EmbeddedRedis redis = builder().start()) {
            assertThat(run(redis, "RENAME old new").asString()).isEqualTo("OK");
        }
        assertThat(afterACrash()).containsOnlyKeys("0 new");
    }

    @Test
    void dataThatAreReplacedOutsideACommandAreKeptToo() throws IOException {
        try (EmbeddedRedis redis = builder().start()) {
            run(redis, "SELECT 2", "SET a 1");
            Snapshot snapshot = redis.snapshot();
            run(redis, "BGREWRITEAOF");
            redis.reset();
            assertThat(afterACrash()).isEmpty();
            redis.restore(snapshot);
            run(redis, "SELECT 2", "SET b 1");
            assertThat(afterACrash()).containsOnlyKeys("2 a", "2 b");
            assertThatThrownBy(() -> redis.load("fixture", "SET c 1\nLPUSH c x".getBytes(UTF_8)))
                    .isInstanceOf(FixtureException.class);
            assertThat(afterACrash()).containsOnlyKeys("2 a", "2 b");
            run(
                    redis,
                    "CONFIG SET appendonly no",
                    "SELECT 2",
                    "RENAME b dumped",
                    "SAVE",
                    "RENAME dumped b",
                    "CONFIG SET appendonly yes");
            redis.load(folder.resolve("dump.rdb"));
            assertThat(afterACrash()).containsOnlyKeys("2 a", "2 b", "2 dumped");
            run(redis, "DEL dumped");
            redis.restart();
            assertThat(afterACrash()).containsOnlyKeys("2 a", "2 b");
            redis.restart(false);
            assertThat(afterACrash()).isEmpty();
            assertThat(parts()).hasSize(2);
        }
    }

    @Test
    void whileNewDataCannotBeKeptWritesAreRefused() throws Exception {
        try (EmbeddedRedis redis = builder().start()) {
            run(redis, "SET old 1");
            Path obstacle = obstruct("2.base.rdb");
            redis.reset();
            assertThatThrownBy(() -> run(redis, "SET k v"))
                    .hasMessageStartingWith("MISCONF Errors writing to the AOF file");
            assertThatThrownBy(() -> run(redis, "SHUTDOWN")).hasMessageContaining("Errors trying to SHUTDOWN");
            assertThat(redis.status(Duration.ofSeconds(30)).diskFailure()).isPresent();
            clear(obstacle);
            eventually(() -> assertThat(info(redis, "aof_last_write_status")).isEqualTo("ok"));
            run(redis, "SET k v");
            assertThat(afterACrash()).containsOnlyKeys("0 k");
        }
    }

    /** A limit on the size of files fails a write as a full disk does, and can be lifted from outside. */
    @ParameterizedTest
    @CsvSource({"always, -MISCONF", "everysec, +OK"})
    @EnabledOnOs(OS.LINUX)
    void aFullDiskRefusesWritesUntilThereIsRoom(String policy, String firstReply) throws Exception {
        assumeTrue(Files.isExecutable(Path.of("/usr/bin/prlimit")));
        int port = Servers.freePort();
        try (JavaProcess server = new JavaProcess(
                copies,
                Main.class.getName(),
                "--port",
                "" + port,
                "--dir",
                folder.toString(),
                "--save",
                "",
                "--appendonly",
                "yes",
                "--appendfsync",
                policy)) {
            server.awaitOutput("Ready to accept connections");
            try (Wire wire = new Wire(port);
                    Wire pipeline = new Wire(port)) {
                limitFiles(server, "50000:");
                wire.call("SET", "before", "1");
                assertThat(wire.call("SET", "large", "v".repeat(60_000))).startsWith(firstReply);
                assertThat(wire.call("SET", "refused", "1")).startsWith("-MISCONF Errors writing to the AOF file: ");
                assertThat(wire.call("GET", "before")).isEqualTo("$1\r\n1\r\n");
                assertThat(wire.call("INFO", "persistence")).contains("aof_last_write_status:err");
                limitFiles(server, "unlimited:");
                eventually(() -> assertThat(wire.call("SET", "after", "1")).isEqualTo("+OK\r\n"));
                assertThat(afterACrash()).containsOnlyKeys("0 before", "0 large", "0 after");

                limitFiles(server, "50000:");
                pipeline.write(Aofs.encode("SET a 1", "SET b 1"));
                assertThat(pipeline.isClosedByServer()).isEqualTo(policy.equals("always"));
                assertThat(server.process().isAlive()).isTrue();
            }
        }
    }

    private static void limitFiles(JavaProcess server, String bytes) throws Exception {
        Process prlimit = new ProcessBuilder(
                        "/usr/bin/prlimit", "--pid", "" + server.process().pid(), "--fsize=" + bytes)
                .start();
        assertThat(prlimit.waitFor()).isZero();
    }

    @Test
    void waitaofEndsWithTheSyncItsTimeoutOrTheAof() throws IOException {
        try (EmbeddedRedis redis = Servers.frozen(builder().config("appendfsync", "no"));
                Wire wire = new Wire(redis.port())) {
            Runnable blocked = () ->
                    eventually(() -> assertThat(info(redis, "blocked_clients")).isEqualTo("1"));
            wire.call("INCR", "n");
            assertThat(run(redis, "WAITAOF 1 0 0")).as("another client's write").hasToString("[1, 0]");
            wire.send("WAITAOF", "1", "0", "5000");
            blocked.run();
            redis.clock().advance(Duration.ofSeconds(5));
            assertThat(wire.read()).isEqualTo("*2\r\n:0\r\n:0\r\n");

            wire.send("WAITAOF", "1", "0", "0");
            blocked.run();
            run(redis, "CONFIG SET appendfsync everysec");
            assertThat(wire.read()).isEqualTo("*2\r\n:1\r\n:0\r\n");

            wire.send("WAITAOF", "1", "1", "0");
            blocked.run();
            run(redis, "CONFIG SET appendonly no");
            assertThat(wire.read()).startsWith("-ERR WAITAOF cannot be used when numlocal is set");
        }
    }

    @ParameterizedTest
    @CsvSource({"always, 1", "no, 0"})
    void onlyAlwaysHasSyncedWhenItReplies(String policy, int synced) {
        try (EmbeddedRedis redis = builder().config("appendfsync", policy).start()) {
            // Inside a transaction it does not wait, but tells how things stand.
            assertThat(run(redis, "INCR n", "MULTI", "WAITAOF 1 0 0", "EXEC")).hasToString("[[" + synced + ", 0]]");
        }
    }

    @Test
    void aTimestampIsWrittenForEachSecondWithAChange() {
        try (EmbeddedRedis redis = builder()
                .config("aof-timestamp-enabled", "yes")
                .clock(Clock.fixed(Instant.ofEpochSecond(100), ZoneOffset.UTC))
                .start()) {
            run(redis, "INCR n", "INCR n");
            redis.clock().advance(Duration.ofSeconds(5));
            run(redis, "INCR n");
            assertThat(Aofs.part(folder, "1.incr.aof"))
                    .hasContent("#TS:100\r\n" + Aofs.encode("SELECT 0", "INCR n", "INCR n") + "#TS:105\r\n"
                            + Aofs.encode("INCR n"));
        }
    }

    @Test
    void aSecondServerCannotUseTheFiles() throws IOException {
        try (EmbeddedRedis redis = builder().start();
                EmbeddedRedis other = builder().config("appendonly", "no").start()) {
            run(redis, "SET k v");
            assertThatThrownBy(builder()::start)
                    .isInstanceOf(PersistenceException.class)
                    .hasMessageContaining("in use by another server");
            assertThatThrownBy(() -> run(other, "CONFIG SET appendonly yes"))
                    .hasMessageContaining("Unable to turn on AOF");
            assertThatThrownBy(() -> run(other, "BGREWRITEAOF")).hasMessageContaining("Can't execute");
            assertThat(afterACrash()).containsOnlyKeys("0 k");
        }
    }

    @Test
    void closingInTheMiddleOfARewriteLeavesNoThreadAndNoDraft() {
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        try (EmbeddedRedis redis = builder().start()) {
            run(redis, "SET a 1", "SELECT 1", "SET b 2", "WAITAOF 1 0 0", SLOW_SAVES, "BGREWRITEAOF");
            assertThat(Thread.getAllStackTraces().keySet())
                    .extracting(Thread::getName)
                    .contains("embedded-redis-aof", "embedded-redis-save");
        }
        assertThat(Thread.getAllStackTraces().keySet())
                .filteredOn(thread -> !before.contains(thread))
                .noneMatch(thread -> thread.getName().startsWith("embedded-redis"));
        assertThat(parts())
                .containsExactlyInAnyOrder(
                        "appendonly.aof.1.base.rdb", "appendonly.aof.1.incr.aof", "appendonly.aof.2.incr.aof");
    }

    @Test
    void stringsOutlastALowerLimitOnTheirLength() {
        try (EmbeddedRedis redis = builder().start()) {
            run(redis, "SETRANGE a 2000000 x", "APPEND a y", "SETBIT b 16000000 1", "BITFIELD c SET u8 16000000 1");
        }
        try (EmbeddedRedis redis = builder().config("proto-max-bulk-len", "1mb").start()) {
            assertThat(redis.call("STRLEN", "a").asLong()).isEqualTo(2_000_002);
            assertThat(redis.call("STRLEN", "b").asLong()).isEqualTo(2_000_001);
            assertThat(redis.call("STRLEN", "c").asLong()).isEqualTo(2_000_001);
        }
    }
}
