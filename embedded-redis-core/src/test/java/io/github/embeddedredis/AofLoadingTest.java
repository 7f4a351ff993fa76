package io.github.embeddedredis;

import static io.github.embeddedredis.support.Aofs.encode;
import static io.github.embeddedredis.support.Aofs.run;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.embeddedredis.support.Aofs;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Starting from append-only files: old ones, torn ones and damaged ones. */
class AofLoadingTest {
    private static final String GOOD = encode("SET a 1");
    private static final String ONE_PART = "file appendonly.aof.1.incr.aof seq 1 type i\n";

    @TempDir
    Path folder;

    private Path write(String suffix, String content) throws IOException {
        Path file = Aofs.part(folder, suffix);
        Files.createDirectories(file.getParent());
        return Files.writeString(file, content, ISO_8859_1);
    }

    private Path increment(String content) throws IOException {
        write("manifest", ONE_PART);
        return write("1.incr.aof", content);
    }

    private Map<Path, String> files() throws IOException {
        Map<Path, String> files = new TreeMap<>();
        try (Stream<Path> all = Files.walk(folder)) {
            for (Path file : all.toList()) {
                files.put(file, Files.isDirectory(file) ? "" : Files.readString(file, ISO_8859_1));
            }
        }
        return files;
    }

    private void assertRefused(EmbeddedRedis.Builder builder, String... message) throws IOException {
        Map<Path, String> before = files();
        assertThatThrownBy(builder.config("save", "1 1")::start)
                .isInstanceOf(PersistenceException.class)
                .hasMessageContainingAll(message);
        assertThat(files()).isEqualTo(before);
    }

    @ParameterizedTest
    @CsvSource({
        "replicaof, 127.0.0.1 0, replica-read-only, yes",
        "replicaof, 127.0.0.1 0, replica-serve-stale-data, no",
        "min-replicas-to-write, 1, min-replicas-max-lag, 10",
        "maxmemory, 1, maxmemory-policy, noeviction"
    })
    void scriptsAreReplayedWhereAClientCouldNotWrite(String name, String value, String other, String otherValue)
            throws IOException {
        String incr = "redis.call('incr', 'n')";
        increment(Wire.encode("EVAL", incr, "0") + Wire.encode("EVAL", "#!lua\n" + incr, "0"));
        try (EmbeddedRedis redis = Aofs.builder(folder)
                .config(name, value)
                .config(other, otherValue)
                .start()) {
            redis.call("CONFIG", "SET", "replica-serve-stale-data", "yes");
            assertThat(redis.call("GET", "n").asString()).isEqualTo("2");
            assertThatThrownBy(() -> redis.call("EVAL", incr, 0)).hasMessageMatching("(READONLY|NOREPLICAS|OOM) .*");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"aof-redis-6.2", "aof-redis-7.0", "aof-redis-7.4"})
    void filesOfRedisLoadToItsData(String name) throws Exception {
        Path shared = Path.of(System.getProperty("shared", "../../shared"));
        assumeTrue(Files.isDirectory(shared.resolve("files/" + name)), "the reference files are not here");
        Aofs.copy(shared.resolve("files/" + name), folder);
        for (int start = 0; start < 2; start++) {
            try (EmbeddedRedis redis =
                    Aofs.builder(folder).config("aof-use-rdb-preamble", "no").start()) {
                Process dump = new ProcessBuilder(
                                shared.resolve("bin/keyspace-dump").toString(), "" + redis.port())
                        .redirectErrorStream(true)
                        .start();
                assertThat(new String(dump.getInputStream().readAllBytes(), UTF_8))
                        .isEqualTo(Files.readString(folder.resolve("expected.tsv")));
                redis.call("BGREWRITEAOF");
                Aofs.awaitRewrite(redis);
            }
        }
    }

    @Test
    void aFileThatIsCutAnywhereLoadsUpToItsLastWholeStep() throws IOException {
        String tail = "#TS:1\r\n" + encode("MULTI", "INCR a", "INCR a", "EXEC");
        for (int length = 0; length < tail.length(); length++) {
            Path file = increment(GOOD + tail.substring(0, length));
            try (EmbeddedRedis redis = Aofs.builder(folder).start()) {
                assertThat(run(redis, "INCR a").asLong()).isEqualTo(2);
            }
            assertThat(file).hasContent(GOOD + (length < 7 ? "" : "#TS:1\r\n") + encode("SELECT 0", "INCR a"));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "*999999999999\r\n$3\r\nDEL\r\n",
                "*2\r\n$3\r\nDEL\r\n$999999999999\r\nab",
                "*2\r\n$3\r\nDEL\r\n$2000000000\r\n"
            })
    void aDeclaredLengthAllocatesNothing(String tail) throws IOException {
        Path file = increment(GOOD + tail);
        Aofs.builder(folder).start().close();
        assertThat(file).hasContent(GOOD);
    }

    @Test
    void aTornEndIsRefusedOnRequestAndInAnyPartButTheLast() throws IOException {
        Path file = increment(GOOD + encode("MULTI", "SET b 2"));
        assertRefused(
                Aofs.builder(folder).config("aof-load-truncated", "no"),
                file.toString(),
                "offset 27",
                "Unexpected end of file");
        write("2.incr.aof", GOOD);
        write("manifest", ONE_PART + "file appendonly.aof.2.incr.aof seq 2 type i\n");
        assertRefused(Aofs.builder(folder), file.toString(), "offset 27", "not its last part");
    }

    static Stream<Arguments> damage() {
        return Stream.of(
                Arguments.of("!!!", 27, "expected \"*\", found \"!\""),
                Arguments.of("\0\0\0", 27, "found \"\\x00\""),
                Arguments.of("*0\r\n", 30, "a command has no name"),
                Arguments.of("*-1\r\n", 28, "a length is not a number"),
                Arguments.of("*1\r\n$3\r\nPING\r\n", 38, "expected \"\\r\", found \"G\""),
                Arguments.of("*1\r\n$400\r\nPING\r\n", 36, "a length of 400 reaches past the commands that follow it"),
                Arguments.of(encode("no\nsuch a"), 27, "Unknown command 'no\\x0asuch'"),
                Arguments.of(encode("SET a"), 27, "'set' has the wrong number of arguments"),
                Arguments.of(encode("SET a 1 PXAU 5"), 27, "'set' failed: ERR syntax error"),
                Arguments.of(encode("SELECT 16"), 27, "DB index is out of range"),
                Arguments.of(encode("EXEC"), 27, "'exec' is out of place"),
                Arguments.of(encode("SHUTDOWN"), 27, "'shutdown' does not belong"));
    }

    @ParameterizedTest
    @MethodSource("damage")
    void damageStopsTheStartAndChangesNoFile(String middle, int offset, String cause) throws IOException {
        Path file = increment(GOOD + middle + GOOD);
        assertRefused(Aofs.builder(folder), file.toString(), "offset " + offset + ":", cause);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            file ../outside seq 2 type i      | can't be a path
            file a seq 1 type i               | non-monotonic
            file a seq 2 type x               | Unknown AOF file type
            file a seq two type i             | Invalid AOF manifest
            file "a seq 2 type i              | Invalid AOF manifest
            """)
    void soDoesADamagedManifest(String line, String cause) throws IOException {
        increment(GOOD);
        Path manifest = write("manifest", ONE_PART + line + "\n");
        assertRefused(Aofs.builder(folder), manifest.toString(), "offset 44", cause);
    }

    @Test
    void soDoesAMissingPartOrADamagedBase() throws IOException {
        try (EmbeddedRedis redis = Aofs.builder(folder).start()) {
            run(redis, "SET k v");
        }
        Path base = Aofs.part(folder, "1.base.rdb");
        Files.write(base, Arrays.copyOf(Files.readAllBytes(base), 20));
        assertRefused(Aofs.builder(folder), base.toString(), "offset");
        Files.delete(base);
        assertRefused(Aofs.builder(folder), base.toString(), "No such file");
    }

    @Test
    void theSingleFileOfAnOlderRedisBecomesTheBaseUnlessItIsDamaged() throws IOException {
        Path single = Files.writeString(folder.resolve("appendonly.aof"), GOOD + "?");
        assertRefused(Aofs.builder(folder), single.toString(), "offset 27");
        Files.writeString(single, GOOD);
        try (EmbeddedRedis redis = Aofs.builder(folder).start()) {
            assertThat(run(redis, "INCR a", "DEBUG LOADAOF", "GET a").asString())
                    .isEqualTo("2");
        }
        assertThat(single).doesNotExist();
        assertThat(Aofs.manifest(folder)).containsExactly("file appendonly.aof seq 1 type b", ONE_PART.strip());
    }

    @Test
    void partsWithoutAManifestAreNotWrittenOver() throws IOException {
        Path stray = write("1.incr.aof", GOOD);
        Aofs.builder(folder).start().close();
        assertThat(stray).hasContent(GOOD);
        assertThat(Aofs.manifest(folder)).allMatch(line -> line.contains("seq 2"));
    }

    @Test
    void nothingExpiresOrBlocksDuringTheLoad() throws IOException {
        increment(encode(
                "SET k 1 PXAT 5",
                "INCR k",
                "PERSIST k",
                "HSET h f 1",
                "HPEXPIREAT h 5 FIELDS 1 f",
                "HINCRBY h f 1",
                "HPERSIST h FIELDS 1 f",
                "BLPOP none 0",
                "RPUSH gone a",
                "PEXPIREAT gone 5",
                "RPUSH gone b"));
        try (EmbeddedRedis redis = Aofs.builder(folder).start()) {
            assertThat(Servers.count(redis, "total_commands_processed")).isZero();
            assertThat(run(redis, "GET k").asString()).isEqualTo("2");
            assertThat(run(redis, "HGET h f").asString()).isEqualTo("2");
            assertThat(run(redis, "EXISTS gone").asLong()).isZero();
        }
    }

    @Test
    void whatOnlyRedisWritesIsUnderstood() throws IOException {
        increment(encode(
                "XADD s 1 a b",
                "XADD s MAXLEN = 1 LIMIT 10 2 a b",
                "EVAL redis.call('set','k','v') 0",
                "LPUSH k wrong"));
        try (EmbeddedRedis redis = Aofs.builder(folder).start()) {
            assertThat(run(redis, "XRANGE s - +")).hasToString("[[2-0, [a, b]]]");
            assertThat(run(redis, "GET k").asString()).isEqualTo("v");
        }
    }

    @Test
    void clientsAreToldThatItIsLoading() throws IOException {
        try (EmbeddedRedis redis = Aofs.builder(folder)
                        .config("loading-process-events-interval-bytes", "1024")
                        .start();
                Wire loader = new Wire(redis.port());
                Wire other = new Wire(redis.port())) {
            write("1.incr.aof", GOOD.repeat(100_000));
            run(redis, "CONFIG SET key-load-delay 1000");
            loader.send("DEBUG", "LOADAOF");
            Servers.eventually(() -> assertThat(other.call("GET", "a")).startsWith("-LOADING"));
            assertThat(other.call("INFO", "persistence")).contains("\nloading:1");
        }
        assertThat(Aofs.part(folder, "1.incr.aof")).hasSize(100_000L * GOOD.length());
    }

    @Test
    void aFailedReloadTurnsTheAofOffSoThatItsFilesStay() throws IOException {
        try (EmbeddedRedis redis = Aofs.builder(folder).start()) {
            Path file = write("1.incr.aof", GOOD + "?" + GOOD);
            assertThatThrownBy(() -> run(redis, "DEBUG LOADAOF"))
                    .hasMessageContaining("Error trying to load the AOF files");
            assertThat(run(redis, "SET k v", "CONFIG GET appendonly")).hasToString("[appendonly, no]");
            assertThat(file).hasContent(GOOD + "?" + GOOD);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"appendfilename", "appenddirname"})
    void aNameCannotBeEmpty(String parameter) {
        assertThatThrownBy(() -> Aofs.builder(folder).config(parameter, "").start())
                .hasMessageContaining(parameter + " can't be empty");
    }
}
