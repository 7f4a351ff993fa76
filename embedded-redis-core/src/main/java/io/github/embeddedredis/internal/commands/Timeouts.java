package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.blocking.Need;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.LongDouble;
import io.github.embeddedredis.internal.util.Numbers;

/** Reads the timeout of a blocking command as a deadline for a {@link Need}. Zero means never. */
final class Timeouts {
    private Timeouts() {}

    /** For the commands that take seconds, with a fraction. */
    static long seconds(Call call, int index) {
        LongDouble seconds = LongDouble.parse(call.arg(index), "timeout is not a float or out of range");
        // An infinity, or a product that overflows, has lost its sign.
        long millis = seconds.ceilThousandths();
        return deadline(call, call.arg(index).at(0) == '-' ? -Math.abs(millis) : millis);
    }

    static long millis(Call call, int index) {
        return deadline(call, Numbers.parse(call.arg(index), "timeout is not an integer or out of range"));
    }

    private static long deadline(Call call, long millis) {
        if (millis < 0) {
            throw CommandError.err("timeout is negative");
        }
        if (millis > Long.MAX_VALUE - call.now()) {
            throw CommandError.err("timeout is out of range");
        }
        return millis == 0 ? Need.FOREVER : call.now() + millis;
    }
}
