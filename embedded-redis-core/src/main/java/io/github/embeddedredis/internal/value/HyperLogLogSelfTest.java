package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;

/** What {@code PFSELFTEST} checks. The input is fixed, so a failure is a fault and never bad luck. */
public final class HyperLogLogSelfTest {
    private static final int ELEMENTS = 1_000_000;

    // Six times the standard error.
    private static final double TOLERANCE = 6 * 1.04 / Math.sqrt(Registers.COUNT);

    // Splitting a run of empty registers adds a ranked run and a long one.
    private static final int MAX_GROWTH = 3;

    private HyperLogLogSelfTest() {}

    /** Throws an error that names the first check to fail. */
    public static void run(long maxSparseLength) {
        checkPacking();
        checkCounting(maxSparseLength);
    }

    /** Every register takes every value, and no write disturbs a neighbour. */
    private static void checkPacking() {
        byte[] string = new byte[DenseRegisters.LENGTH];
        for (int round = 0; round <= Registers.MAX_VALUE; round++) {
            for (int i = 0; i < Registers.COUNT; i++) {
                int index = round % 2 == 0 ? i : Registers.COUNT - 1 - i;
                DenseRegisters.set(string, index, pattern(round, index));
            }
            for (int index = 0; index < Registers.COUNT; index++) {
                int found = DenseRegisters.get(string, index);
                if (found != pattern(round, index)) {
                    throw failure("Register " + index + " should be " + pattern(round, index) + " but is " + found);
                }
            }
        }
    }

    private static int pattern(int round, int index) {
        return (round + index * 37 + index / 64) & Registers.MAX_VALUE;
    }

    /** A value that starts sparse counts as one that starts dense, and both stay near the truth. */
    private static void checkCounting(long maxSparseLength) {
        StringValue string = HyperLogLog.empty();
        int emptyLength = string.length();
        HyperLogLog growing = new HyperLogLog(string, maxSparseLength);
        HyperLogLog dense = new HyperLogLog(HyperLogLog.empty(), maxSparseLength);
        dense.makeDense();
        long added = 0;
        for (long size = 1; size <= ELEMENTS; size *= 10) {
            for (; added < size; added++) {
                Slice element = Slice.of(added);
                growing.add(element);
                dense.add(element);
            }
            if (growing.isDense() && emptyLength + MAX_GROWTH * size <= maxSparseLength) {
                throw failure("sparse encoding not used");
            }
            if (growing.count() != dense.count()) {
                throw failure("dense/sparse disagree");
            }
            long error = Math.abs(dense.count() - size);
            if (error > (long) Math.ceil(TOLERANCE * (double) size)) {
                throw failure("Too big error. card:" + size + " abserr:" + error);
            }
        }
    }

    private static CommandError failure(String what) {
        return CommandError.err("TESTFAILED " + what);
    }
}
