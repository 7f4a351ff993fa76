package io.github.embeddedredis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FixtureTest {
    private static final String TEXT = """
            # People
            set name "Zo\u00eb \\"Z\\"\\n"

              \t# Indented
            HSET user:1 colour '#fff' note 'it\\'s'
            3 Incr visits
            MULTI
            RPUSH queue \u65e5\u672c "\\xff"
            exec
            BLPOP nothing 0""";

    private final EmbeddedRedisServer redis = Servers.frozen();

    @TempDir
    Path folder;

    @AfterEach
    void close() {
        redis.close();
    }

    private Path save(byte[] content) throws IOException {
        return Files.write(folder.resolve("seed.redis"), content);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void filesAsPeopleSaveThemGiveTheSameData(String encoding) throws IOException {
        for (String mark : List.of("", "\ufeff")) {
            for (String ending : List.of("\n", "\r\n", "\r", " \n")) {
                redis.reset();
                redis.load(save((mark + TEXT.replace("\n", ending)).getBytes(Charset.forName(encoding))));
                assertThat(redis.call("GET", "name").asString()).isEqualTo("Zo\u00eb \"Z\"\n");
                assertThat(redis.call("HGETALL", "user:1")).hasToString("[colour, #fff, note, it's]");
                assertThat(redis.call("GET", "visits").asLong()).isEqualTo(3);
                assertThat(redis.call("LPOP", "queue").asString()).isEqualTo("\u65e5\u672c");
                assertThat(redis.call("LPOP", "queue").asBytes()).containsExactly(0xFF);
            }
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "SET a \"open | 3 | a quote is left open",
                "SET a caf\u00e9 | 3 | the encoding is ambiguous",
                "STE a b | 3 | ERR unknown command 'STE'",
                "SET a | 3 | ERR wrong number of arguments",
                "FLUSHALL;LPUSH l a;INCR l | 5 | WRONGTYPE",
                "MULTI;SET a x;INCR a;EXEC | 5 | ERR value is not an integer",
                "MULTI;SET a x | 3 | MULTI is never followed by EXEC",
                "SUBSCRIBE c | 3 | ERR 'subscribe' needs a connection",
                "SHUTDOWN | 3 | a fixture cannot stop the server",
                "EVAL 'redis.call(\"del\", \"kept\") error(\"no\")' 0 | 3 | ERR user_script:1: no"
            })
    void aBadLineIsNamedAndLeavesTheData(String lines, int line, String cause) throws IOException {
        redis.call("SET", "kept", "old", "EX", 100);
        String before = redis.call("DEBUG", "DIGEST").asString();
        Path file = save(("# seed\nSET kept new\n" + lines.replace(';', '\n')).getBytes(ISO_8859_1));
        assertThatThrownBy(() -> redis.load(file))
                .isInstanceOfSatisfying(
                        FixtureException.class,
                        error -> assertThat(error.line()).isEqualTo(line))
                .hasMessageStartingWith(file + ", line " + line + ": " + cause);
        assertThat(redis.call("DEBUG", "DIGEST").asString()).isEqualTo(before);
        assertThat(redis.call("TTL", "kept").asLong()).isEqualTo(100);
    }

    @Test
    void aWaiterTakesNothingFromAFixtureThatFails() throws IOException {
        try (Wire waiter = new Wire(redis.port())) {
            waiter.send("BLPOP", "q", "0");
            Servers.eventually(
                    () -> assertThat(Servers.count(redis, "blocked_clients")).isEqualTo(1));
            assertThatThrownBy(() -> redis.load("bad", "RPUSH q lost\nNO".getBytes(UTF_8)))
                    .isInstanceOf(FixtureException.class);
            redis.load("good", "RPUSH q kept".getBytes(UTF_8));
            assertThat(waiter.read()).endsWith("kept\r\n");
        }
    }

    @Test
    void aMissingFileAndAStoppedServerAreNamed() {
        assertThatThrownBy(() -> redis.load(folder.resolve("none")))
                .isInstanceOf(FixtureException.class)
                .hasMessageEndingWith("none: there is no such file");
        redis.stop();
        assertThatThrownBy(() -> redis.load("x", new byte[0])).hasMessageContaining("not running");
    }
}
