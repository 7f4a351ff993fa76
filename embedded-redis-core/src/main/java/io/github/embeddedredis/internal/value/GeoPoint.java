package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.util.Trigonometry;
import java.util.function.DoubleUnaryOperator;

/**
 * A place on a sphere of the size that Redis gives the Earth. The order of the arithmetic is fixed, since it shows in the
 * last digits of a stored distance.
 *
 * @param longitude degrees east
 * @param latitude degrees north
 */
public record GeoPoint(double longitude, double latitude) {
    static final double MAX_LONGITUDE = 180;

    /** Where the square Web Mercator map ends. */
    static final double MAX_LATITUDE = 85.05112878;

    static final double EARTH_RADIUS = 6372797.560856;
    static final double RADIANS_PER_DEGREE = Math.PI / 180;

    private static final String BASE_32 = "0123456789bcdefghjkmnpqrstuvwxyz";

    /** Returns the centre of the cell that a score names. Any score names one, even if no place was stored with it. */
    public static GeoPoint ofScore(double score) {
        // C's conversion to an unsigned integer, as x86 does it where the score is out of range.
        long bits = score < 0x1p63 ? (long) score : score < 0x1p64 ? (long) (score - 0x1p63) | Long.MIN_VALUE : 0;
        GeoCell cell = GeoCell.ofBits(bits);
        return new GeoPoint(
                Math.min((cell.west() + cell.east()) / 2, MAX_LONGITUDE),
                Math.min((cell.south() + cell.north()) / 2, MAX_LATITUDE));
    }

    public boolean isOnMap() {
        return Math.abs(longitude) <= MAX_LONGITUDE && Math.abs(latitude) <= MAX_LATITUDE;
    }

    public double score() {
        return (double) GeoCell.around(this, GeoCell.FINEST).bits();
    }

    /** Returns the standard geohash, whose latitudes reach the poles. There are no bits for the last letter. */
    public String geohash() {
        long bits = GeoCell.around(this, GeoCell.FINEST, 90).bits();
        StringBuilder text = new StringBuilder();
        for (int shift = 2 * GeoCell.FINEST - 5; shift >= 0; shift -= 5) {
            text.append(BASE_32.charAt((int) (bits >>> shift) & 31));
        }
        return text.append('0').toString();
    }

    /** Returns the metres along a great circle. The last digit may differ from Redis's. */
    public double distanceTo(GeoPoint other) {
        return haversine(other, Math::sin, Math::cos, Math::asin);
    }

    /** Takes longer, for a distance that is shown with all its digits. */
    public double exactDistanceTo(GeoPoint other) {
        return haversine(other, Trigonometry::sin, Trigonometry::cos, Trigonometry::asin);
    }

    private double haversine(
            GeoPoint other, DoubleUnaryOperator sin, DoubleUnaryOperator cos, DoubleUnaryOperator asin) {
        double across = sin.applyAsDouble((radians(other.longitude) - radians(longitude)) / 2);
        if (across == 0) {
            return distanceToParallel(other.latitude);
        }
        double along = sin.applyAsDouble((radians(other.latitude) - radians(latitude)) / 2);
        double narrowing = cos.applyAsDouble(radians(latitude)) * cos.applyAsDouble(radians(other.latitude));
        double halfChord = Math.sqrt(along * along + narrowing * across * across);
        // Rounding can carry opposite points past one, where there is no arcsine.
        return 2 * EARTH_RADIUS * asin.applyAsDouble(Math.min(halfChord, 1));
    }

    double distanceToParallel(double otherLatitude) {
        return EARTH_RADIUS * Math.abs(radians(otherLatitude) - radians(latitude));
    }

    static double radians(double degrees) {
        return degrees * RADIANS_PER_DEGREE;
    }
}
