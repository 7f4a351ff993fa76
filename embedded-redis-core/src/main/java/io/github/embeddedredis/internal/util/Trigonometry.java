package io.github.embeddedredis.internal.util;

/**
 * Sines and their kin, rounded to the nearest double. The C library under Redis nearly always gives that, while
 * {@link Math} is often one unit off, and differently on each processor. Series are summed in pairs of doubles, which
 * is several times slower, so this is for results that are shown with all their digits.
 */
public final class Trigonometry {
    private static final double NEGLIGIBLE = 0x1p-100;

    private Trigonometry() {}

    /** For angles up to half a turn either way. */
    public static double sin(double angle) {
        return series(angle, angle, 1).high();
    }

    /** For angles up to half a turn either way. */
    public static double cos(double angle) {
        return series(angle, 1, 0).high();
    }

    /** Corrects Java's result by one step of Newton's method. */
    public static double asin(double sine) {
        double angle = Math.asin(sine);
        if (!(Math.abs(sine) < 1) || sine == 0) {
            return angle;
        }
        Wide reached = series(angle, angle, 1);
        return angle + (sine - reached.high() - reached.low()) / Math.cos(angle);
    }

    public static double acos(double cosine) {
        double angle = Math.acos(cosine);
        if (!(Math.abs(cosine) < 1)) {
            return angle;
        }
        Wide reached = series(angle, 1, 0);
        return angle - (cosine - reached.high() - reached.low()) / Math.sin(angle);
    }

    /** Corrects Java's result by the small angle that is left when the point is turned back by it. */
    public static double atan2(double y, double x) {
        double angle = Math.atan2(y, x);
        // Only the direction counts, and at this scale no product overflows.
        int scale = -Math.getExponent(Math.max(Math.abs(x), Math.abs(y)));
        double across = Math.scalb(x, scale);
        double up = Math.scalb(y, scale);
        if (!(Math.abs(angle) > NEGLIGIBLE && Double.isFinite(across + up)) || y == 0) {
            return angle;
        }
        Wide left = series(angle, 1, 0).times(up).plus(series(angle, angle, 1).times(-across));
        return angle + left.high() / Math.hypot(across, up);
    }

    /** Sums the Taylor series whose first term is given, with its power of the angle. */
    private static Wide series(double angle, double first, int firstPower) {
        Wide term = new Wide(first, 0);
        Wide sum = term;
        for (int power = firstPower + 2; Math.abs(term.high()) > NEGLIGIBLE * Math.abs(first); power += 2) {
            term = term.times(angle).times(-angle).over(power * (power - 1.0));
            sum = sum.plus(term);
        }
        return sum;
    }

    /** A number as the nearest double and what is left over. */
    private record Wide(double high, double low) {
        static Wide sum(double a, double b) {
            double high = a + b;
            double fromB = high - a;
            return new Wide(high, (a - (high - fromB)) + (b - fromB));
        }

        Wide plus(Wide other) {
            Wide highs = sum(high, other.high);
            return sum(highs.high, highs.low + low + other.low);
        }

        Wide times(double factor) {
            double product = high * factor;
            return sum(product, Math.fma(high, factor, -product) + low * factor);
        }

        Wide over(double divisor) {
            double quotient = high / divisor;
            return sum(quotient, (Math.fma(-quotient, divisor, high) + low) / divisor);
        }
    }
}
