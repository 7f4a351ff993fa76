package io.github.embeddedredis.internal.util;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The arithmetic of {@code INCRBYFLOAT}. Redis uses C's {@code long double}, which has 64 significant bits on x86, and
 * prints 17 decimal places. Its rounding shows: 1000.1 + 0.1 is 1000.19999999999999996. So the same rounding is applied
 * here to exact decimals.
 */
public final class LongDouble {
    private static final int PRECISION = 64;
    private static final int MAX_EXPONENT = 16384;
    private static final int MIN_EXPONENT = -16445;
    private static final int MAX_TEXT = 5 * 1024 - 1;
    private static final int PLACES = 17;
    private static final BigDecimal TWO = BigDecimal.valueOf(2);
    private static final Pattern INFINITY = Pattern.compile("[+-]?inf(inity)?");
    private static final Pattern DECIMAL = Pattern.compile("([+-]?)(?=\\.?\\d)(\\d*+)\\.?(\\d*+)(?:e([+-]?\\d++))?");
    private static final Pattern HEX =
            Pattern.compile("([+-]?)0x(?=\\.?[\\da-f])([\\da-f]*+)\\.?([\\da-f]*+)(?:p([+-]?\\d++))?");

    // Null stands for an infinity, whose sign never matters: no sum with it is stored.
    private final @Nullable BigDecimal value;

    private LongDouble(@Nullable BigDecimal value) {
        this.value = value;
    }

    public static LongDouble zero() {
        return new LongDouble(BigDecimal.ZERO);
    }

    /** Reads what C's {@code strtold} reads, or throws an {@code ERR} with the given message. */
    public static LongDouble parse(Slice bytes, String error) {
        String text = bytes.length() > MAX_TEXT ? "" : bytes.keyword();
        if (INFINITY.matcher(text).matches()) {
            return new LongDouble(null);
        }
        int radix = text.contains("x") ? 16 : 10;
        Matcher parts = (radix == 16 ? HEX : DECIMAL).matcher(text);
        if (!parts.matches()) {
            throw CommandError.err(error);
        }
        BigInteger digits = new BigInteger(parts.group(1) + parts.group(2) + parts.group(3), radix);
        if (digits.signum() == 0) {
            return zero();
        }
        BigInteger exponent = parts.group(4) == null ? BigInteger.ZERO : new BigInteger(parts.group(4));
        // No text of the permitted length brings a larger exponent back into range.
        if (exponent.bitLength() > (radix == 16 ? 16 : 14)) {
            throw CommandError.err(error);
        }
        int places = parts.group(3).length();
        BigDecimal rounded = round(
                radix == 16
                        ? timesPowerOfTwo(new BigDecimal(digits), exponent.intValue() - 4 * places)
                        : new BigDecimal(digits, places - exponent.intValue()));
        if (rounded == null || rounded.signum() == 0) {
            throw CommandError.err(error);
        }
        return new LongDouble(rounded);
    }

    public boolean isInfinite() {
        return value == null;
    }

    /** Returns a thousand times the value, rounded up, and held within the range of a long. */
    public long ceilThousandths() {
        BigDecimal product = value == null ? null : round(value.movePointRight(3));
        if (product == null) {
            return Long.MAX_VALUE;
        }
        BigInteger whole = product.setScale(0, RoundingMode.CEILING).toBigInteger();
        return whole.bitLength() < Long.SIZE ? whole.longValue() : whole.signum() * Long.MAX_VALUE;
    }

    /** Returns the sum as Redis prints it, or throws if it is not finite. */
    public Slice plus(LongDouble other) {
        BigDecimal sum = value == null || other.value == null ? null : round(value.add(other.value));
        if (sum == null) {
            throw CommandError.err("increment would produce NaN or Infinity");
        }
        return Slice.of(sum.setScale(PLACES, RoundingMode.HALF_EVEN)
                .stripTrailingZeros()
                .toPlainString());
    }

    /** Returns the nearest representable value, or null on overflow. */
    private static @Nullable BigDecimal round(BigDecimal exact) {
        if (exact.signum() == 0) {
            return BigDecimal.ZERO;
        }
        // An estimate that is never too high, raised until the significand fits.
        int bits =
                exact.unscaledValue().bitLength() - (int) Math.ceil(exact.scale() * (Math.log(10) / Math.log(2))) - 2;
        int exponent = Math.max(bits - PRECISION, MIN_EXPONENT);
        BigDecimal scaled = timesPowerOfTwo(exact, -exponent);
        while (scaled.abs().toBigInteger().bitLength() > PRECISION) {
            scaled = scaled.divide(TWO);
            exponent++;
        }
        BigDecimal significand = scaled.setScale(0, RoundingMode.HALF_EVEN);
        if (significand.abs().toBigInteger().bitLength() + exponent > MAX_EXPONENT) {
            return null;
        }
        return timesPowerOfTwo(significand, exponent);
    }

    private static BigDecimal timesPowerOfTwo(BigDecimal value, int exponent) {
        return value.multiply(
                exponent >= 0
                        ? TWO.pow(exponent)
                        : new BigDecimal(BigInteger.valueOf(5).pow(-exponent), -exponent));
    }
}
