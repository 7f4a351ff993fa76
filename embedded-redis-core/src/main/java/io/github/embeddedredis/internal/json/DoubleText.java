package io.github.embeddedredis.internal.json;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;

/** Prints a double with the fewest digits that read back as it, and always with a point or an exponent. */
final class DoubleText {
    // No two decimals this short are the same double, unless it is subnormal.
    private static final int UNIQUE_DIGITS = 15;
    private static final int MOST_WHOLE_DIGITS = 16;
    private static final int MOST_LEADING_ZEROS = 4;

    private DoubleText() {}

    static String of(double value) {
        String sign = Double.doubleToRawLongBits(value) < 0 ? "-" : "";
        if (value == 0) {
            return sign + "0.0";
        }
        BigDecimal decimal = shortest(Math.abs(value));
        int whole = decimal.precision() - decimal.scale();
        if (whole > MOST_WHOLE_DIGITS || whole < -MOST_LEADING_ZEROS) {
            return sign + decimal.scaleByPowerOfTen(1 - whole).toPlainString() + "e" + (whole - 1);
        }
        return sign + decimal.toPlainString() + (decimal.scale() > 0 ? "" : ".0");
    }

    /** Before Java 19 the JDK's own digits are not always the fewest or the nearest. */
    private static BigDecimal shortest(double value) {
        boolean normal = value >= Double.MIN_NORMAL;
        BigDecimal quick = BigDecimal.valueOf(value).stripTrailingZeros();
        if (normal && quick.precision() <= UNIQUE_DIGITS) {
            return quick;
        }
        BigDecimal exact = new BigDecimal(value);
        for (int digits = normal ? UNIQUE_DIGITS : 1; ; digits++) {
            // Above a power of two the gap is twice as wide, so there the farther decimal may do when the nearer fails.
            for (RoundingMode mode : List.of(RoundingMode.HALF_EVEN, RoundingMode.UP)) {
                BigDecimal rounded = exact.round(new MathContext(digits, mode));
                if (Double.parseDouble(rounded.toString()) == value) {
                    return rounded.stripTrailingZeros();
                }
            }
        }
    }
}
