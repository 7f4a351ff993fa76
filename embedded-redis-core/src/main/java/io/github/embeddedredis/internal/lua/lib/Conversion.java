package io.github.embeddedredis.internal.lua.lib;

import io.github.embeddedredis.internal.lua.Values;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;

/** One conversion of C's {@code printf}: its flags, width and precision, and the text that it makes of a value. */
final class Conversion {
    static final int NO_PRECISION = -1;
    private static final int DEFAULT_PRECISION = 6;

    private final String flags;
    private final int width;
    private final int precision;

    Conversion(String flags, int width, int precision) {
        this.flags = flags;
        this.width = width;
        this.precision = precision;
    }

    /** {@code %s}. Lua passes a long string by C, which would stop at a zero byte. */
    String string(String value) {
        if (precision == NO_PRECISION && value.length() >= 100) {
            return value;
        }
        String shown = precision == NO_PRECISION ? value : value.substring(0, Math.min(precision, value.length()));
        return pad("", Values.untilZero(shown), false);
    }

    /** {@code %c} */
    String character(double value) {
        int code = Math.abs(value) < 0x1p31 ? (int) value & 0xff : 0;
        return Values.untilZero(pad("", String.valueOf((char) code), false));
    }

    /** {@code %d} and {@code %i} */
    String signed(double value) {
        long whole = Values.toLong(value);
        return integer(sign(whole < 0), leastDigits(Long.toUnsignedString(whole < 0 ? -whole : whole)));
    }

    /** {@code %u}, {@code %o}, {@code %x} and {@code %X} */
    String unsigned(char letter, double value) {
        long whole = Values.toUnsignedLong(value);
        int radix = letter == 'u' ? 10 : letter == 'o' ? 8 : 16;
        String digits = leastDigits(Long.toUnsignedString(whole, radix));
        if (radix == 8 && has('#') && !digits.startsWith("0")) {
            digits = "0" + digits;
        }
        return inCaseOf(letter, integer(radix == 16 && has('#') && whole != 0 ? "0x" : "", digits));
    }

    /** {@code %e}, {@code %E}, {@code %f}, {@code %g} and {@code %G} */
    String floating(char letter, double value) {
        String sign = sign(Double.doubleToRawLongBits(value) < 0);
        if (!Double.isFinite(value)) {
            return inCaseOf(letter, pad(sign, Double.isNaN(value) ? "nan" : "inf", false));
        }
        BigDecimal exact = new BigDecimal(Math.abs(value));
        int places = precision == NO_PRECISION ? DEFAULT_PRECISION : precision;
        String digits = switch (letter) {
            case 'f' -> fixed(exact, places);
            case 'e', 'E' -> scientific(round(exact, places + 1), places);
            default -> general(exact, Math.max(places, 1));
        };
        return inCaseOf(letter, pad(sign, digits, has('0')));
    }

    private String general(BigDecimal exact, int significant) {
        BigDecimal rounded = round(exact, significant);
        int exponent = exponent(rounded);
        int shown = has('#') ? significant : rounded.stripTrailingZeros().precision();
        return exponent < -4 || exponent >= significant
                ? scientific(rounded, shown - 1)
                : fixed(rounded, Math.max(shown - 1 - exponent, 0));
    }

    private String scientific(BigDecimal rounded, int places) {
        int exponent = exponent(rounded);
        return fixed(rounded.scaleByPowerOfTen(-exponent), places)
                + (exponent < 0 ? "e-" : "e+")
                + (Math.abs(exponent) < 10 ? "0" : "")
                + Math.abs(exponent);
    }

    private String fixed(BigDecimal value, int places) {
        return value.setScale(places, RoundingMode.HALF_EVEN).toPlainString() + (places == 0 && has('#') ? "." : "");
    }

    private static BigDecimal round(BigDecimal exact, int significant) {
        return exact.round(new MathContext(significant, RoundingMode.HALF_EVEN));
    }

    private static int exponent(BigDecimal value) {
        return value.precision() - value.scale() - 1;
    }

    private String leastDigits(String digits) {
        return precision == 0 && digits.equals("0")
                ? ""
                : "0".repeat(Math.max(precision - digits.length(), 0)) + digits;
    }

    private String integer(String prefix, String digits) {
        return pad(prefix, digits, has('0') && precision == NO_PRECISION);
    }

    private String sign(boolean negative) {
        return negative ? "-" : has('+') ? "+" : has(' ') ? " " : "";
    }

    private String pad(String prefix, String body, boolean withZeros) {
        int missing = Math.max(width - prefix.length() - body.length(), 0);
        if (has('-')) {
            return prefix + body + " ".repeat(missing);
        }
        return withZeros ? prefix + "0".repeat(missing) + body : " ".repeat(missing) + prefix + body;
    }

    private static String inCaseOf(char letter, String text) {
        return letter < 'a' ? text.toUpperCase(Locale.ROOT) : text;
    }

    private boolean has(char flag) {
        return flags.indexOf(flag) >= 0;
    }
}
