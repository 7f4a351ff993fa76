package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.support.JavaProcess;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Data that would fill the heap, in a JVM that ends at the first {@link OutOfMemoryError}. */
class SmallHeapTest {
    private static final long HEAP = 128 << 20;
    private static final String OOM = "-OOM command not allowed when used memory > 'maxmemory'.\r\n";
    private static final String OK = "+OK\r\n";
    private static final String MEGABYTE = "x".repeat(1 << 20);

    @TempDir
    private Path directory;

    private JavaProcess server;
    private Wire wire;
    private int port;

    private void start(String collector, String... options) throws IOException {
        port = Servers.freePort();
        List<String> arguments = new ArrayList<>(Text.words("-Xmx128m -XX:+ExitOnOutOfMemoryError"));
        arguments.addAll(List.of("-XX:+Use" + collector + "GC", Main.class.getName(), "--port", "" + port));
        arguments.addAll(List.of(options));
        server = new JavaProcess(directory, arguments.toArray(String[]::new));
        server.awaitOutput("Ready to accept");
        wire = new Wire(port);
    }

    @AfterEach
    void theJvmHasSurvived() throws IOException {
        try (JavaProcess process = server;
                Wire client = wire) {
            assertThat(process.output()).doesNotContain("OutOfMemoryError");
            assertThat(client.call("FLUSHALL")).isEqualTo(OK);
            assertThat(client.call("SET", "k", "v")).isEqualTo(OK);
        }
    }

    @ParameterizedTest
    @CsvSource({"G1, 1048576", "G1, 360000", "G1, 20000", "Serial, 1048576", "Parallel, 1048576"})
    void writesStopAtHalfTheHeapWhileReadsAndDeletesGoOn(String collector, int length) throws IOException {
        start(collector, "--maxmemory-policy", "allkeys-lru");
        String value = "x".repeat(length);
        assertThat(untilRefused(i -> new String[] {"SET", "k" + i, value})).isEqualTo(OOM);
        assertThat(info("used_memory")).isBetween(HEAP * 45 / 100, HEAP * 53 / 100);
        assertThat(info("evicted_keys")).isZero();
        assertThat(wire.call("GET", "k0")).isEqualTo(Wire.bulk(value));
        assertThat(wire.call("EVAL", "return redis.call('strlen', 'k0')", "0")).isEqualTo(":" + length + "\r\n");
        assertThat(wire.call("DEL", "k0", "k1", "k2", "k3")).isEqualTo(":4\r\n");
        assertThat(wire.call("SET", "k", "v")).isEqualTo(OK);
    }

    @Test
    void aMaxmemoryBeyondTheHeapEvictsOrRefusesAtHalf() throws IOException {
        start("G1", "--maxmemory", "4gb", "--maxmemory-policy", "allkeys-lru");
        for (int i = 0; i < 200; i++) {
            assertThat(wire.call("SET", "k" + i, MEGABYTE)).isEqualTo(OK);
        }
        assertThat(info("evicted_keys")).isGreaterThan(130);
        wire.call("CONFIG", "SET", "maxmemory-policy", "noeviction");
        assertThat(untilRefused(i -> new String[] {"SET", "more" + i, MEGABYTE}))
                .isEqualTo(OOM);
    }

    @Test
    void anAllocationThatCannotFitIsRefusedAndLeavesNothing() throws IOException {
        start("G1");
        wire.call("SETRANGE", "large", "45000000", "x");
        wire.call("SET", "text", "ab".repeat(4000));
        wire.call("SET", "empty", "");
        wire.call("SADD", "set", "a");
        wire.call("HSET", "hash", "a", "1");
        wire.call("ZADD", "zset", "1", "a");
        wire.call("RPUSH", "list", "large", "large", "large");
        for (String command : List.of(
                "SETRANGE new 500000000 x",
                "SETRANGE text 100000000 x",
                "SETBIT new 4000000000 1",
                "BITFIELD new SET u8 4000000000 1",
                "APPEND large " + MEGABYTE,
                "BITOP NOT new large",
                "COPY large new",
                "LCS empty large",
                "SORT list BY nosort GET * STORE new",
                "SRANDMEMBER set -1000000000",
                "HRANDFIELD hash -1000000000",
                "ZRANDMEMBER zset -1000000000")) {
            assertThat(wire.call(command.split(" "))).as("%.40s", command).isEqualTo(OOM);
        }
        assertThat(wire.call("EXISTS", "new")).isEqualTo(":0\r\n");
        assertThat(wire.call("STRLEN", "large")).isEqualTo(":45000001\r\n");
        assertThat(wire.call("LCS", "text", "text", "LEN")).isEqualTo(":8000\r\n");
    }

    /** The script writes until it is stopped. The commands after it would each need much of the heap once more. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            G1     | 'set', i, i                   | SCAN 0 COUNT 100000000
            Serial | 'rpush', 'k', 1, 1, 1, ('1'):rep(300) | SORT_RO k GET # GET # GET #; COPY k new
            G1     | 'sadd', 'k', i                | SUNION k k; SDIFF k none; SINTER k k; SORT_RO k; SRANDMEMBER k 100000000; ZUNION 1 k
            Serial | 'hset', 'k', i, i             | HRANDFIELD k 100000000; HSCAN k 0 COUNT 100000000
            G1     | 'zadd', 'k', i, i             | ZINTER 1 k; ZDIFF 1 k; ZRANDMEMBER k 100000000; GEOSEARCH k FROMMEMBER 1 BYRADIUS 9 km
            Serial | 'xadd', 'k', '*', 'f', i      | XRANGE k - +; XREVRANGE k + -; XREAD STREAMS k 0; XINFO STREAM k FULL COUNT 0
            """)
    void aScriptThatKeepsWritingIsStopped(String collector, String write, String commands) throws IOException {
        start(collector);
        String script = "#!lua flags=allow-oom\nfor i = 1, 1e9 do redis.call(" + write + ") end";
        assertThat(wire.call("EVAL", script, "0")).startsWith(OOM.strip());
        assertThat(info("used_memory")).isBetween(HEAP / 2, HEAP * 5 / 8);
        for (String command : commands.split("; ")) {
            assertThat(wire.call(command.split(" "))).as(command).isEqualTo(OOM);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"G1", "Serial"})
    void largeStringsThatComeAndGoNeverLackAGap(String collector) throws IOException {
        start(collector);
        SplittableRandom random = new SplittableRandom(1);
        Set<Character> replies = new HashSet<>();
        for (int i = 0; i < 500; i++) {
            String key = "k" + random.nextInt(24);
            int length = random.nextInt(300_000, random.nextInt(3) == 0 ? 60_000_000 : 2_000_000);
            wire.call("DEL", "k" + random.nextInt(24));
            replies.add(wire.call("SETRANGE", key, "" + length, "x").charAt(0));
        }
        assertThat(replies).containsExactlyInAnyOrder(':', '-');
    }

    @Test
    void aStoredResultThatCannotFitIsRefused() throws IOException {
        start("G1");
        wire.call(
                "EVAL",
                "for i = 1, 24000 do local m = i .. ('x'):rep(1000) redis.call('sadd', 's', m) redis.call('zadd', 'z', i, m) end",
                "0");
        wire.call("SETRANGE", "ballast", "8000000", "x");
        for (String command : List.of(
                "SUNIONSTORE new s",
                "SINTERSTORE new s",
                "SDIFFSTORE new s",
                "ZUNIONSTORE new 2 s z",
                "ZINTERSTORE new 2 s z",
                "ZDIFFSTORE new 1 z",
                "ZRANGESTORE new z 0 -1",
                "SORT s ALPHA STORE new",
                "COPY z new",
                "GEOSEARCHSTORE new z FROMLONLAT -180 -85.05112878 BYRADIUS 100 km")) {
            assertThat(wire.call(command.split(" "))).as(command).isEqualTo(OOM);
        }
        assertThat(wire.call("ZRANGESTORE", "new", "z", "0", "99")).isEqualTo(":100\r\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"G1", "Serial"})
    void clientsGiveWayToDataAtTheirLimit(String collector) throws IOException {
        start(collector);
        wire.call("EVAL", "for i = 1, 1e9 do redis.call('setrange', i, 10000, 'x') end", "0");
        String[] readAll = Stream.concat(
                        Stream.of("MGET"), Stream.generate(() -> "1").limit(1400))
                .toArray(String[]::new);
        List<Wire> idlers = new ArrayList<>();
        try (Wire sender = new Wire(port)) {
            for (int i = 0; i < 4; i++) {
                idlers.add(new Wire(port).send(readAll));
            }
            try {
                assertThat(sender.call("SET", "k", MEGABYTE.repeat(30))).startsWith("-");
            } catch (IOException closedWhileSending) {
                assertThat(info("client_query_buffer_limit_disconnections")).isEqualTo(1);
            }
            assertThat(info("used_memory_peak")).isLessThan(HEAP * 13 / 16);
        } finally {
            for (Wire idler : idlers) {
                idler.close();
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"G1", "Serial"})
    void aGreedyScriptFitsBesideDataAtTheirLimit(String collector) throws IOException {
        start(collector);
        wire.call("EVAL", "for i = 1, 1e9 do redis.call('setrange', i, 10000, 'x') end", "0");
        for (String script : List.of(
                "local t = {} for i = 1, 9 do t[i] = t end cmsgpack.pack(t)",
                "local s = 'x' while true do s = s .. s end",
                "local t = {} for i = 1, 1e9 do t[i] = {} end",
                "local s, t = ('x'):rep(1e6), {} for i = 1, 5000 do t[i] = s end redis.log(3, unpack(t))")) {
            assertThat(wire.call("EVAL", script, "0")).as(script).contains("not enough memory");
        }
    }

    @Test
    void aTransactionThatKeepsWritingIsStopped() throws IOException {
        start("G1");
        wire.call("MULTI");
        for (int i = 0; i < 2000; i++) {
            wire.call("SETRANGE", "k" + i, "100000", "x");
        }
        assertThat(wire.call("EXEC")).startsWith("*2000\r\n:100001\r\n").endsWith(OOM);
    }

    @Test
    void writesThatRedisNeverRefusesCannotFillTheHeap() throws IOException {
        start("G1");
        wire.call("XGROUP", "CREATE", "s", "g", "0", "MKSTREAM");
        wire.call("XADD", "s", "1-1", "f", "v");
        assertThat(untilRefused(i -> new String[] {"XREADGROUP", "GROUP", "g", i + MEGABYTE, "STREAMS", "s", ">"}))
                .isEqualTo(OOM);
    }

    @Test
    void scriptsAndLibrariesCount() throws IOException {
        start("G1");
        String text = "'" + "x".repeat(100_000) + "'";
        assertThat(untilRefused(i -> new String[] {"SCRIPT", "LOAD", "return " + i + ", " + text}))
                .isEqualTo(OOM);
        assertThat(wire.call("SET", "k", "v")).isEqualTo(OOM);
        for (int i = 0; i < 400; i++) {
            assertThat(wire.call("EVAL", "return -" + i + " + " + i + ", " + text, "0"))
                    .isEqualTo(":0\r\n");
        }
        wire.call("SCRIPT", "FLUSH");
        String library = "#!lua name=l%d\nredis.register_function('f%d', function() end) --" + text;
        assertThat(untilRefused(i -> new String[] {"FUNCTION", "LOAD", library.formatted(i, i)}))
                .isEqualTo(OOM);
        wire.call("FUNCTION", "FLUSH");
    }

    private String untilRefused(IntFunction<String[]> command) throws IOException {
        String reply = "";
        for (int i = 0; !reply.startsWith("-"); i++) {
            reply = wire.call(command.apply(i));
        }
        return reply;
    }

    private long info(String field) throws IOException {
        return Long.parseLong(wire.call("INFO").split("\n" + field + ":")[1].split("\r")[0]);
    }

    @Test
    void documentsAndRepliesThatWouldFillTheHeapAreRefusedWhole() throws IOException {
        start("G1");
        String zeros = "[" + "0,".repeat(9999) + "0]";
        String text = '"' + MEGABYTE + '"';
        assertThat(wire.call("JSON.SET", "k", "$", "[" + "[[]],".repeat(1_500_000) + "0]"))
                .isEqualTo(OOM);
        assertThat(wire.call("JSON.SET", "k", "$", zeros)).isEqualTo(OK);
        assertThat(wire.call("JSON.SET", "text", "$", "[" + text + "]")).isEqualTo(OK);

        assertThat(wire.call("JSON.SET", "k", "$[*]", zeros)).isEqualTo(OOM);
        assertThat(wire.call("JSON.MERGE", "k", "$[*]", zeros)).isEqualTo(OOM);
        assertThat(wire.call("JSON.GET", "k", "INDENT", MEGABYTE)).isEqualTo(OOM);
        String often = "$[" + "0,".repeat(999) + "0]";
        assertThat(wire.call("JSON.GET", "text", often)).isEqualTo(OOM);
        assertThat(wire.call("JSON.STRAPPEND", "text", often, text)).isEqualTo(OOM);
        assertThat(wire.call("JSON.GET", "k", "$" + ".a".repeat(3_000_000))).isEqualTo(OOM);
        assertThat(wire.call("JSON.SET", "lists", "$", zeros.replace("0", "[]")))
                .isEqualTo(OK);
        assertThat(wire.call("JSON.ARRAPPEND", "lists", "$[*]", zeros)).isEqualTo(OOM);
        assertThat(wire.call("JSON.SET", "outer", "$", "[[]]")).isEqualTo(OK);
        for (int i = 0; i < 20; i++) {
            wire.call("JSON.ARRAPPEND", "outer", "[0]", text);
        }
        assertThat(wire.call("JSON.ARRPOP", "outer")).isEqualTo(OOM);
        assertThat(wire.call("JSON.ARRLEN", "outer", "[0]")).isEqualTo(":20\r\n");
        assertThat(wire.call("JSON.GET", "k")).isEqualTo(Wire.bulk(zeros));
        assertThat(wire.call("JSON.STRLEN", "text", "[0]")).isEqualTo(":" + MEGABYTE.length() + "\r\n");
    }
}
