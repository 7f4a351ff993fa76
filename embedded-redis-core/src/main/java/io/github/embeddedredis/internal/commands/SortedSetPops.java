package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.blocking.Need;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.value.SortedSetValue;
import org.jspecify.annotations.Nullable;

/** The commands that take the lowest or highest members out of a sorted set, and those that wait to. */
final class SortedSetPops {
    private SortedSetPops() {}

    static @Nullable Handler link(String name) {
        return switch (name) {
            case "zpopmin" -> call -> zpop(call, false);
            case "zpopmax" -> call -> zpop(call, true);
            case "bzpopmin" -> call -> bzpop(call, false);
            case "bzpopmax" -> call -> bzpop(call, true);
            case "zmpop" -> SortedSetPops::zmpop;
            case "bzmpop" -> SortedSetPops::bzmpop;
            default -> null;
        };
    }

    /** ZPOPMIN key [count], and ZPOPMAX */
    private static void zpop(Call call, boolean highest) {
        if (call.argc() > 3) {
            throw CommandError.syntax();
        }
        boolean counted = call.argc() == 3;
        long count = counted ? call.longArg(2, 0, Long.MAX_VALUE, "value is out of range, must be positive") : 1;
        SortedSetValue set = call.write(1, SortedSetValue.class);
        if (set == null) {
            call.reply().array(0);
            return;
        }
        boolean nested = counted && call.reply().isResp3();
        call.reply().array(Math.min(count, set.size()) * (nested ? 1 : 2));
        pop(call, 1, set, highest, count, nested);
    }

    /** BZPOPMIN key [key ...] timeout, and BZPOPMAX */
    private static void bzpop(Call call, boolean highest) {
        int timeout = call.argc() - 1;
        long deadline = Timeouts.seconds(call, timeout);
        for (int key = 1; key < timeout; key++) {
            SortedSetValue set = call.write(key, SortedSetValue.class);
            if (set != null) {
                call.reply().array(3);
                call.reply().bulk(call.arg(key));
                pop(call, key, set, highest, 1, false);
                call.rewrite(highest ? "ZPOPMAX" : "ZPOPMIN", key);
                return;
            }
        }
        call.block(new Need(call.args(1, timeout), SortedSetValue.class, deadline));
    }

    /** ZMPOP numkeys key [key ...] MIN | MAX [COUNT count] */
    private static void zmpop(Call call) {
        if (!popFirst(call, MultiPop.parse(call, 1, "min", "max"))) {
            call.reply().nilArray();
        }
    }

    /** BZMPOP timeout numkeys key [key ...] MIN | MAX [COUNT count] */
    private static void bzmpop(Call call) {
        MultiPop request = MultiPop.parse(call, 2, "min", "max");
        long deadline = Timeouts.seconds(call, 1);
        if (!popFirst(call, request)) {
            call.block(new Need(call.args(request.firstKey(), request.lastKey() + 1), SortedSetValue.class, deadline));
        }
    }

    /** Pops from the first key that exists. Returns false, without a reply, if none does. */
    private static boolean popFirst(Call call, MultiPop request) {
        for (int key = request.firstKey(); key <= request.lastKey(); key++) {
            SortedSetValue set = call.write(key, SortedSetValue.class);
            if (set != null) {
                call.reply().array(2);
                call.reply().bulk(call.arg(key));
                call.reply().array(Math.min(request.count(), set.size()));
                call.rewrite(request.front() ? "ZPOPMIN" : "ZPOPMAX", key).add(Math.min(request.count(), set.size()));
                pop(call, key, set, !request.front(), request.count(), true);
                return true;
            }
        }
        return false;
    }

    /** Removes members and writes each with its score, after the header that the caller wrote. */
    private static void pop(Call call, int keyIndex, SortedSetValue set, boolean highest, long count, boolean nested) {
        ReplyWriter reply = call.reply();
        Ranks ranks = Ranks.all(set).part(0, count, highest);
        set.forEach(ranks.from(), ranks.to(), highest, (member, score) -> {
            if (nested) {
                reply.array(2);
            }
            reply.bulk(member);
            reply.doubleValue(score);
        });
        set.removeRanks(ranks.from(), ranks.to());
        SortedSets.reportRemoval(call, keyIndex, set, ranks.count(), highest ? KeyEvent.ZPOPMAX : KeyEvent.ZPOPMIN);
    }
}
