package io.github.embeddedredis.internal.value;

/**
 * The registers of a HyperLogLog, unpacked to a byte each, and the count that they stand for. An element's hash picks
 * a register and gives a rank, and a register keeps the highest rank that it has seen.
 */
public final class Registers {
    static final int INDEX_BITS = 14;
    public static final int COUNT = 1 << INDEX_BITS;

    /** The rank of a hash whose bits after the index are all zero. */
    static final int TOP_RANK = Long.SIZE - INDEX_BITS + 1;

    /** The most that a register has room for, which only a forged value reaches. */
    static final int MAX_VALUE = 63;

    // 1 / (2 ln 2)
    private static final double ALPHA = 0.7213475204444817;

    private final byte[] ranks = new byte[COUNT];

    public int get(int index) {
        return ranks[index];
    }

    void raise(int index, int rank) {
        ranks[index] = (byte) Math.max(ranks[index], rank);
    }

    public long estimate() {
        int[] histogram = new int[MAX_VALUE + 1];
        for (byte rank : ranks) {
            histogram[rank]++;
        }
        return estimate(histogram);
    }

    /**
     * The improved estimator of Otmar Ertl's "New cardinality estimation algorithms for HyperLogLog sketches", given how
     * many registers have each rank. The order of the operations fixes the rounding, and so the count.
     */
    static long estimate(int[] histogram) {
        double sum = COUNT * tau(1 - (double) histogram[TOP_RANK] / COUNT);
        for (int rank = TOP_RANK - 1; rank > 0; rank--) {
            sum = (sum + histogram[rank]) / 2;
        }
        sum += COUNT * sigma((double) histogram[0] / COUNT);
        double estimate = ALPHA * COUNT * COUNT / sum;
        // Forged registers can give more than a long holds, which Redis on x86 reports as the least long.
        return estimate < 0x1p63 ? Math.round(estimate) : Long.MIN_VALUE;
    }

    /** Corrects for empty registers: x plus the sum of x^(2^k) * 2^(k-1) over k from 1. */
    private static double sigma(double x) {
        if (x == 1) {
            return Double.POSITIVE_INFINITY;
        }
        double sum = x;
        double power = x * x;
        for (int k = 0; sum + Math.scalb(power, k) != sum; k++) {
            sum += Math.scalb(power, k);
            power *= power;
        }
        return sum;
    }

    /** Corrects for full registers: a third of 1 - x less the sum of (1 - x^(2^-k))^2 * 2^-k over k from 1. */
    private static double tau(double x) {
        if (x == 0) {
            return 0;
        }
        double sum = 1 - x;
        double root = x;
        for (int k = 1; ; k++) {
            root = Math.sqrt(root);
            double next = sum - Math.scalb((1 - root) * (1 - root), -k);
            if (next == sum) {
                return sum / 3;
            }
            sum = next;
        }
    }
}
