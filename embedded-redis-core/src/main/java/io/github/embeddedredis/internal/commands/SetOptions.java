package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import org.jspecify.annotations.Nullable;

/**
 * The options of {@code SET}, {@code MSETEX} and {@code GETEX}.
 *
 * @param nx only set a key that does not exist
 * @param xx only set a key that exists
 * @param get reply with the old value
 * @param ttlWord whether {@code KEEPTTL}, or {@code PERSIST} for {@code GETEX}, was given
 * @param unit how the expiry was stated, if it was
 * @param amountIndex the argument that holds the expiry
 * @param comparison the condition on the present value, if there is one
 * @param operandIndex the argument that it is compared with
 */
record SetOptions(
        boolean nx,
        boolean xx,
        boolean get,
        boolean ttlWord,
        @Nullable ExpiryUnit unit,
        int amountIndex,
        @Nullable Comparison comparison,
        int operandIndex) {
    static final SetOptions NONE = new SetOptions(false, false, false, false, null, 0, null, 0);

    static SetOptions ofSet(Call call) {
        return call.argc() == 3 ? NONE : parse(call, 3, true);
    }

    static SetOptions ofMsetex(Call call, int first) {
        SetOptions options = parse(call, first, true);
        if (options.get || options.comparison != null) {
            throw CommandError.syntax();
        }
        return options;
    }

    static SetOptions ofGetex(Call call) {
        return parse(call, 2, false);
    }

    /** An option may be repeated, but not joined with one that contradicts it. */
    private static SetOptions parse(Call call, int first, boolean set) {
        boolean nx = false;
        boolean xx = false;
        boolean get = false;
        boolean ttlWord = false;
        ExpiryUnit unit = null;
        int amountIndex = 0;
        Comparison comparison = null;
        int operandIndex = 0;
        for (int i = first; i < call.argc(); i++) {
            Slice option = call.arg(i);
            ExpiryUnit given = ExpiryUnit.of(option);
            if (given != null && (unit == null || unit == given) && !ttlWord && i + 1 < call.argc()) {
                unit = given;
                amountIndex = ++i;
            } else if (option.is(set ? "keepttl" : "persist") && unit == null) {
                ttlWord = true;
            } else if (set && option.is("nx")) {
                nx = true;
            } else if (set && option.is("xx")) {
                xx = true;
            } else if (set && option.is("get")) {
                get = true;
            } else {
                // Redis takes NX and XX after a comparison, but not before one.
                comparison = comparisonAt(call, i, set && !nx && !xx, comparison);
                operandIndex = ++i;
            }
        }
        if (nx && xx) {
            throw CommandError.syntax();
        }
        return new SetOptions(nx, xx, get, ttlWord, unit, amountIndex, comparison, operandIndex);
    }

    private static Comparison comparisonAt(Call call, int index, boolean allowed, @Nullable Comparison earlier) {
        Comparison given = allowed && index + 1 < call.argc() ? Comparison.of(call.arg(index)) : null;
        if (given == null || (earlier != null && earlier != given)) {
            throw CommandError.syntax();
        }
        return given;
    }

    /** Whether a key that holds this, or nothing, may be set. */
    boolean allow(Call call, @Nullable Entry entry) {
        return (entry == null ? !xx : !nx) && (comparison == null || comparison.holds(entry, call.arg(operandIndex)));
    }

    long deadline(Call call) {
        return unit == null ? Database.NO_EXPIRY : unit.positiveDeadline(call, amountIndex);
    }
}
