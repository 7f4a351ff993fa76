package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.rdb.Crc64;
import io.github.embeddedredis.internal.rdb.Payloads;
import io.github.embeddedredis.internal.rdb.RdbReader;
import io.github.embeddedredis.internal.rdb.RdbRecord;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.HashValue;
import io.github.embeddedredis.internal.value.Packing;
import io.github.embeddedredis.support.EveryEncoding;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** RDB files, as a server writes them and as {@code load} reads them. */
class RdbFormatTest extends RdbFiles {
    private static final Path SHARED = Path.of(System.getProperty("shared", "../../shared"));

    private String header() throws IOException {
        return Slice.of(saved()).sub(0, 9).toString();
    }

    @Test
    void theChecksumIsRedissWhereverTheBytesAreSplit() {
        byte[] text = Slice.of("123456789").array();
        for (int split = 0; split <= text.length; split++) {
            Crc64 crc = new Crc64();
            crc.update(text, 0, split);
            crc.update(text, split, text.length - split);
            assertThat(crc.value()).isEqualTo(0xe9c6d914c4b8d9caL);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"yes", "no"})
    void everyEncodingComesBackAsItWas(String compression) throws IOException {
        source.call("CONFIG", "SET", "rdbcompression", compression);
        EveryEncoding.fill(source);
        redis.call("CONFIG", "SET", "list-max-listpack-size", 2);
        source.call("DEL", "list");
        redis.load("all", saved());
        assertThat(EveryEncoding.describe(redis)).hasSize(20).isEqualTo(EveryEncoding.describe(source));
        assertThat(redis.call("DEBUG", "DIGEST")).isEqualTo(source.call("DEBUG", "DIGEST"));
        assertThat(redis.call("FCALL", "one", 0).asLong()).isEqualTo(1);
    }

    @Test
    void everyEncodingComesBackFromItsDump() throws IOException {
        EveryEncoding.fill(source);
        source.call("CONFIG", "SET", "list-max-listpack-size", -2);
        source.call("DEL", "chunks");
        for (int i = 0; i < 3; i++) {
            source.call("RPUSH", "chunks", "x".repeat(5000), "y".repeat(16378 + i), "");
        }
        Map<String, String> before = EveryEncoding.describe(source);
        for (String key : before.keySet()) {
            long deadline = Math.max(0, source.call("PEXPIRETIME", key).asLong());
            redis.call("RESTORE", key, deadline, source.call("DUMP", key).asBytes(), "ABSTTL");
        }
        assertThat(EveryEncoding.describe(redis)).isEqualTo(before);
    }

    @Test
    void valuesLargerThanTheReadersBufferComeBack() throws IOException {
        Random random = new Random(7);
        for (int length : new int[] {65535, 65536, 65537, 1_000_000}) {
            byte[] noise = new byte[length];
            random.nextBytes(noise);
            source.call("MSET", "noise" + length, noise, noise, "key");
            source.call("SETRANGE", "sparse" + length, 2 * length, noise);
            source.call("HSET", "hash" + length, noise, noise);
        }
        source.call("CONFIG", "SET", "hash-max-listpack-entries", 40_000);
        redis.call("RESTORE", "uncounted", 0, manyFields());
        assertThat(redis.call("HLEN", "uncounted").asLong()).isEqualTo(33_000);
        redis.call("DEL", "uncounted");
        redis.load("large", saved());
        assertThat(redis.call("DEBUG", "DIGEST")).isEqualTo(source.call("DEBUG", "DIGEST"));
    }

    /** Returns a listpack with more elements than its header can count. */
    private byte[] manyFields() {
        Config config = new Config();
        List<Slice> pairs =
                IntStream.range(0, 66_000).mapToObj(i -> Slice.of(i)).toList();
        HashValue hash = HashValue.packed(Packing.of("hash", config, new Entropy(new SplittableRandom(1))), pairs);
        return new Payloads(config).dump(Entry.of(Slice.empty(), hash)).toBytes();
    }

    @Test
    void theVersionIsTheOldestThatLosesNothing() throws IOException {
        EveryEncoding.fillPortably(source);
        assertThat(header()).isEqualTo("REDIS0010");
        source.call("XGROUP", "CREATECONSUMER", "stream", "g", "idle");
        assertThat(header()).isEqualTo("REDIS0011");
        source.call("HEXPIRE", "hash", 100, "FIELDS", 1, "a");
        assertThat(header()).isEqualTo("REDIS0012");
        source.call("HPERSIST", "hash", "FIELDS", 1, "a");
        source.call("DEL", "stream");
        assertThat(header()).isEqualTo("REDIS0010");
    }

    @Test
    void aStreamWhoseCountersHaveOverflowedComesBack() throws IOException {
        EveryEncoding.run(source, """
                CONFIG SET stream-node-max-entries 2
                XADD s 1-0 a 1
                XADD s 9-0 a 2
                XDEL s 9-0
                XTRIM s MINID 5
                XSETID s 9-0 ENTRIESADDED 9223372036854775807
                XADD s 10-0 a 3
                XGROUP CREATE s g 0 ENTRIESREAD 9223372036854775807
                XREADGROUP GROUP g c STREAMS s >""");
        redis.load("stream", saved());
        assertThat(EveryEncoding.describe(redis)).isEqualTo(EveryEncoding.describe(source));
    }

    @ParameterizedTest
    @CsvSource({"allkeys-lru, IDLETIME", "volatile-lfu, FREQ"})
    void whatEvictionGoesByIsKept(String policy, String measure) throws IOException {
        source.call("CONFIG", "SET", "maxmemory-policy", policy);
        redis.call("CONFIG", "SET", "maxmemory-policy", policy);
        source.call("SET", "k", "v");
        source.call("RESTORE", "k", 0, source.call("DUMP", "k").asBytes(), "REPLACE", measure, 200);
        redis.load("use", saved());
        assertThat(redis.call("OBJECT", measure, "k").asLong()).isEqualTo(200);
    }

    @Test
    void theOffsetStopsAtTheChecksumHoweverTheBytesArrive() throws IOException {
        EveryEncoding.fill(source);
        byte[] rdb = saved();
        byte[] both = Arrays.copyOf(rdb, rdb.length + 100_000);
        Arrays.fill(both, rdb.length, both.length, (byte) '*');
        for (int most : new int[] {1, 7, both.length}) {
            List<RdbRecord> keys = new ArrayList<>();
            RdbReader reader = read(
                    new FilterInputStream(new ByteArrayInputStream(both)) {
                        @Override
                        public int read(byte[] bytes, int offset, int length) throws IOException {
                            return super.read(bytes, offset, Math.min(length, most));
                        }
                    },
                    keys::add);
            assertThat(keys).hasSize(22);
            assertThat(reader.offset()).isEqualTo(rdb.length);
        }
    }

    @Test
    void aFixtureAddsToTheDataAndIsSeenByClients() throws IOException {
        EveryEncoding.run(source, "RPUSH queue job\nSET replaced new\nSET over new PX 1000");
        source.call("FUNCTION", "LOAD", EveryEncoding.LIBRARY);
        saved();
        EveryEncoding.run(redis, "SET kept old\nSET over old\nHSET replaced a b\nEXPIRE replaced 100000");
        redis.call("FUNCTION", "LOAD", EveryEncoding.LIBRARY.replace("return 1", "return 2"));
        redis.clock().advance(Duration.ofHours(1));
        try (Wire waiter = new Wire(redis.port());
                Wire watcher = new Wire(redis.port())) {
            watcher.call("WATCH", "replaced");
            waiter.send("BLPOP", "queue", "0");
            Servers.eventually(
                    () -> assertThat(Servers.count(redis, "blocked_clients")).isOne());
            redis.load(directory.resolve("dump.rdb"));
            assertThat(waiter.read()).contains("job");
            watcher.call("MULTI");
            assertThat(watcher.call("EXEC")).isEqualTo("*-1\r\n");
        }
        assertThat(redis.call("MGET", "kept", "over", "replaced").asList())
                .map(Reply::asString)
                .containsExactly("old", "old", "new");
        assertThat(redis.call("TTL", "replaced").asLong()).isEqualTo(-1);
        assertThat(redis.call("FCALL", "one", 0).asLong()).isOne();
    }

    @Test
    void dumpsOfEveryVersionLoadToWhatRedisLoadsFromThem() throws Exception {
        assumeTrue(Files.isDirectory(SHARED.resolve("files")), "the reference files are not beside the project");
        List<Path> folders;
        try (Stream<Path> all = Files.list(SHARED.resolve("files"))) {
            folders = all.filter(folder -> folder.getFileName().toString().startsWith("rdb-"))
                    .sorted()
                    .toList();
        }
        List<String> refusals = new ArrayList<>();
        for (Path folder : folders) {
            source.call("FLUSHALL");
            source.call("FUNCTION", "FLUSH");
            if (Files.exists(folder.resolve("expected.tsv"))) {
                String expected = Files.readString(folder.resolve("expected.tsv"));
                source.load(folder.resolve("dump.rdb"));
                assertThat(keyspaceDump()).as("%s", folder).isEqualTo(expected);
                source.call("DEBUG", "RELOAD");
                assertThat(keyspaceDump()).as("%s, saved again", folder).isEqualTo(expected);
            } else {
                refusals.add(assertThatThrownBy(() -> source.load(folder.resolve("dump.rdb")))
                        .actual()
                        .getMessage());
            }
        }
        assertThat(refusals)
                .satisfiesExactly(
                        message -> assertThat(message).contains("the module 'ReJSON-RL'"),
                        message -> assertThat(message).contains("the module 'test__rdb'"));
    }

    private String keyspaceDump() throws Exception {
        Process process = new ProcessBuilder(SHARED.resolve("bin/keyspace-dump").toString(), "" + source.port())
                .redirectErrorStream(true)
                .start();
        try (InputStream output = process.getInputStream()) {
            return new String(output.readAllBytes(), StandardCharsets.UTF_8);
        }
    }
}
