package io.github.embeddedredis.internal.util;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/** Doubles as Redis reads and prints them. */
public final class Doubles {
    /** What Redis says of most arguments that should be numbers. */
    public static final String NOT_A_FLOAT = "value is not a valid float";

    private static final int MOST_EXACT_DIGITS = 18;
    private static final int C_PRECISION = 17;

    private Doubles() {}

    /** Reads what C's {@code strtod} reads in full. Returns NaN for anything else, and for what is out of range. */
    public static double parse(Slice bytes) {
        double value = plain(bytes);
        return Double.isNaN(value) ? general(bytes, false) : value;
    }

    /** Returns the value, or throws an {@code ERR} with the given message. */
    public static double parse(Slice bytes, String error) {
        double value = parse(bytes);
        if (Double.isNaN(value)) {
            throw CommandError.err(error);
        }
        return value;
    }

    /**
     * Reads as Redis does where it checks less, such as the ends of a range: the text stops at a zero byte and may
     * start with spaces, nothing at all is zero, and what is out of range is an infinity or zero. Returns NaN for
     * anything else.
     */
    public static double parseLeniently(Slice bytes) {
        int end = 0;
        while (end < bytes.length() && bytes.at(end) != 0) {
            end++;
        }
        int start = 0;
        while (start < end && Text.isSpace(bytes.at(start))) {
            start++;
        }
        Slice text = bytes.sub(start, end);
        double value = end == 0 ? 0 : plain(text);
        return Double.isNaN(value) ? general(text, true) : value;
    }

    /** Reads digits with a point if one rounding gives the value, and otherwise returns NaN. */
    private static double plain(Slice text) {
        boolean negative = !text.isEmpty() && text.at(0) == '-';
        long digits = 0;
        int count = 0;
        long divisor = 0;
        for (int i = negative ? 1 : 0; i < text.length(); i++) {
            int c = text.at(i);
            if (c >= '0' && c <= '9' && count < MOST_EXACT_DIGITS) {
                digits = digits * 10 + (c - '0');
                divisor *= 10;
                count++;
            } else if (c == '.' && divisor == 0) {
                divisor = 1;
            } else {
                return Double.NaN;
            }
        }
        if (count == 0 || (divisor > 1 && digits > 1L << 53)) {
            return Double.NaN;
        }
        double value = divisor > 1 ? (double) digits / (double) divisor : (double) digits;
        return negative ? -value : value;
    }

    /** Checks C's grammar, which is not Java's, and leaves the arithmetic to Java. */
    private static double general(Slice text, boolean saturate) {
        int start = skipSign(text, 0);
        Slice unsigned = text.sub(start, text.length());
        if (unsigned.is("inf") || unsigned.is("infinity")) {
            return text.at(0) == '-' ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        }
        boolean hex = letter(text, start) == '0' && letter(text, start + 1) == 'x';
        int first = hex ? start + 2 : start;
        int point = skipDigits(text, first, hex);
        boolean pointed = letter(text, point) == '.';
        int last = pointed ? skipDigits(text, point + 1, hex) : point;
        if (last - first == (pointed ? 1 : 0) || (last < text.length() && !isExponent(text, last, hex ? 'p' : 'e'))) {
            return Double.NaN;
        }
        double value = Double.parseDouble(hex && last == text.length() ? text + "p0" : text.toString());
        boolean outOfRange = Double.isInfinite(value);
        for (int i = first; value == 0 && i < last; i++) {
            outOfRange |= text.at(i) > '0';
        }
        return outOfRange && !saturate ? Double.NaN : value;
    }

    private static boolean isExponent(Slice text, int at, char mark) {
        int digits = skipSign(text, at + 1);
        return letter(text, at) == mark && digits < text.length() && skipDigits(text, digits, false) == text.length();
    }

    private static int skipSign(Slice text, int at) {
        return letter(text, at) == '+' || letter(text, at) == '-' ? at + 1 : at;
    }

    private static int skipDigits(Slice text, int from, boolean hex) {
        for (int at = from; ; at++) {
            int c = letter(text, at);
            if (!((c >= '0' && c <= '9') || (hex && c >= 'a' && c <= 'f'))) {
                return at;
            }
        }
    }

    private static int letter(Slice text, int at) {
        return at < text.length() ? Slice.lower(text.at(at)) : -1;
    }

    /** Prints a double as a reply has it: short, and so that it reads back the same. */
    public static String format(double value) {
        if (value == 0) {
            return isNegative(value) ? "-0" : "0";
        }
        if (!Double.isFinite(value)) {
            return Double.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
        }
        if (value == Math.rint(value) && Math.abs(value) <= 0x1p62) {
            return Long.toString((long) value);
        }
        Grisu.Decimal decimal = Grisu.of(Math.abs(value));
        StringBuilder text = new StringBuilder(26).append(decimal.digits());
        int power = decimal.exponent();
        int whole = text.length() + power;
        if (power >= 0 && power < 8) {
            text.append("0".repeat(power));
        } else if (power < 0 && (power > -7 || Math.abs(whole - 1) < 4)) {
            text.insert(Math.max(whole, 0), whole > 0 ? "." : "0." + "0".repeat(-whole));
        } else {
            if (text.length() > 1) {
                text.insert(1, '.');
            }
            text.append(whole > 0 ? "e+" : "e").append(whole - 1);
        }
        return (value < 0 ? text.insert(0, '-') : text).toString();
    }

    /** Prints as C's {@code %.17g} does. */
    public static String formatInFull(double value) {
        if (!Double.isFinite(value) || (value == Math.rint(value) && Math.abs(value) < 1e17)) {
            return format(value);
        }
        return formatGeneral(value, C_PRECISION);
    }

    /** Prints as C's {@code %g} does with that many significant digits, at least one. */
    public static String formatGeneral(double value, int precision) {
        if (value == 0 || !Double.isFinite(value)) {
            return Double.isNaN(value) && isNegative(value) ? "-nan" : format(value);
        }
        BigDecimal rounded = new BigDecimal(value)
                .round(new MathContext(precision, RoundingMode.HALF_EVEN))
                .stripTrailingZeros();
        int exponent = rounded.precision() - rounded.scale() - 1;
        if (exponent >= -4 && exponent < precision) {
            return rounded.toPlainString();
        }
        return rounded.scaleByPowerOfTen(-exponent).toPlainString()
                + (exponent < 0 ? "e-" : "e+")
                + (Math.abs(exponent) < 10 ? "0" : "")
                + Math.abs(exponent);
    }

    /** Prints as C's {@code %f} does with that many places. */
    public static String formatFixed(double value, int places) {
        if (!Double.isFinite(value)) {
            return format(value);
        }
        BigDecimal rounded = new BigDecimal(Math.abs(value)).setScale(places, RoundingMode.HALF_EVEN);
        return (isNegative(value) ? "-" : "") + rounded.toPlainString();
    }

    private static boolean isNegative(double value) {
        return Double.doubleToRawLongBits(value) < 0;
    }
}
