package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.support.Aofs;
import io.github.embeddedredis.support.Servers;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Depth, and paths that a plain search would never finish. */
class JsonLimitsTest {
    private static final String TOO_DEEP = "ERR recursion limit exceeded";

    @AutoClose
    private final EmbeddedRedis redis = Servers.frozen();

    private static String nested(int levels) {
        return "[".repeat(levels - 1) + "1" + "]".repeat(levels - 1);
    }

    private String get(String path) {
        return redis.call("JSON.GET", "d", path).asString();
    }

    @Test
    void aTextMayHave128Levels() {
        redis.call("JSON.SET", "d", "$", "[".repeat(128) + "]".repeat(128));
        redis.call("JSON.SET", "d", "$", nested(128));

        for (String text : List.of(nested(129), "[".repeat(1_000_000))) {
            assertThatThrownBy(() -> redis.call("JSON.SET", "d", "$", text))
                    .hasMessageContaining("recursion limit exceeded at line 1 column 128");
        }
        assertThat(get(".")).isEqualTo(nested(128));
    }

    @ParameterizedTest
    @CsvSource({
        "JSON.SET d $..x V, 126",
        "JSON.SET d $.o.new V, 126",
        "JSON.MERGE d $..x V, 126",
        "JSON.MSET d $.x 5 d $.o.x V, 126",
        "JSON.ARRAPPEND d $..l 1 V, 125",
        "JSON.ARRINSERT d $..l 0 V, 125"
    })
    void noEditReachesDeeperAndARefusedOneChangesNoMatch(String command, int most) {
        String document = "{\"x\":0,\"l\":[],\"o\":{\"x\":0,\"l\":[]}}";
        redis.call("JSON.SET", "d", "$", document);

        assertThatThrownBy(() -> Aofs.run(redis, command.replace("V", nested(most + 1))))
                .hasMessageContaining(TOO_DEEP);
        assertThat(get(".")).isEqualTo(document);
        Aofs.run(redis, command.replace("V", nested(most)));
        redis.call("RESTORE", "copy", 0, redis.call("DUMP", "d").asBytes());
        assertThat(redis.call("JSON.GET", "copy").asString()).contains(nested(most));
    }

    @Test
    void pathsWithCountlessWaysAndFewMatchesAreAnswered() {
        redis.call("JSON.SET", "d", "$", nested(128));

        assertThat(get("$" + "..*".repeat(60) + ".nosuch")).isEqualTo("[]");
        assertThat(get("$" + "[0,0,-1]".repeat(120) + ".nosuch")).isEqualTo("[]");
        assertThat(get("$" + "..*".repeat(127))).isEqualTo("[1]");
        assertThat(get("$" + "..[?(@".repeat(60) + ".nosuch" + ")]".repeat(60))).isEqualTo("[]");
        assertThat(get("$" + "..[?$".repeat(128) + ".nosuch" + "]".repeat(128))).isEqualTo("[]");
        assertThat(get("$" + "[?(@".repeat(64) + ")]".repeat(64))).isEqualTo(nested(128));
        assertThat(get("$" + "[?@".repeat(127) + "]".repeat(127))).isEqualTo(nested(128));
        assertThat(get("$" + "[0]".repeat(20_000))).isEqualTo("[]");
        assertThat(get("$[?(" + "@.a||".repeat(20_000) + "@.b)]")).isEqualTo("[]");
        assertThat(get("..*".repeat(60))).isEqualTo(nested(68));
        assertThat(redis.call("JSON.DEL", "d", "$" + "..*".repeat(60)).asLong()).isOne();
        assertThat(get(".")).isEqualTo("[".repeat(60) + "]".repeat(60));
    }

    @Test
    void countlessMatchesAndEndlessNestingAreRefused() {
        redis.call("JSON.SET", "d", "$", nested(128));

        for (String path : List.of("$" + "..*".repeat(60), "$" + "[0,0]".repeat(100))) {
            assertThatThrownBy(() -> get(path)).hasMessageContaining("more than 1000000 times over");
            assertThatThrownBy(() -> redis.call("JSON.ARRAPPEND", "d", path, 1))
                    .hasMessageContaining("more than 10000 times over");
        }
        for (String path : List.of("$[?" + "(".repeat(100_000), "$" + "[?@".repeat(100_000))) {
            assertThatThrownBy(() -> get(path)).hasMessageContaining("nested more than 128 deep");
        }
        assertThat(get(".")).isEqualTo(nested(128));
    }

    @Test
    void regularExpressionsNeverBacktrack() {
        redis.call("JSON.SET", "d", "$", "[{\"n\":1,\"s\":\"" + "a".repeat(50_000) + "!\"}]");

        assertThat(get("$[?(@.s=~'^(a+)+$')].n")).isEqualTo("[]");
        assertThat(get("$[?(@.s=~'^(a|aa|b*)*!$')].n")).isEqualTo("[1]");
        for (String pattern : List.of(
                "((a{999}){999}){999}", "(){999999999}", "(".repeat(9999), "[".repeat(9999), "a" + "*".repeat(9999))) {
            assertThatThrownBy(() -> get("$[?(@.s=~'" + pattern + "')]")).hasMessageContaining("too large");
        }
    }

    @Test
    void documentsCountAgainstMaxmemoryAndAreEvicted() {
        redis.call("CONFIG", "SET", "maxmemory", Servers.count(redis, "used_memory") + 100_000);
        Runnable fill = () -> IntStream.range(0, 100).forEach(i -> redis.call("JSON.SET", "k" + i, "$", nested(100)));

        assertThatThrownBy(fill::run).hasMessageContaining("OOM");
        redis.call("CONFIG", "SET", "maxmemory-policy", "allkeys-lru");
        fill.run();
        assertThat(redis.call("DBSIZE").asLong()).isBetween(1L, 30L);
    }
}
