package io.github.embeddedredis.internal.lua;

import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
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
        return Doubles.formatGeneral(value, DIGITS);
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
        Slice trimmed = Slice.of(trim(Values.untilZero(text)));
        double value = trimmed.isEmpty() ? Double.NaN : Doubles.parseLeniently(trimmed);
        return Double.isNaN(value) ? notANumber(trimmed.keyword()) : Double.valueOf(value);
    }

    /** Unlike a command, a script may spell NaN, and can see its sign. */
    private static @Nullable Double notANumber(String text) {
        if (!text.contains("nan") || !text.matches("[+-]?nan(\\(\\w*\\))?")) {
            return null;
        }
        return Double.longBitsToDouble(
                Double.doubleToRawLongBits(Double.NaN) | (text.startsWith("-") ? Long.MIN_VALUE : 0));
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

    private static String trim(String text) {
        int start = 0;
        int end = text.length();
        while (start < end && Text.isSpace(text.charAt(start))) {
            start++;
        }
        while (start < end && Text.isSpace(text.charAt(end - 1))) {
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
