package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.blocking.Need;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.ListPacking;
import io.github.embeddedredis.internal.value.ListValue;
import org.jspecify.annotations.Nullable;

/** The commands that take elements from an end of a list, and their blocking forms. */
final class ListPops implements Family {
    private final ListPacking packing;

    ListPops(ListPacking packing) {
        this.packing = packing;
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "lpop" -> call -> pop(call, true);
            case "rpop" -> call -> pop(call, false);
            case "blpop" -> call -> blockingPop(call, true);
            case "brpop" -> call -> blockingPop(call, false);
            case "lmpop" -> ListPops::lmpop;
            case "blmpop" -> ListPops::blmpop;
            case "lmove" -> call -> move(call, isLeft(call, 3), isLeft(call, 4));
            case "rpoplpush" -> call -> move(call, false, true);
            case "blmove" -> call -> blockingMove(call, isLeft(call, 3), isLeft(call, 4));
            case "brpoplpush" -> call -> blockingMove(call, false, true);
            default -> null;
        };
    }

    /** Reports a change to a list, and deletes it if it is empty. Redis counts one change for each element, and no other. */
    static void report(Call call, int keyIndex, ListValue list, KeyEvent event, int elements) {
        long before = call.effects().changes();
        call.shrunk(keyIndex, list, event);
        call.effects().count(before + elements - call.effects().changes());
    }

    /** LPOP key [count], and RPOP */
    private static void pop(Call call, boolean front) {
        if (call.argc() > 3) {
            throw call.arityError();
        }
        boolean counted = call.argc() == 3;
        long count = counted ? call.longArg(2, 0, Long.MAX_VALUE, "value is out of range, must be positive") : 1;
        ListValue list = call.write(1, ListValue.class);
        if (list == null && counted) {
            call.reply().nilArray();
        } else if (list == null) {
            call.reply().nil();
        } else if (counted) {
            takeMany(call, 1, list, front, count);
        } else {
            takeOne(call, 1, list, front);
        }
    }

    /** BLPOP key [key ...] timeout, and BRPOP */
    private static void blockingPop(Call call, boolean front) {
        int timeout = call.argc() - 1;
        long deadline = Timeouts.seconds(call, timeout);
        for (int key = 1; key < timeout; key++) {
            ListValue list = call.write(key, ListValue.class);
            if (list != null) {
                call.reply().array(2);
                call.reply().bulk(call.arg(key));
                takeOne(call, key, list, front);
                call.rewrite(front ? "LPOP" : "RPOP", key);
                return;
            }
        }
        call.block(new Need(call.args(1, timeout), ListValue.class, deadline));
    }

    /** LMPOP numkeys key [key ...] LEFT|RIGHT [COUNT count] */
    private static void lmpop(Call call) {
        if (!takeFromFirst(call, MultiPop.parse(call, 1, "left", "right"))) {
            call.reply().nilArray();
        }
    }

    /** BLMPOP timeout numkeys key [key ...] LEFT|RIGHT [COUNT count] */
    private static void blmpop(Call call) {
        MultiPop pop = MultiPop.parse(call, 2, "left", "right");
        long deadline = Timeouts.seconds(call, 1);
        if (!takeFromFirst(call, pop)) {
            call.block(new Need(call.args(pop.firstKey(), pop.lastKey() + 1), ListValue.class, deadline));
        }
    }

    /** LMOVE source destination LEFT|RIGHT LEFT|RIGHT, and RPOPLPUSH; returns false if there is no source. */
    private boolean move(Call call, boolean fromFront, boolean toFront) {
        ListValue source = call.write(1, ListValue.class);
        if (source == null) {
            call.reply().nil();
            return false;
        }
        ListValue existing = call.write(2, ListValue.class);
        ListValue target = existing != null ? existing : new ListValue(packing);
        Slice element = source.move(fromFront, target, toFront);
        if (existing == null) {
            call.create(2, target);
        }
        report(call, 2, target, toFront ? KeyEvent.LPUSH : KeyEvent.RPUSH, 0);
        report(call, 1, source, popEvent(fromFront), 1);
        call.reply().bulk(element);
        return true;
    }

    /** BLMOVE source destination LEFT|RIGHT LEFT|RIGHT timeout, and BRPOPLPUSH */
    private void blockingMove(Call call, boolean fromFront, boolean toFront) {
        long deadline = Timeouts.seconds(call, call.argc() - 1);
        // In a transaction the answer is LMOVE's null, and not the null array of a timeout.
        if (call.canBlock() && call.write(1) == null) {
            call.block(new Need(call.args(1, 2), ListValue.class, deadline));
        } else if (move(call, fromFront, toFront)) {
            boolean namesEnds = call.command().name().equals("blmove");
            call.rewrite(namesEnds ? "LMOVE" : "RPOPLPUSH").add(call.request(), 1, call.argc() - 1);
        }
    }

    /** Returns false, without a reply, if none of the keys exists. */
    private static boolean takeFromFirst(Call call, MultiPop pop) {
        for (int key = pop.firstKey(); key <= pop.lastKey(); key++) {
            ListValue list = call.write(key, ListValue.class);
            if (list != null) {
                call.reply().array(2);
                call.reply().bulk(call.arg(key));
                call.rewrite(pop.front() ? "LPOP" : "RPOP", key).add(Math.min(pop.count(), list.size()));
                takeMany(call, key, list, pop.front(), pop.count());
                return true;
            }
        }
        return false;
    }

    private static void takeOne(Call call, int keyIndex, ListValue list, boolean front) {
        call.reply().bulk(list.peek(front));
        list.drop(front, 1);
        report(call, keyIndex, list, popEvent(front), 1);
    }

    private static void takeMany(Call call, int keyIndex, ListValue list, boolean front, long most) {
        int count = (int) Math.min(most, list.size());
        call.reply().array(count);
        if (count > 0) {
            list.forEach(front ? 0 : list.size() - 1, count, !front, call.reply()::bulk);
            list.drop(front, count);
            report(call, keyIndex, list, popEvent(front), count);
        }
    }

    private static KeyEvent popEvent(boolean front) {
        return front ? KeyEvent.LPOP : KeyEvent.RPOP;
    }

    private static boolean isLeft(Call call, int index) {
        if (!call.arg(index).is("left") && !call.arg(index).is("right")) {
            throw CommandError.syntax();
        }
        return call.arg(index).is("left");
    }
}
