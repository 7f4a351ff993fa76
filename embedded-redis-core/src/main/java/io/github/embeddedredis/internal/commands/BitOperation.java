package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.Bits;
import java.util.Arrays;
import java.util.Locale;

/** What {@code BITOP} makes of its strings. A shorter one counts as padded with zeros. */
enum BitOperation {
    AND,
    OR,
    XOR,
    NOT,
    /** The bits of the first string that are in none of the others. */
    DIFF,
    /** The bits of the others that are not in the first. */
    DIFF1,
    /** The bits of the first that are in one of the others too. */
    ANDOR,
    /** The bits that are in exactly one string. */
    ONE;

    static BitOperation of(Slice word) {
        for (BitOperation operation : values()) {
            if (word.is(operation.name().toLowerCase(Locale.ROOT))) {
                return operation;
            }
        }
        throw CommandError.syntax();
    }

    /** Whether it came with Redis 8, so that an older replica needs its result instead. */
    boolean isNew() {
        return this == ONE || singlesOutFirst();
    }

    private boolean singlesOutFirst() {
        return this == DIFF || this == DIFF1 || this == ANDOR;
    }

    void checkSources(int count) {
        if (this == NOT && count != 1) {
            throw CommandError.err("BITOP NOT must be called with a single source key.");
        }
        if (singlesOutFirst() && count < 2) {
            throw CommandError.err("BITOP " + this + " must be called with at least two source keys.");
        }
    }

    byte[] apply(Slice[] sources, int length) {
        byte[] result = new byte[length];
        switch (this) {
            case AND -> fold(result, Bits.Operator.AND, sources, 0);
            case OR -> fold(result, Bits.Operator.OR, sources, 0);
            case XOR -> fold(result, Bits.Operator.XOR, sources, 0);
            case NOT -> {
                sources[0].copyTo(result, 0);
                Bits.invert(result);
            }
            case DIFF, ANDOR -> {
                fold(result, Bits.Operator.OR, sources, 1);
                if (this == DIFF) {
                    Bits.invert(result);
                }
                Bits.combine(result, Bits.Operator.AND, sources[0]);
            }
            case DIFF1 -> {
                // What is in any string, less what is in the first.
                fold(result, Bits.Operator.OR, sources, 0);
                Bits.combine(result, Bits.Operator.XOR, sources[0]);
            }
            case ONE -> exactlyOne(result, sources);
        }
        return result;
    }

    private static void fold(byte[] result, Bits.Operator operator, Slice[] sources, int first) {
        sources[first].copyTo(result, 0);
        for (int i = first + 1; i < sources.length; i++) {
            Bits.combine(result, operator, sources[i]);
        }
    }

    /** Works a piece at a time, so that noting the repeated bits takes no second array of the result's size. */
    private static void exactlyOne(byte[] result, Slice[] sources) {
        byte[] repeated = new byte[Math.min(result.length, 1 << 16)];
        for (int from = 0, to; from < result.length; from = to) {
            to = from + Math.min(repeated.length, result.length - from);
            for (Slice source : sources) {
                for (int at = from; at < Math.min(to, source.length()); at++) {
                    repeated[at - from] |= (byte) (result[at] & source.at(at));
                    result[at] |= (byte) source.at(at);
                }
            }
            for (int at = from; at < to; at++) {
                result[at] ^= repeated[at - from];
            }
            Arrays.fill(repeated, (byte) 0);
        }
    }
}
