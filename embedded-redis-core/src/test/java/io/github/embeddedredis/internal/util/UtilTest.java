package io.github.embeddedredis.internal.util;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UtilTest {
    @Property(seed = "1")
    void integersRoundTrip(@ForAll long value) {
        assertThat(Slice.of(value)).hasToString(Long.toString(value));
        assertThat(Numbers.parse(Slice.of(Long.toString(value)))).isEqualTo(value);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "-",
                "-0",
                "00",
                "+1",
                "1 ",
                "9223372036854775808",
                "-9223372036854775809",
                "18446744073709551617"
            })
    void otherSpellingsAreNotIntegers(String text) {
        assertThat(Numbers.isLong(Slice.of(text))).isFalse();
    }

    @Property(seed = "2")
    void doublesRoundTrip(@ForAll long bits) {
        double value = Double.longBitsToDouble(bits * 0x9E3779B97F4A7C15L);
        assertThat(Double.valueOf(Doubles.parse(Slice.of(Doubles.format(value)))))
                .isEqualTo(Double.valueOf(value));
    }

    @Property(tries = 3000, seed = "3")
    void globsAgreeWithRegularExpressions(@ForAll long seed) {
        Random random = new Random(seed);
        String[][] elements = {
            {"a", "a"}, {"b", "b"}, {"*", ".*"}, {"?", "."}, {"[^a]", "[^a]"}, {"[b-a]", "[ab]"}, {"\\*", "\\*"}
        };
        StringBuilder glob = new StringBuilder();
        StringBuilder regex = new StringBuilder();
        StringBuilder text = new StringBuilder();
        random.ints(random.nextInt(6), 0, elements.length).forEach(i -> {
            glob.append(elements[i][0]);
            regex.append(elements[i][1]);
        });
        random.ints(1 + random.nextInt(5), 0, 3).forEach(i -> text.append("ab*".charAt(i)));
        assertThat(Glob.matches(Slice.of(glob.toString()), Slice.of(text.toString())))
                .as("%s on %s", glob, text)
                .isEqualTo(text.toString().matches(regex.toString()));
    }

    @Test
    void aPatternOfManyStarsEnds() {
        assertThat(Glob.matches(Slice.of("a*".repeat(50_000) + "b"), Slice.of("a".repeat(100_000))))
                .isFalse();
    }

    /** The expected values are those of Python 3.11, which hashes bytes with SipHash-1-3, at PYTHONHASHSEED=0. */
    @ParameterizedTest
    @CsvSource({"a, 4644417185603328019", "12345678, 3785724242978802311", "key:000000001234567, 3166831119384577972"})
    void theHashIsSipHash13(String text, long expected) {
        assertThat(new SipHash(0, 0).hash(("x" + text).getBytes(US_ASCII), 1, text.length()))
                .isEqualTo(expected);
    }

    @Test
    void textCannotBreakOutOfALogLine() {
        List<String> lines = new ArrayList<>();
        Log log = new Log((level, line, cause) -> lines.add(line));
        log.warning("a\r\nb" + (char) 0x1b + (char) 0x85 + (char) 0x2028);
        log.verbose("below the level");
        assertThat(lines).containsExactly("a\\x0d\\x0ab\\x1b\\x85\\" + "u2028");
    }
}
