package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.MurmurHash;
import io.github.embeddedredis.internal.util.Slice;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * A string seen as a HyperLogLog. The bytes are Redis's, since clients may read them and carry them over: {@code HYLL},
 * a byte for the form, three unused bytes, the last count in eight bytes from low to high, and then the registers. The
 * count's top bit marks it as stale. A method that meets corrupt registers throws Redis's error.
 */
public final class HyperLogLog {
    static final int HEADER = 16;

    private static final String MAGIC = "HYLL";
    private static final int FORM = 4;
    private static final int DENSE = 0;
    private static final int SPARSE = 1;
    private static final int CACHE = 8;
    private static final int STALE = 0x80;
    private static final long SEED = 0xadc83b19L;

    private final StringValue string;
    private final long maxSparseLength;

    /** Takes a string that is {@linkplain #empty new} or has passed {@link #check}. */
    public HyperLogLog(StringValue string, long maxSparseLength) {
        this.string = string;
        this.maxSparseLength = maxSparseLength;
    }

    /** Returns the string of a HyperLogLog without elements. */
    public static StringValue empty() {
        byte[] bytes = new byte[HEADER + SparseRuns.sizeOf(Registers.COUNT)];
        Slice.of(MAGIC).copyTo(bytes, 0);
        bytes[FORM] = SPARSE;
        SparseRuns.write(bytes, HEADER, 0, Registers.COUNT);
        return new StringValue(bytes);
    }

    /** Throws unless the string has the header of a HyperLogLog and a length to suit it. */
    public static void check(Slice string) {
        boolean valid = string.length() >= HEADER
                && (string.at(FORM) == SPARSE || (isDense(string) && string.length() == DenseRegisters.LENGTH));
        for (int i = 0; valid && i < MAGIC.length(); i++) {
            valid = string.at(i) == MAGIC.charAt(i);
        }
        if (!valid) {
            throw new CommandError("WRONGTYPE Key is not a valid HyperLogLog string value.");
        }
    }

    /** Takes a string that has passed {@link #check}. */
    public static boolean isDense(Slice string) {
        return string.at(FORM) == DENSE;
    }

    /** Adds the elements of a string that has passed {@link #check} to a union. */
    public static void mergeInto(Registers union, Slice string) {
        if (isDense(string)) {
            DenseRegisters.mergeInto(union, string);
        } else {
            SparseRegisters.mergeInto(union, string);
        }
    }

    public boolean isDense() {
        return string.array()[FORM] == DENSE;
    }

    /** Returns true if a register changed. */
    public boolean add(Slice element) {
        long hash = MurmurHash.hash(element, SEED);
        int rank = Math.min(Long.numberOfTrailingZeros(hash >>> Registers.INDEX_BITS) + 1, Registers.TOP_RANK);
        return raise((int) hash & (Registers.COUNT - 1), rank);
    }

    /** Raises the registers in the order of their indices, on which the sparse bytes depend. */
    public void addAll(Registers other) {
        for (int index = 0; index < Registers.COUNT; index++) {
            if (other.get(index) > 0) {
                raise(index, other.get(index));
            }
        }
    }

    public Registers registers() {
        Registers registers = new Registers();
        mergeInto(registers, string.view());
        return registers;
    }

    /** Whether {@link #count} has to compute, and so changes the string. */
    public boolean isStale() {
        return (string.array()[HEADER - 1] & STALE) != 0;
    }

    public void markStale() {
        string.array()[HEADER - 1] |= (byte) STALE;
    }

    /** Returns the estimated number of different elements, and keeps it in the header. */
    public long count() {
        ByteBuffer header = ByteBuffer.wrap(string.array()).order(ByteOrder.LITTLE_ENDIAN);
        if (isStale()) {
            int[] histogram =
                    isDense() ? DenseRegisters.histogram(string.array()) : SparseRegisters.histogram(string.view());
            header.putLong(CACHE, Registers.estimate(histogram));
        }
        return header.getLong(CACHE);
    }

    /** Turns to the dense form for good. Returns false if it had that form already. */
    public boolean makeDense() {
        if (isDense()) {
            return false;
        }
        Registers registers = registers();
        byte[] dense = new byte[DenseRegisters.LENGTH];
        System.arraycopy(string.array(), 0, dense, 0, HEADER);
        dense[FORM] = DENSE;
        for (int index = 0; index < Registers.COUNT; index++) {
            DenseRegisters.set(dense, index, registers.get(index));
        }
        string.replace(dense);
        return true;
    }

    /** Lists the runs of the sparse form. */
    public String describeRuns() {
        if (isDense()) {
            throw CommandError.err("HLL encoding is not sparse");
        }
        return SparseRegisters.describe(string.view());
    }

    boolean raise(int index, int rank) {
        boolean raised = isDense() ? raiseDense(index, rank) : raiseSparse(index, rank);
        if (raised) {
            markStale();
        }
        return raised;
    }

    private boolean raiseSparse(int index, int rank) {
        SparseRegisters.Outcome outcome = SparseRegisters.raise(string, index, rank, maxSparseLength);
        if (outcome != SparseRegisters.Outcome.NEEDS_DENSE) {
            return outcome == SparseRegisters.Outcome.RAISED;
        }
        makeDense();
        return raiseDense(index, rank);
    }

    private boolean raiseDense(int index, int rank) {
        boolean higher = rank > DenseRegisters.get(string.array(), index);
        if (higher) {
            DenseRegisters.set(string.array(), index, rank);
        }
        return higher;
    }
}
