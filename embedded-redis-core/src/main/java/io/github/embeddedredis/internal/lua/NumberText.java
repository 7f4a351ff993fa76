package io.github.embeddedredis.internal.lua;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Numbers as text, as C's {@code strtod} reads them and its {@code %g} writes them. */
public final class NumberText {
    private static final int DIGITS = 14;
    private static final int EXACT_DIGITS = 15;

    private NumberText() {}

    /** Returns {@code %.14g}. */
    public static String format(double value) {
        long whole = (long) value;
        if (whole != 0 && (double) whole == value && Math.abs(value) < 1e14) {
            return Long.toString(whole);
        }
        return general(value, DIGITS);
    }

    /** Returns {@code %g} with this many significant digits, at least one. */
    public static String general(double value, int precision) {
        String sign = Double.doubleToRawLongBits(value) < 0 ? "-" : "";
        if (value == 0 || !Double.isFinite(value)) {
            return sign + (value == 0 ? "0" : Double.isNaN(value) ? "nan" : "inf");
        }
        BigDecimal rounded = new BigDecimal(Math.abs(value))
                .round(new MathContext(precision, RoundingMode.HALF_EVEN))
                .stripTrailingZeros();
        int exponent = rounded.precision() - rounded.scale() - 1;
        if (exponent >= -4 && exponent < precision) {
            return sign + rounded.toPlainString();
        }
        String digits = rounded.unscaledValue().toString();
        return sign
                + digits.charAt(0)
                + (digits.length() > 1 ? "." + digits.substring(1) : "")
                + (exponent < 0 ? "e-" : "e+")
                + (Math.abs(exponent) < 10 ? "0" : "")
                + Math.abs(exponent);
    }

    /** Returns the number that a whole text spells, spaces around it aside, or null. */
    public static @Nullable Double parse(String text) {
        long whole = 0;
        int at = 0;
        for (; at < Math.min(text.length(), EXACT_DIGITS) && isDigit(text, at, 10); at++) {
            whole = 10 * whole + (text.charAt(at) - '0');
        }
        if (at > 0 && at == text.length()) {
            return (double) whole;
        }
        String trimmed = trim(Values.untilZero(text)).toLowerCase(Locale.ROOT);
        boolean negative = trimmed.startsWith("-");
        Double magnitude = unsigned(negative || trimmed.startsWith("+") ? trimmed.substring(1) : trimmed);
        if (magnitude == null || !negative) {
            return magnitude;
        }
        return Double.longBitsToDouble(Double.doubleToRawLongBits(magnitude) | Long.MIN_VALUE);
    }

    private static @Nullable Double unsigned(String text) {
        if (text.equals("inf") || text.equals("infinity")) {
            return Double.POSITIVE_INFINITY;
        }
        if (text.startsWith("nan")) {
            return text.matches("nan(\\(\\w*\\))?") ? Double.valueOf(Double.NaN) : null;
        }
        boolean hex = text.startsWith("0x");
        int radix = hex ? 16 : 10;
        int start = hex ? 2 : 0;
        int at = skipDigits(text, start, radix);
        int digits = at - start;
        if (text.startsWith(".", at)) {
            at = skipDigits(text, at + 1, radix);
            digits = at - start - 1;
        }
        if (digits == 0) {
            return null;
        }
        if (at == text.length()) {
            return Double.parseDouble(hex ? text + "p0" : text);
        }
        int exponent = text.startsWith("+", at + 1) || text.startsWith("-", at + 1) ? at + 2 : at + 1;
        boolean valid = text.charAt(at) == (hex ? 'p' : 'e')
                && exponent < text.length()
                && skipDigits(text, exponent, 10) == text.length();
        return valid ? Double.valueOf(text) : null;
    }

    /** Returns the integer that a whole text spells in a radix, or null. As in C, it is unsigned and saturates. */
    static @Nullable Double parse(String text, int radix) {
        String trimmed = trim(Values.untilZero(text));
        int at = trimmed.startsWith("-") || trimmed.startsWith("+") ? 1 : 0;
        if (radix == 16 && trimmed.regionMatches(true, at, "0x", 0, 2)) {
            at += 2;
        }
        if (at == trimmed.length() || skipDigits(trimmed, at, radix) < trimmed.length()) {
            return null;
        }
        long value = 0;
        for (; at < trimmed.length(); at++) {
            int digit = Character.digit(trimmed.charAt(at), radix);
            if (Long.compareUnsigned(value, Long.divideUnsigned(-1L - digit, radix)) > 0) {
                return 0x1p64;
            }
            value = value * radix + digit;
        }
        return Double.valueOf(Long.toUnsignedString(trimmed.startsWith("-") ? -value : value));
    }

    /** Tells C's white space. */
    public static boolean isSpace(int c) {
        return c == ' ' || (c >= '\t' && c <= '\r');
    }

    private static String trim(String text) {
        int start = 0;
        int end = text.length();
        while (start < end && isSpace(text.charAt(start))) {
            start++;
        }
        while (start < end && isSpace(text.charAt(end - 1))) {
            end--;
        }
        return text.substring(start, end);
    }

    private static int skipDigits(String text, int from, int radix) {
        int at = from;
        while (at < text.length() && isDigit(text, at, radix)) {
            at++;
        }
        return at;
    }

    private static boolean isDigit(String text, int at, int radix) {
        return Character.digit(text.charAt(at), radix) >= 0;
    }
}
