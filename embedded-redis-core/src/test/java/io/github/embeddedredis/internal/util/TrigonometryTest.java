package io.github.embeddedredis.internal.util;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class TrigonometryTest {
    private static final MathContext DIGITS = new MathContext(45);

    /** The sine for a first power of one, and the cosine for zero. */
    private static BigDecimal series(BigDecimal angle, int firstPower) {
        BigDecimal factor = angle.multiply(angle, DIGITS).negate();
        BigDecimal term = angle.pow(firstPower);
        BigDecimal sum = term;
        for (long power = firstPower + 2L; power < 50; power += 2) {
            term = term.multiply(factor).divide(BigDecimal.valueOf(power * (power - 1)), DIGITS);
            sum = sum.add(term, DIGITS);
        }
        return sum;
    }

    private static BigDecimal halfway(double a, double b) {
        return new BigDecimal(a).add(new BigDecimal(b)).divide(BigDecimal.valueOf(2));
    }

    /** Positive if the point lies at a greater angle. */
    private static BigDecimal side(double y, double x, BigDecimal angle) {
        return new BigDecimal(y).multiply(series(angle, 0)).subtract(new BigDecimal(x).multiply(series(angle, 1)));
    }

    @Property(tries = 5, seed = "1")
    void eachResultIsTheNearestDouble(@ForAll long seed) {
        Random random = new Random(seed);
        for (int i = 0; i < 100; i++) {
            double fraction = Math.scalb(random.nextDouble(-1, 1), i % 2 == 0 ? 0 : -random.nextInt(25));
            double angle = fraction * Math.PI;
            assertThat(Trigonometry.sin(angle))
                    .isEqualTo(series(new BigDecimal(angle), 1).doubleValue());
            assertThat(Trigonometry.cos(angle))
                    .isEqualTo(series(new BigDecimal(angle), 0).doubleValue());
            double arc = Trigonometry.asin(fraction);
            assertThat(new BigDecimal(fraction))
                    .isBetween(series(halfway(arc, Math.nextDown(arc)), 1), series(halfway(arc, Math.nextUp(arc)), 1));
            arc = Trigonometry.acos(fraction);
            assertThat(new BigDecimal(fraction))
                    .isBetween(series(halfway(arc, Math.nextUp(arc)), 0), series(halfway(arc, Math.nextDown(arc)), 0));
            double across = random.nextDouble(-1, 1);
            arc = Trigonometry.atan2(fraction, across);
            assertThat(side(fraction, across, halfway(arc, Math.nextDown(arc)))).isPositive();
            assertThat(side(fraction, across, halfway(arc, Math.nextUp(arc)))).isNegative();
        }
    }
}
