package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.function.Supplier;

/**
 * The {@code count [WITHVALUES]} arguments of the commands that return random elements.
 *
 * @param count how many; a negative count allows repeats
 * @param withValues whether each element comes with its value
 */
record RandomCount(long count, boolean withValues) {
    static RandomCount parse(Call call, String valuesOption) {
        long count = call.longArg(2, -Long.MAX_VALUE, Long.MAX_VALUE);
        boolean withValues = call.argc() == 4 && call.arg(3).is(valuesOption);
        if (call.argc() > 3 && !withValues) {
            throw CommandError.syntax();
        }
        if (withValues && Math.abs(count) > Long.MAX_VALUE / 2) {
            throw CommandError.err("value is out of range");
        }
        return new RandomCount(count, withValues);
    }

    /** Draws the elements in the way that the count asks for, and has the writer reply with each. */
    <T> void reply(Call call, int available, LongFunction<List<T>> sample, Supplier<T> any, Consumer<T> writer) {
        if (count < 0 && !call.client().isScript()) {
            // A script's reply is held to the script's own limit.
            call.heap().reserveReply(-count);
        } else if (count > 0) {
            // An element with its value is up to three objects, and a large sample is drawn from a list of all.
            call.heap().reserveViews(3 * Math.min(count, available) + (count > available / 16 ? available / 4 : 0));
        }
        ReplyWriter reply = call.reply();
        List<T> distinct = count >= 0 ? sample.apply(count) : null;
        long size = distinct != null ? distinct.size() : -count;
        if (withValues) {
            reply.pairs(size);
        } else {
            reply.array(size);
        }
        for (long i = 0; i < size && !reply.isOverflowing(); i++) {
            if (withValues) {
                reply.pair();
            }
            writer.accept(distinct != null ? distinct.get((int) i) : any.get());
        }
    }
}
