package io.github.embeddedredis.internal.util;

import java.math.BigInteger;

/**
 * Finds short decimal digits for a double with Grisu2 (Loitsch, "Printing Floating-Point Numbers Quickly and Accurately
 * with Integers", 2010). They always read back as the same double, but now and then are not the fewest or the nearest.
 * Redis prints those same digits, so a better algorithm would be a wrong one here.
 *
 * <p>The double and the ends of its rounding interval are scaled by a power of ten into 64-bit fixed point. Digits of
 * the upper end are kept until the rest falls within the interval. Every fixed-point number here is unsigned.
 */
final class Grisu {
    /** The number {@code digits} times ten to the {@code exponent}. */
    record Decimal(long digits, int exponent) {}

    // The powers on hand and the one that is picked decide the rounding, and so are those that Redis has.
    private static final int LOWEST_POWER = -348;
    private static final int POWER_STEP = 8;
    private static final int POWERS = 87;
    private static final int MOST_FRACTION_BITS = 60;

    private static final long IMPLIED_BIT = 1L << 52;
    private static final long[] SIGNIFICANDS = new long[POWERS];
    private static final int[] EXPONENTS = new int[POWERS];

    static {
        for (int i = 0; i < POWERS; i++) {
            int power = LOWEST_POWER + i * POWER_STEP;
            BigInteger magnitude = BigInteger.TEN.pow(Math.abs(power));
            // The power times two to this has 65 bits, the last of which rounds the others.
            int shift = power >= 0 ? 65 - magnitude.bitLength() : 64 + magnitude.bitLength();
            BigInteger wide = power >= 0
                    ? magnitude.shiftLeft(shift)
                    : BigInteger.ONE.shiftLeft(shift).divide(magnitude);
            SIGNIFICANDS[i] = wide.add(BigInteger.ONE).shiftRight(1).longValue();
            EXPONENTS[i] = 1 - shift;
        }
    }

    private Grisu() {}

    /** The value must be finite and above zero. */
    static Decimal of(double value) {
        long bits = Double.doubleToRawLongBits(value);
        int biased = (int) (bits >>> 52);
        long significand = biased == 0 ? bits : (bits & (IMPLIED_BIT - 1)) | IMPLIED_BIT;
        int spare = Long.numberOfLeadingZeros(significand);
        int exponent = Math.max(biased, 1) - 1075 - spare;
        long middle = significand << spare;
        long gapAbove = 1L << (spare - 1);
        long gapBelow = significand == IMPLIED_BIT ? gapAbove / 2 : gapAbove;

        int index = lowestPowerFor(exponent);
        long scale = SIGNIFICANDS[index];
        // Each product may be off by one, so the interval is narrowed by as much.
        long top = roundedProduct(middle + gapAbove, scale) - 1;
        long bottom = roundedProduct(middle - gapBelow, scale) + 1;
        return shorten(
                top,
                top - bottom,
                top - roundedProduct(middle, scale),
                -(exponent + EXPONENTS[index] + Long.SIZE),
                -(LOWEST_POWER + index * POWER_STEP));
    }

    /** Leaves at least four bits before the point, so that a fraction times ten still fits. */
    private static int lowestPowerFor(int exponent) {
        int needed = -MOST_FRACTION_BITS - Long.SIZE - exponent;
        // A step is less than 27 binary places, so this starts too low if anything.
        int index = (needed - EXPONENTS[0]) / 27;
        while (EXPONENTS[index] < needed) {
            index++;
        }
        return index;
    }

    /** The interval reaches {@code width} below {@code top}, and the double lies {@code depth} below it. */
    private static Decimal shorten(long top, long width, long depth, int point, int exponent) {
        long one = 1L << point;
        long digits = top >>> point;
        long rest = top & (one - 1);
        long unit = one;
        int power = exponent;
        if (!below(width, rest)) {
            // The fraction is not needed, and perhaps neither are the last whole digits.
            while (digits >= 10 && !below(width, rest + digits % 10 * unit)) {
                rest += digits % 10 * unit;
                digits /= 10;
                unit *= 10;
                power++;
            }
            return new Decimal(digits - stepsDown(rest, unit, width, depth), power);
        }
        long magnified = 1;
        do {
            rest *= 10;
            digits = digits * 10 + (rest >>> point);
            rest &= one - 1;
            magnified *= 10;
            power--;
        } while (!below(rest, width * magnified));
        return new Decimal(digits - stepsDown(rest, one, width * magnified, depth * magnified), power);
    }

    /** Counts the units by which digits that lie {@code rest} below the top can come nearer, within the interval. */
    private static int stepsDown(long rest, long unit, long width, long depth) {
        int steps = 0;
        for (long at = rest; below(at, depth) && !below(width - at, unit); at += unit) {
            long miss = depth - at;
            if (below(miss, unit) && !below(unit - miss, miss)) {
                break;
            }
            steps++;
        }
        return steps;
    }

    /** Returns the upper half of the unsigned product, rounded by the lower. */
    private static long roundedProduct(long a, long b) {
        long upper = Math.multiplyHigh(a, b) + (a < 0 ? b : 0) + (b < 0 ? a : 0);
        return upper + ((a * b) >>> 63);
    }

    private static boolean below(long a, long b) {
        return Long.compareUnsigned(a, b) < 0;
    }
}
