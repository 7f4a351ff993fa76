package io.github.embeddedredis.internal.util;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Doubles as Redis reads and prints them. */
public final class Doubles {
    private static final Pattern DECIMAL = Pattern.compile("[+-]?(?=\\.?\\d)(\\d*+\\.?\\d*+)(e[+-]?\\d++)?");
    private static final Pattern HEX =
            Pattern.compile("[+-]?0x(?=\\.?[\\da-f])([\\da-f]*+\\.?[\\da-f]*+)(p[+-]?\\d++)?");

    private Doubles() {}

    /** Reads what C's {@code strtod} reads in full. Returns NaN for anything else, and for what is out of range. */
    public static double parse(Slice bytes) {
        String text = bytes.keyword();
        if (text.matches("[+-]?inf(inity)?")) {
            return text.charAt(0) == '-' ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        }
        boolean hex = text.contains("x");
        Matcher parts = (hex ? HEX : DECIMAL).matcher(text);
        if (!parts.matches()) {
            return Double.NaN;
        }
        double value = Double.parseDouble(hex && parts.group(2) == null ? text + "p0" : text);
        boolean underflow = value == 0 && !parts.group(1).matches("[0.]*");
        return underflow || Double.isInfinite(value) ? Double.NaN : value;
    }

    /** Returns the value, or throws an {@code ERR} with the given message. */
    public static double parse(Slice bytes, String error) {
        double value = parse(bytes);
        if (Double.isNaN(value)) {
            throw CommandError.err(error);
        }
        return value;
    }

    /** Prints the fewest digits that read back as the same double. */
    public static String format(double value) {
        if (Double.isNaN(value)) {
            return "nan";
        }
        if (Double.isInfinite(value)) {
            return value > 0 ? "inf" : "-inf";
        }
        if (value == 0) {
            return 1 / value < 0 ? "-0" : "0";
        }
        if (value == Math.rint(value) && Math.abs(value) <= 0x1p62) {
            return Long.toString((long) value);
        }
        BigDecimal shortest = shortest(Math.abs(value));
        return (value < 0 ? "-" : "") + layout(shortest);
    }

    /** Java 17's own conversion sometimes has a digit too many. */
    private static BigDecimal shortest(double value) {
        BigDecimal exact = new BigDecimal(value);
        BigDecimal candidate = exact;
        for (int digits = 1; digits <= 17; digits++) {
            candidate = exact.round(new MathContext(digits, RoundingMode.HALF_EVEN));
            if (candidate.doubleValue() == value) {
                break;
            }
        }
        return candidate.stripTrailingZeros();
    }

    private static String layout(BigDecimal value) {
        int digits = value.precision();
        int scale = value.scale();
        int exponent = digits - 1 - scale;
        if (scale <= 0 ? -scale < 8 : scale < 7 || Math.abs(exponent) < 4) {
            return value.toPlainString();
        }
        return value.movePointLeft(exponent).stripTrailingZeros().toPlainString()
                + (exponent < 0 ? "e" : "e+")
                + exponent;
    }
}
