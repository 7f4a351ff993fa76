package io.github.embeddedredis.internal.util;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** The exact digits are checked against Redis in {@code sorted-set.cases}. */
class DoublesTest {
    @Test
    void whatIsPrintedReadsBackAtEveryPowerOfTwoAndBesideIt() {
        for (double power = Double.MIN_VALUE; Double.isFinite(power); power *= 2) {
            for (double value : new double[] {Math.nextDown(power), power, -Math.nextUp(power)}) {
                assertThat(Double.parseDouble(Doubles.format(value))).isEqualTo(value);
                assertThat(Double.parseDouble(Doubles.formatInFull(value))).isEqualTo(value);
            }
        }
    }

    @Property(tries = 5, seed = "1")
    void plainDecimalsAreRoundedAsJavaRoundsThem(@ForAll long seed) {
        Random random = new Random(seed);
        for (int i = 0; i < 2000; i++) {
            String text = BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(20))
                    .toPlainString();
            assertThat(Doubles.parse(Slice.of(text))).as(text).isEqualTo(Double.parseDouble(text));
        }
    }

    @Property(tries = 2000, seed = "2")
    void anyTextIsReadOrRefusedByTheGrammarOfC(@ForAll long seed) {
        Random random = new Random(seed);
        String[] pieces = {"0", "1", "1", ".", "e", "-", "+", "0x", "p", "d", " "};
        StringBuilder text = new StringBuilder();
        random.ints(random.nextInt(5), 0, pieces.length).forEach(i -> text.append(pieces[i]));
        boolean valid = text.toString()
                .matches("[+-]?((\\d+\\.?\\d*|\\.\\d+)(e[+-]?\\d+)?|0x([01de]+\\.?[01de]*|\\.[01de]+)(p[+-]?\\d+)?)");
        assertThat(Double.isNaN(Doubles.parse(Slice.of(text.toString()))))
                .as("%s", text)
                .isEqualTo(!valid);
    }
}
