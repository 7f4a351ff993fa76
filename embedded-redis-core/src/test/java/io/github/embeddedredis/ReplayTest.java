package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.support.Aofs;
import io.github.embeddedredis.support.Conversation;
import io.github.embeddedredis.support.Sample;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever a server has done, another that loads its AOF at a later time has the same data. */
class ReplayTest {
    @TempDir
    Path folder;

    private Path original() {
        return folder.resolve("original");
    }

    private EmbeddedRedis start() {
        return Servers.frozen(
                Aofs.builder(original()).config("appendfsync", "no").config("aof-use-rdb-preamble", "no"));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void afterEachRecordedCase(Conversation conversation) throws Exception {
        try (EmbeddedRedis redis = start()) {
            conversation.play(Conversation.on(redis));
            assertReplays(redis);
        }
    }

    @ParameterizedTest
    @MethodSource("writes")
    void afterEachCommandThatWrites(Sample sample) throws Exception {
        try (EmbeddedRedis redis = start();
                EmbeddedRedis target = EmbeddedRedis.start();
                Wire wire = new Wire(redis.port())) {
            for (String command : EveryCommandTest.SETUP) {
                Aofs.run(
                        redis,
                        command,
                        "PEXPIRE "
                                + Text.words(command).stream()
                                        .filter(word -> word.startsWith("$"))
                                        .findFirst()
                                        .orElseThrow()
                                + " 60000");
            }
            Aofs.run(redis, "HEXPIRE $expiring 50 FIELDS 1 %a");
            assertThat(wire.call(sample.words().stream()
                            .map(word -> Sample.resolve(word, target))
                            .toArray(String[]::new)))
                    .doesNotStartWith("-");
            assertReplays(redis);
        }
    }

    @Test
    void afterLargeCollectionsAndPendingEntriesThatAreGone() throws IOException {
        try (EmbeddedRedis redis = start()) {
            redis.call("EVAL", """
                    for i = 1, 1100 do
                        redis.call('xadd', 's', i, 'f', i) redis.call('rpush', 'l', i) redis.call('sadd', 't', i)
                        redis.call('zadd', 'z', i / 3, i) redis.call('hset', 'h', i, i)
                    end""", 0);
            Aofs.run(
                    redis,
                    "XGROUP CREATE s g 0",
                    "XREADGROUP GROUP g c STREAMS s >",
                    "XTRIM s MINID 10",
                    "COPY s trimmed",
                    "COPY s emptied",
                    "XTRIM emptied MAXLEN 0",
                    "XDEL s 20 1034 1100",
                    "SPOP t 500");
            assertReplays(redis);
        }
    }

    /** Parameters are not propagated, in Redis either, so a case must not depend on them for its data. */
    static Stream<Conversation> cases() throws Exception {
        return Conversation.all().stream()
                .filter(conversation -> Stream.of("hll-sparse-max-bytes", "the sign of a zero", "without an AOF")
                        .noneMatch(conversation.title()::contains));
    }

    static Stream<Sample> writes() throws Exception {
        return Sample.all().stream().filter(sample -> sample.command().isWrite());
    }

    /** Loads the increment just after and long after, and then a base of commands. */
    private void assertReplays(EmbeddedRedis redis) throws IOException {
        redis.call("CLIENT", "UNPAUSE");
        redis.call("CONFIG", "SET", "maxmemory", 0);
        Path commands = Aofs.copy(original(), folder.resolve("commands"));
        redis.call("BGREWRITEAOF");
        Aofs.awaitRewrite(redis);
        Path base = Aofs.copy(original(), folder.resolve("base"));
        redis.clock().advance(Duration.ofMillis(7));
        assertSame(redis, Aofs.copy(commands, folder.resolve("soon")));
        assertSame(redis, base);
        redis.clock().advance(Duration.ofDays(1));
        assertSame(redis, commands);
    }

    private static void assertSame(EmbeddedRedis redis, Path files) {
        Clock now = Clock.fixed(redis.clock().instant(), ZoneOffset.UTC);
        try (EmbeddedRedis second =
                Aofs.builder(files).config("appendfsync", "no").clock(now).start()) {
            // This removes what is due, as moving the first server's clock did.
            second.clock().advance(Duration.ZERO);
            assertThat(Aofs.data(second)).as("%s", files.getFileName()).isEqualTo(Aofs.data(redis));
        }
    }
}
