package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import java.util.StringJoiner;

/** Reads and edits the sparse form of a HyperLogLog, whose format {@link SparseRuns} describes. */
final class SparseRegisters {
    /** What came of raising a register. */
    enum Outcome {
        UNCHANGED,
        RAISED,
        NEEDS_DENSE
    }

    // Redis joins equal neighbours only this many steps from an edit. Joining more would give other bytes.
    private static final int JOIN_STEPS = 5;

    private SparseRegisters() {}

    /** Raises a register to a rank, unless the string would grow past the limit or cannot hold that rank. */
    static Outcome raise(StringValue string, int index, int rank, long maxLength) {
        if (rank > SparseRuns.MAX_RANK) {
            return Outcome.NEEDS_DENSE;
        }
        SparseRuns run = new SparseRuns(string.view());
        int previous = HyperLogLog.HEADER;
        while (run.next() && run.first() + run.length() <= index) {
            previous = run.start();
        }
        if (run.length() == 0 || run.end() > string.length()) {
            throw corrupt();
        }
        if (run.rank() >= rank) {
            return Outcome.UNCHANGED;
        }
        int before = index - (int) run.first();
        int after = run.length() - before - 1;
        int size = SparseRuns.sizeOf(before) + 1 + SparseRuns.sizeOf(after);
        int growth = size - (run.end() - run.start());
        if (growth > 0 && growth > maxLength - string.length()) {
            return Outcome.NEEDS_DENSE;
        }
        string.splice(run.start(), run.end(), size);
        int at = SparseRuns.write(string.array(), run.start(), run.rank(), before);
        at = SparseRuns.write(string.array(), at, rank, 1);
        SparseRuns.write(string.array(), at, run.rank(), after);
        join(string, previous);
        return Outcome.RAISED;
    }

    private static void join(StringValue string, int from) {
        int at = from;
        for (int step = 0; step < JOIN_STEPS && at + 1 < string.length(); step++) {
            byte left = string.array()[at];
            byte right = string.array()[at + 1];
            int rank = SparseRuns.rankOf(left);
            int joined = SparseRuns.lengthOf(left) + SparseRuns.lengthOf(right);
            if (rank > 0 && rank == SparseRuns.rankOf(right) && joined <= SparseRuns.MAX_RANKED_RUN) {
                string.splice(at, at + 2, 1);
                SparseRuns.write(string.array(), at, rank, joined);
            } else {
                at += SparseRuns.codeSize(left);
            }
        }
    }

    static void mergeInto(Registers union, Slice string) {
        SparseRuns run = new SparseRuns(string);
        while (run.next()) {
            if (run.first() + run.length() > Registers.COUNT) {
                throw corrupt();
            }
            for (int i = 0; run.rank() > 0 && i < run.length(); i++) {
                union.raise((int) run.first() + i, run.rank());
            }
        }
        checkComplete(run);
    }

    /** Returns how many registers have each rank. */
    static int[] histogram(Slice string) {
        int[] histogram = new int[Registers.MAX_VALUE + 1];
        SparseRuns run = new SparseRuns(string);
        while (run.next()) {
            histogram[run.rank()] += run.length();
        }
        checkComplete(run);
        return histogram;
    }

    /** Lists the runs in the notation of {@code PFDEBUG DECODE}. */
    static String describe(Slice string) {
        StringJoiner text = new StringJoiner(" ");
        for (SparseRuns run = new SparseRuns(string); run.next(); ) {
            if (run.rank() > 0) {
                text.add("v:" + run.rank() + "," + run.length());
            } else {
                text.add((run.end() - run.start() == 1 ? "z:" : "Z:") + run.length());
            }
        }
        return text.toString();
    }

    private static void checkComplete(SparseRuns stopped) {
        if (stopped.first() != Registers.COUNT) {
            throw corrupt();
        }
    }

    private static CommandError corrupt() {
        return new CommandError("INVALIDOBJ Corrupted HLL object detected");
    }
}
