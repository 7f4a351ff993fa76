package io.github.embeddedredis.internal.lua;

/** C's {@code pow}. */
public final class Powers {
    private Powers() {}

    public static double raise(double base, double exponent) {
        // Java gives NaN for these two.
        if (base == 1 || (base == -1 && Double.isInfinite(exponent))) {
            return 1;
        }
        return Math.pow(base, exponent);
    }
}
