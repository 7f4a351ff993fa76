package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.embeddedredis.internal.command.CommandKeys;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.support.RealRedis;
import io.github.embeddedredis.support.Sample;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Rules that hold for every command with keys. The command table drives them, so a new command cannot be left out. With
 * {@code -Dredis.server} they run on a real Redis instead, which proves that they are Redis's rules.
 */
class EveryCommandTest {
    private static final String SAMPLES = "io.github.embeddedredis.support.Sample#all";
    private static final String ALL_BYTES =
            IntStream.range(0, 256).mapToObj(Character::toString).collect(Collectors.joining());
    static final List<String> SETUP = List.of(
            "SET $string 10",
            "HSET $hash %a 1",
            "HSET $expiring %a 1",
            "RPUSH $list %a",
            "RPUSH $list2 %b",
            "SADD $set %a",
            "SADD $set2 %b",
            "ZADD $zset 1 %a",
            "GEOADD $geo 10 50 %a",
            "PFADD $hll %a",
            "JSON.SET $json $ {\"list\":[1],\"number\":3,\"text\":\"a\",\"flag\":true}",
            "XADD $stream 1-1 %a %b",
            "XGROUP CREATE $stream %a 0",
            "XREADGROUP GROUP %a %a STREAMS $stream >");
    static final String LIBRARY = """
            #!lua name=samples
            redis.register_function{
                function_name='echo', flags={'no-writes'}, callback=function(keys, args) return {keys[1], args[1]} end}""";
    private static final List<String> KEYS =
            Text.words("$string $hash $expiring $list $list2 $set $set2 $zset $geo $hll $stream $json $new");

    @AutoClose
    private static EmbeddedRedis embedded;

    @AutoClose
    private static EmbeddedRedis other;

    @AutoClose
    private static RealRedis real;

    @AutoClose
    private final Wire wire = connect();

    private String suffix = "";

    EveryCommandTest() throws IOException {}

    @BeforeAll
    static void start(@TempDir Path directory) throws IOException {
        other = EmbeddedRedis.start();
        embedded = Servers.frozen(
                EmbeddedRedis.builder().dir(directory).config("save", "").config("loglevel", "warning"));
        real = System.getProperty(RealRedis.PROPERTY) == null ? null : new RealRedis(directory);
    }

    private static Wire connect() throws IOException {
        return new Wire(real == null ? embedded.port() : real.port());
    }

    @Test
    void everyCommandWithKeysHasASampleWhoseKeysTheTableFinds() throws Exception {
        assertThat(Sample.all())
                .allSatisfy(sample -> assertThat(sample.keys().stream().map(sample::name))
                        .as("%s", sample)
                        .containsExactlyInAnyOrderElementsOf(
                                sample.words().stream().filter(KEYS::contains).toList()))
                .extracting(Sample::command)
                .containsAll(CommandTable.redis().all().stream()
                        .filter(command -> !command.keySpecs().isEmpty()
                                && !command.group().equals("pubsub"))
                        .toList());
    }

    @ParameterizedTest
    @MethodSource(SAMPLES)
    void keysAndValuesMayHoldAnyByte(Sample sample) throws IOException {
        prepare(sample);
        List<String> plain = texts(run(sample) + data());
        suffix = ALL_BYTES;
        prepare(sample);
        String binary = run(sample) + data();
        assertThat(binary).contains(ALL_BYTES);
        assertThat(texts(binary.replace(ALL_BYTES, ""))).isEqualTo(plain);
    }

    @ParameterizedTest
    @MethodSource(SAMPLES)
    void theWrongTypeIsRefusedAndChangesNothing(Sample sample) throws IOException {
        for (CommandKeys.Key key : sample.has('*') ? List.<CommandKeys.Key>of() : sample.keys()) {
            if (!key.flags().contains("OW")) {
                prepare(sample);
                List<String> words = new ArrayList<>(sample.words());
                words.set(key.position(), sample.name(key).equals("$stream") ? "$string" : "$stream");
                Map<String, String> before = data();
                assertThat(call(words))
                        .as("%s", words)
                        .startsWith(
                                sample.command().group().equals("json")
                                        ? "-Existing key has wrong Redis type"
                                        : "-WRONGTYPE");
                assertThat(data()).isEqualTo(before);
            }
        }
    }

    @ParameterizedTest
    @MethodSource(SAMPLES)
    void aWriteInPlaceKeepsTheExpiryAndAnOverwriteClearsIt(Sample sample) throws IOException {
        prepare(sample);
        run(sample);
        for (CommandKeys.Key key : sample.has('t') ? List.<CommandKeys.Key>of() : sample.keys()) {
            String name = sample.name(key);
            boolean replaced = name.equals("$new")
                    || (key.flags().contains("OW") && !sample.words().contains("keepttl"));
            if (call("EXISTS " + name).equals(":1\r\n")) {
                assertThat(call("EXPIRETIME " + name)).as(name).isEqualTo(replaced ? ":-1\r\n" : ":4000000000\r\n");
            }
        }
    }

    @ParameterizedTest
    @MethodSource(SAMPLES)
    void onlyAnEmptiedCollectionLosesItsKey(Sample sample) throws IOException {
        prepare(sample);
        Set<String> gone = data().keySet();
        run(sample);
        gone.removeAll(data().keySet());
        assertThat(gone)
                .isEqualTo(sample.has('!') ? Set.of(sample.name(sample.keys().get(0))) : Set.of());
    }

    @ParameterizedTest
    @MethodSource(SAMPLES)
    void aWriteTripsWatchOnExactlyTheKeysThatItChanges(Sample sample) throws IOException {
        boolean anyChanged = false;
        for (CommandKeys.Key key : sample.keys()) {
            prepare(sample);
            String before = data().get(sample.name(key));
            try (Wire watcher = connect()) {
                watcher.call("WATCH", sample.name(key));
                run(sample);
                boolean changed = !Objects.equals(data().get(sample.name(key)), before);
                anyChanged |= changed;
                watcher.call("MULTI");
                assertThat(watcher.call("EXEC")).as(sample.name(key)).isEqualTo(changed ? "*-1\r\n" : "*0\r\n");
            }
        }
        assertThat(anyChanged).isEqualTo(sample.command().flags().contains("write") && !sample.has('g'));
    }

    private static boolean has(String version) {
        return real == null || real.isAtLeast(version);
    }

    @ParameterizedTest
    @MethodSource(SAMPLES)
    void aBackgroundSaveDoesNotSeeIt(Sample sample) throws IOException {
        assumeTrue(real == null, "a real Redis forks");
        call("SELECT 9");
        prepare(sample);
        // The save pauses after this key, and so before it reaches the others.
        embedded.call("SET", "first", "v");
        String before = call("DEBUG DIGEST") + data() + call("XINFO STREAM $stream FULL");
        call("CONFIG SET rdb-key-save-delay 2000000000");
        assertThat(call("BGSAVE")).contains("started");
        run(sample);
        assertThat(Servers.info(embedded, "rdb_bgsave_in_progress")).isEqualTo("1");
        call("CONFIG SET rdb-key-save-delay 0");
        Servers.eventually(() ->
                assertThat(Servers.info(embedded, "rdb_bgsave_in_progress")).isEqualTo("0"));
        assertThat(call("DEBUG RELOAD NOSAVE")).isEqualTo("+OK\r\n");
        assertThat(call("DEBUG DIGEST") + data() + call("XINFO STREAM $stream FULL"))
                .isEqualTo(before);
    }

    private void prepare(Sample sample) throws IOException {
        assumeTrue(has(sample.command().since()), "newer than this Redis");
        call("FLUSHALL");
        for (String command : SETUP) {
            if (has("8.0") || !command.startsWith("JSON.")) {
                assertThat(call(command)).doesNotStartWith("-");
            }
        }
        if (sample.command().group().equals("scripting")) {
            call("SCRIPT LOAD return{KEYS[1],ARGV[1]}");
            wire.call("FUNCTION", "LOAD", "REPLACE", LIBRARY);
        }
        call("HEXPIREAT $expiring 4000000000 FIELDS 1 %a");
        // Fills the cached count, which would otherwise make the next PFCOUNT a change.
        call("PFCOUNT $hll");
        for (String key : KEYS) {
            call("EXPIREAT " + key + " 4000000000");
        }
    }

    private String run(Sample sample) throws IOException {
        String reply = call(sample.words());
        assertThat(reply).doesNotStartWith("-");
        return reply;
    }

    /** Returns each key's content and expiry. A HyperLogLog's bytes depend on its elements, so its count stands in. */
    private Map<String, String> data() throws IOException {
        Map<String, String> data = new TreeMap<>();
        for (String key : KEYS) {
            String content = switch (call("TYPE " + key).strip()) {
                case "+string" ->
                    call("GET " + key).contains("HYLL") ? call("PFCOUNT " + key + " $none") : call("GET " + key);
                case "+hash" ->
                    call("HGETALL " + key) + (has("7.4") ? call("HEXPIRETIME " + key + " FIELDS 1 %a") : "");
                case "+list" -> call("LRANGE " + key + " 0 -1");
                case "+set" -> call("SMEMBERS " + key);
                case "+zset" -> call("ZRANGE " + key + " 0 -1 WITHSCORES");
                case "+stream" -> call("XRANGE " + key + " - +");
                case "+ReJSON-RL" -> call("JSON.GET " + key);
                default -> null;
            };
            if (content != null) {
                data.put(key, content + call("EXPIRETIME " + key));
            }
        }
        return data;
    }

    /** Leaves out the lengths, integers and order, which longer names may change. */
    private static List<String> texts(String replies) {
        return replies.lines()
                .filter(line -> !line.matches("(.*=)?[$:]-?\\d+"))
                .sorted()
                .toList();
    }

    private String call(String command) throws IOException {
        return call(Text.words(command));
    }

    private String call(List<String> words) throws IOException {
        return wire.call(words.stream()
                .map(word -> word.matches("[$%]\\w+") ? word + suffix : Sample.resolve(word, other))
                .toArray(String[]::new));
    }
}
