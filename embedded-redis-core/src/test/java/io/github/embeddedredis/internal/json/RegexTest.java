package io.github.embeddedredis.internal.json;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.internal.util.Slice;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RegexTest {
    private static final List<String> LETTERS = List.of("a", "b", "é", ".", "\\d", "\\W", "[ab]", "[^a1-3]", "(?i:A)");
    private static final List<String> REPEATS = List.of("", "", "", "*", "+", "?", "{2}", "{1,3}", "{2,}", "+?");

    private static boolean finds(String pattern, String text) {
        return new Regex(RegexParser.parse(Slice.of(pattern.getBytes(StandardCharsets.UTF_8))))
                .isFoundIn(Slice.of(text.getBytes(StandardCharsets.UTF_8)));
    }

    private static String pattern(Random random, int nesting) {
        StringBuilder pattern = new StringBuilder();
        for (int left = 1 + random.nextInt(3); left > 0; left--) {
            pattern.append(
                            nesting > 0 && random.nextInt(3) == 0
                                    ? "(" + pattern(random, nesting - 1) + "|" + pattern(random, nesting - 1) + ")"
                                    : LETTERS.get(random.nextInt(LETTERS.size())))
                    .append(REPEATS.get(random.nextInt(REPEATS.size())));
        }
        return pattern.toString();
    }

    @Property(tries = 1000, seed = "1")
    void findsWhatTheJdkFinds(@ForAll long seed) {
        Random random = new Random(seed);
        String pattern =
                List.of("", "^", "\\b").get(random.nextInt(3)) + pattern(random, 2) + (random.nextBoolean() ? "$" : "");
        for (int length = 0; length < 7; length++) {
            String text = random.ints(length, 0, 6)
                    .mapToObj(i -> "aabé1 ".substring(i, i + 1))
                    .collect(Collectors.joining());

            assertThat(finds(pattern, text))
                    .as("%s in '%s'", pattern, text)
                    .isEqualTo(Pattern.compile(pattern, Pattern.UNICODE_CHARACTER_CLASS)
                            .matcher(text)
                            .find());
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            (?i)^éa$              ; ÉA     ; true
            (a(?i)b)c             ; aBC    ; false
            (?i)a(?-i)b           ; Ab     ; true
            (?x) a b  # comment   ; ab     ; true
            ^(?P<n>a)(?<m>b)\\z   ; ab     ; true
            ^[[:alpha:]-]+$       ; a-B    ; true
            [[:^digit:]]          ; 12     ; false
            ^[a-z--[aeiou]]+$     ; bad    ; false
            ^[a-z--aeiou]+$       ; bcd    ; true
            [\\w--\\d]            ; 1a     ; true
            [\\w--\\d]            ; 12     ; false
            [a-z--[b]c]           ; c      ; false
            ^[a-c~~b-d]+$         ; ad     ; true
            [a-c~~b-d]            ; bc~    ; false
            [^a-z&&b-d]           ; a      ; true
            [\\da&&]|b            ; 1ab    ; true
            [--a]                 ; 5      ; false
            [\\w-.]               ; a      ; false
            ^[]a]+$               ; ]a     ; true
            ^\\p{Greek}\\pL\\x41$ ; αéA    ; true
            ^.\\u{1F600}$         ; 😀😀   ; true
            \\<b                  ; ab     ; false
            a\\.b                 ; a.b    ; true
            (a)\\1                ; aa     ; false
            (?=a)a                ; a      ; false
            a{2,1}                ; aa     ; false
            [a                    ; [a     ; false
            a)                    ; a)     ; false
            """)
    void hasRustsDialectAndAnInvalidPatternFindsNothing(String pattern, String text, boolean found) {
        assertThat(finds(pattern, text)).isEqualTo(found);
    }
}
