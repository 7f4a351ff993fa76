package io.github.embeddedredis.internal.value;

/**
 * A cell of the map, which is halved {@code level} times each way. The bits of its column and row, interleaved, are the
 * first bits of the score of every place in it, so a cell is a range of scores. A place on the very east or north edge
 * lies one column or row past the last, as in Redis.
 */
record GeoCell(long column, long row, int level) {
    static final int FINEST = 26;

    static GeoCell around(GeoPoint point, int level) {
        return around(point, level, GeoPoint.MAX_LATITUDE);
    }

    static GeoCell around(GeoPoint point, int level, double maxLatitude) {
        return new GeoCell(
                index(point.longitude(), GeoPoint.MAX_LONGITUDE, level),
                index(point.latitude(), maxLatitude, level),
                level);
    }

    static GeoCell ofBits(long bits) {
        return new GeoCell(evenBits(bits >>> 1), evenBits(bits), FINEST);
    }

    long bits() {
        long bits = 0;
        for (int i = 0; i <= level; i++) {
            bits |= ((column >>> i & 1) << (2 * i + 1)) | ((row >>> i & 1) << (2 * i));
        }
        return bits;
    }

    double lowestScore() {
        return (double) (bits() << (2 * (FINEST - level)));
    }

    double scoreAfter() {
        return lowestScore() + (double) (1L << (2 * (FINEST - level)));
    }

    /** Returns a neighbour. The map wraps around both ways. */
    GeoCell moved(int eastward, int northward) {
        return new GeoCell(wrapped(column, eastward), wrapped(row, northward), level);
    }

    double west() {
        return edge(column, GeoPoint.MAX_LONGITUDE);
    }

    double east() {
        return edge(column + 1, GeoPoint.MAX_LONGITUDE);
    }

    double south() {
        return edge(row, GeoPoint.MAX_LATITUDE);
    }

    double north() {
        return edge(row + 1, GeoPoint.MAX_LATITUDE);
    }

    private long wrapped(long index, int step) {
        return step == 0 ? index : (index + step) & ((1L << level) - 1);
    }

    private double edge(long index, double limit) {
        return Math.scalb((double) index, -level) * (2 * limit) - limit;
    }

    private static long index(double degrees, double limit, int level) {
        return (long) Math.scalb((degrees + limit) / (2 * limit), level);
    }

    /** Closes the gaps between every other bit, doubling the width of the finished groups each round. */
    private static long evenBits(long bits) {
        long packed = bits & 0x5555555555555555L;
        packed = (packed | packed >>> 1) & 0x3333333333333333L;
        packed = (packed | packed >>> 2) & 0x0F0F0F0F0F0F0F0FL;
        packed = (packed | packed >>> 4) & 0x00FF00FF00FF00FFL;
        packed = (packed | packed >>> 8) & 0x0000FFFF0000FFFFL;
        return (packed | packed >>> 16) & 0xFFFFFFFFL;
    }
}
