package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.support.HeapProbe;
import io.github.embeddedredis.support.JavaProcess;
import io.github.embeddedredis.support.Restartable;
import io.github.embeddedredis.support.Sample;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class MemoryAccountTest {
    private static final List<String> KEYS =
            Text.words("$string $hash $expiring $list $list2 $set $set2 $zset $geo $hll $stream $json $new");

    @AutoClose
    private static EmbeddedRedis other;

    @AutoClose
    private final EmbeddedRedisServer redis = Servers.frozen(Restartable.builder());

    private final long empty = used();

    @BeforeAll
    static void startOther() {
        other = EmbeddedRedis.start();
    }

    @ParameterizedTest
    @CsvSource({
        "-XX:+UseSerialGC, -XX:+UseCompressedOops, , 38",
        "-XX:+UseSerialGC, -XX:-UseCompressedOops, , 38",
        "-XX:+UseG1GC, -XX:+UseCompressedOops, large, 1"
    })
    void theAccountIsWithinAQuarterOfTheRealHeap(
            String collector, String references, String only, int lines, @TempDir Path directory) throws Exception {
        // The flags keep out of the heap in use another thread's allocation buffer, and garbage that is left in place.
        List<String> arguments = new ArrayList<>(Text.words("-Xmx256m -XX:-UseTLAB -XX:MarkSweepDeadRatio=0"));
        arguments.addAll(List.of(
                collector, references, "-cp", System.getProperty("java.class.path"), HeapProbe.class.getName()));
        if (only != null) {
            arguments.add(only);
        }
        try (JavaProcess probe = new JavaProcess(directory, arguments.toArray(String[]::new))) {
            assertThat(probe.process().waitFor(5, TimeUnit.MINUTES)).isTrue();
            assertThat(probe.process().exitValue()).as(probe.output()).isZero();
            assertThat(probe.output().lines().filter(line -> line.matches("[\\w ]+:\\d+:\\d+")))
                    .hasSize(lines)
                    .allSatisfy(line -> assertThat(
                                    Double.parseDouble(line.split(":")[1]) / Long.parseLong(line.split(":")[2]))
                            .as(line)
                            .isBetween(0.75, 1.25));
        }
    }

    @ParameterizedTest
    @MethodSource("io.github.embeddedredis.support.Sample#all")
    void everyCommandKeepsTheAccountAndDeletingAllEmptiesIt(Sample sample) throws IOException {
        try (Wire wire = new Wire(redis.port())) {
            for (String command : EveryCommandTest.SETUP) {
                wire.call(command.split(" "));
            }
            wire.call("HEXPIRE", "$expiring", "100", "FIELDS", "1", "%a");
            wire.call("SCRIPT", "LOAD", "return{KEYS[1],ARGV[1]}");
            wire.call("FUNCTION", "LOAD", EveryCommandTest.LIBRARY);
            // A long element makes nearly every write change the size.
            String[] words = sample.words().stream()
                    .map(word -> word.equals("%b") ? "b".repeat(300) : Sample.resolve(word, other))
                    .toArray(String[]::new);
            assertThat(wire.call(words)).doesNotStartWith("-");
            long counted = dataset();
            long sum = 0;
            for (int database = 0; database < 16; database++) {
                wire.call("SELECT", "" + database);
                for (String key : KEYS) {
                    // The first look-up would charge a change that had been missed.
                    wire.call("EXISTS", key);
                    String usage = wire.call("MEMORY", "USAGE", key);
                    sum += usage.startsWith(":")
                            ? Long.parseLong(usage.substring(1).strip())
                            : 0;
                    wire.call("DEL", key);
                }
            }
            assertThat(counted).isEqualTo(sum);
            wire.call("SCRIPT", "FLUSH");
            wire.call("FUNCTION", "FLUSH");
        }
        Servers.eventually(() -> assertThat(used()).isEqualTo(empty));
    }

    @Test
    void aSmallStringKeyTakesLessThanInRedis() {
        redis.call("SET", "k".repeat(14), "v".repeat(32));
        // With 8-byte references the entry alone is larger.
        long limit = System.getProperty("java.vm.compressedOopsMode") == null ? 112 : 96;
        assertThat(redis.call("MEMORY", "USAGE", "k".repeat(14)).asLong()).isEqualTo(limit);
    }

    @Test
    void keysAndFieldsThatExpireUntouchedLeaveTheAccount() {
        for (int i = 0; i < 2000; i++) {
            redis.call("SET", "k" + i, "v", "EX", 10);
            redis.call("HSET", "hash", i, "v".repeat(100));
            redis.call("HEXPIRE", "hash", i == 0 ? 30 : 20, "FIELDS", 1, i);
        }
        long full = dataset();
        redis.clock().advance(Duration.ofSeconds(10));
        assertThat(dataset())
                .isLessThan(full)
                .isEqualTo(redis.call("MEMORY", "USAGE", "hash").asLong());
        redis.clock().advance(Duration.ofSeconds(10));
        assertThat(dataset()).isLessThan(full / 20);
        redis.clock().advance(Duration.ofSeconds(10));
        assertThat(used()).isEqualTo(empty);
    }

    @Test
    void theAccountFollowsKeysThroughSwapsFlushesAndSnapshots() {
        redis.call("EVAL", "for i = 1, 1000 do redis.call('sadd', 'set', 'm' .. i) end", 0);
        redis.call("SCRIPT", "FLUSH");
        long one = dataset();
        Snapshot snapshot = redis.snapshot();
        redis.call("SWAPDB", 0, 1);
        redis.call("FLUSHDB");
        assertThat(dataset()).isEqualTo(one);
        redis.call("SWAPDB", 0, 1);
        redis.call("COPY", "set", "two", "DB", 2);
        assertThat(dataset()).isBetween(one * 19 / 10, one * 21 / 10);
        redis.call("FLUSHALL", "ASYNC");
        assertThat(used()).isEqualTo(empty);

        redis.restore(snapshot);
        assertThat(dataset()).isBetween(one * 9 / 10, one * 11 / 10);
        long restored = used();
        redis.stop();
        redis.start();
        assertThat(used()).isEqualTo(restored);
        redis.call("UNLINK", "set");
        assertThat(used()).isEqualTo(empty);
        assertThat(Servers.count(redis, "used_memory_peak")).isGreaterThanOrEqualTo(restored);
        assertThat(Servers.count(redis, "lazyfreed_objects")).isEqualTo(1);
    }

    @Test
    void deletedAndReplacedLibrariesLeaveTheAccount() {
        String code = "#!lua name=l\nlocal t = ('x'):rep(100000) redis.register_function('f', function() return t end)";
        redis.call("FUNCTION", "LOAD", code);
        redis.call("FUNCTION", "LOAD", "REPLACE", code);
        assertThat(Servers.count(redis, "used_memory_functions")).isBetween(100_000L, 110_000L);
        redis.call("FUNCTION", "DELETE", "l");
        assertThat(Servers.count(redis, "used_memory_functions")).isZero();
    }

    @Test
    void statsAndDoctorReadTheSameAccount() {
        assertThat(redis.call("MEMORY", "DOCTOR").asString()).startsWith("No memory problem");
        redis.call("SETRANGE", "k", 10_000_000, "x");
        Map<String, Reply> stats = redis.call("MEMORY", "STATS").asMap();
        assertThat(stats.get("total.allocated").asLong())
                .isEqualTo(used())
                .isEqualTo(stats.get("dataset.bytes").asLong()
                        + stats.get("overhead.total").asLong());
        assertThat(stats.get("dataset.bytes").asLong())
                .isEqualTo(redis.call("MEMORY", "USAGE", "k").asLong());
        assertThat(stats).containsKeys("db.0", "peak.percentage").doesNotContainKey("db.1");
        redis.call("DEL", "k");
        assertThat(redis.call("MEMORY", "DOCTOR").asString()).contains("peak");
    }

    /** Leaves out the clients, whose buffers come and go. */
    private long used() {
        Map<String, Reply> stats = redis.call("MEMORY", "STATS").asMap();
        return stats.get("total.allocated").asLong()
                - stats.get("clients.normal").asLong();
    }

    private long dataset() {
        return Servers.count(redis, "used_memory_dataset");
    }
}
