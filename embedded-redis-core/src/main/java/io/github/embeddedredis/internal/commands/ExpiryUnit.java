package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import org.jspecify.annotations.Nullable;

/** The four ways in which a command states an expiry. */
enum ExpiryUnit {
    EX(1000, true),
    PX(1, true),
    EXAT(1000, false),
    PXAT(1, false);

    private final long millis;
    private final boolean relative;

    ExpiryUnit(long millis, boolean relative) {
        this.millis = millis;
        this.relative = relative;
    }

    static @Nullable ExpiryUnit of(Slice option) {
        if (option.is("ex")) {
            return EX;
        }
        if (option.is("px")) {
            return PX;
        }
        if (option.is("exat")) {
            return EXAT;
        }
        return option.is("pxat") ? PXAT : null;
    }

    /** Turns an amount into a Unix time in milliseconds. */
    long deadline(Call call, long amount) {
        try {
            return Math.addExact(Math.multiplyExact(amount, millis), relative ? call.now() : 0);
        } catch (ArithmeticException overflow) {
            throw invalid(call);
        }
    }

    /** Reads an argument as the {@code SET} family does, which refuses zero and below. */
    long positiveDeadline(Call call, int index) {
        long amount = call.longArg(index);
        if (amount <= 0) {
            throw invalid(call);
        }
        return deadline(call, amount);
    }

    /** The inverse of {@link #deadline}, rounded to the nearest unit. */
    long amount(Call call, long deadline) {
        long span = span(call, deadline);
        return span / millis + 2 * (span % millis) / millis;
    }

    /** Likewise, but rounded up, as the expiry of a field is. */
    long amountRoundedUp(Call call, long deadline) {
        return -Math.floorDiv(-span(call, deadline), millis);
    }

    private long span(Call call, long deadline) {
        return Math.max(0, relative ? deadline - call.now() : deadline);
    }

    static CommandError invalid(Call call) {
        return CommandError.err("invalid expire time in '" + call.command().name() + "' command");
    }
}
