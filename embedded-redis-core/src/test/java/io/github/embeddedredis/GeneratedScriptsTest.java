package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.generated.Codecs;
import io.github.embeddedredis.generated.Dice;
import io.github.embeddedredis.generated.Expressions;
import io.github.embeddedredis.generated.Generator;
import io.github.embeddedredis.generated.Programs;
import io.github.embeddedredis.generated.Strings;
import io.github.embeddedredis.generated.Tables;
import io.github.embeddedredis.support.RealRedis;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs generated Lua programs here and on the real Redis that {@code -Dredis.server} names, and compares the replies.
 * Each generator is run with {@code -Dscripts.count} seeds from {@code -Dscripts.seed} on.
 */
@EnabledIfSystemProperty(named = RealRedis.PROPERTY, matches = ".+")
class GeneratedScriptsTest {
    private static final int COUNT = Integer.getInteger("scripts.count", 300);
    private static final int FIRST_SEED = Integer.getInteger("scripts.seed", 0);
    private static final int MOST_REPORTED = 5;
    private static final int SCRIPTS_KEPT = 200;

    @AutoClose
    private static RealRedis real;

    @AutoClose
    private static EmbeddedRedis embedded;

    static Stream<Named<Generator>> generators() {
        return Stream.of(
                Named.of("arithmetic", Expressions::arithmetic),
                Named.of("coercion", Expressions::coercion),
                Named.of("control flow and closures", Programs::program),
                Named.of("lines of errors", Programs::spread),
                Named.of("syntax errors", Programs::damaged),
                Named.of("patterns", Strings::patterns),
                Named.of("format", Strings::format),
                Named.of("strings", Strings::slices),
                Named.of("tables", Tables::changes),
                Named.of("sort", Tables::sort),
                Named.of("struct", Codecs::struct),
                Named.of("cjson.encode", Codecs::jsonEncode),
                Named.of("cjson.decode", Codecs::jsonDecode),
                Named.of("cmsgpack.pack", Codecs::messagePack),
                Named.of("cmsgpack.unpack", Codecs::messageUnpack),
                Named.of("math and bit", Expressions::library));
    }

    @BeforeAll
    static void start(@TempDir Path directory) throws IOException {
        real = new RealRedis(directory);
        embedded = EmbeddedRedis.start();
    }

    @ParameterizedTest
    @MethodSource("generators")
    void repliesAsRedisDoes(Generator generator) throws IOException {
        List<String> differences = new ArrayList<>();
        int completed = 0;
        try (Wire theirs = new Wire(real.port());
                Wire ours = new Wire(embedded.port())) {
            for (int seed = FIRST_SEED; seed < FIRST_SEED + COUNT; seed++) {
                String body = generator.body(new Dice(seed));
                String script = Generator.script(body);
                theirs.send("EVAL", script, "0");
                String actual = ours.call("EVAL", script, "0");
                String expected = theirs.read();
                if (!actual.equals(expected)) {
                    differences.add("seed %d%n%s%n%s%n".formatted(seed, body, firstDifference(expected, actual)));
                }
                completed += expected.startsWith("*") ? 1 : 0;
                if (seed % SCRIPTS_KEPT == 0) {
                    assertThat(ours.call("SCRIPT", "FLUSH")).isEqualTo(theirs.call("SCRIPT", "FLUSH"));
                }
            }
        }
        assertThat(differences.stream()
                        .sorted(Comparator.comparing(String::length))
                        .limit(MOST_REPORTED))
                .as("the shortest of %d that differ", differences.size())
                .isEmpty();
        // Two servers also agree on a program that does not compile, which proves little.
        assertThat(completed).as("programs that ran to their end").isGreaterThan(COUNT * 9 / 10);
    }

    private static String firstDifference(String expected, String actual) {
        int at = Arrays.mismatch(expected.toCharArray(), actual.toCharArray());
        if (expected.startsWith("*") && actual.startsWith("*")) {
            // The lengths in front of the entries would hide what differs in them.
            String[] theirs = expected.split("\r\n\\$\\d+\r\n");
            String[] ours = actual.split("\r\n\\$\\d+\r\n");
            for (int i = 1; i < Math.min(theirs.length, ours.length); i++) {
                if (!theirs[i].equals(ours[i])) {
                    return "entry %d%nRedis: %s%nhere:  %s".formatted(i, theirs[i], ours[i]);
                }
            }
        }
        return "byte %d%nRedis: %s%nhere:  %s".formatted(at, expected, actual);
    }
}
