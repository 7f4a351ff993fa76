package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.value.ListPacking;
import io.github.embeddedredis.internal.value.ListValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The commands on lists. Those that take from an end are in {@link ListPops}. */
final class ListCommands implements Family {
    private final ListPacking packing;
    private final ListPops pops;

    ListCommands(ListPacking packing) {
        this.packing = packing;
        this.pops = new ListPops(packing);
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "lpush" -> call -> push(call, true, true);
            case "rpush" -> call -> push(call, false, true);
            case "lpushx" -> call -> push(call, true, false);
            case "rpushx" -> call -> push(call, false, false);
            case "linsert" -> ListCommands::linsert;
            case "lset" -> ListCommands::lset;
            case "lrem" -> ListCommands::lrem;
            case "ltrim" -> ListCommands::ltrim;
            case "llen" -> ListCommands::llen;
            case "lindex" -> ListCommands::lindex;
            case "lrange" -> ListCommands::lrange;
            case "lpos" -> ListCommands::lpos;
            default -> pops.link(name);
        };
    }

    /** LPUSH key element [element ...], RPUSH, LPUSHX and RPUSHX */
    private void push(Call call, boolean front, boolean create) {
        ListValue existing = call.write(1, ListValue.class);
        if (existing == null && !create) {
            call.reply().integer(0);
            return;
        }
        ListValue list = existing != null ? existing : new ListValue(packing);
        int count = call.argc() - 2;
        long bytes = 0;
        for (int i = 2; i < call.argc(); i++) {
            bytes += call.arg(i).length();
        }
        list.expect(count, bytes);
        for (int i = 2; i < call.argc(); i++) {
            list.push(front, call.arg(i));
        }
        // The key comes last, so that a lack of memory cannot leave an empty list behind.
        if (existing == null) {
            call.create(1, list);
        }
        ListPops.report(call, 1, list, front ? KeyEvent.LPUSH : KeyEvent.RPUSH, count);
        call.reply().integer(list.size());
    }

    /** LINSERT key BEFORE|AFTER pivot element */
    private static void linsert(Call call) {
        boolean after = call.arg(2).is("after");
        if (!after && !call.arg(2).is("before")) {
            throw CommandError.syntax();
        }
        ListValue list = call.write(1, ListValue.class);
        if (list == null) {
            call.reply().integer(0);
            return;
        }
        list.expect(1, call.arg(4).length());
        List<Integer> pivot = ListSearch.FIRST.in(list, call.arg(3), call.heap());
        if (pivot.isEmpty()) {
            call.reply().integer(-1);
            return;
        }
        list.insert(pivot.get(0) + (after ? 1 : 0), call.arg(4));
        call.changed(1, KeyEvent.LINSERT);
        call.reply().integer(list.size());
    }

    /** LSET key index element */
    private static void lset(Call call) {
        ListValue list = call.write(1, ListValue.class);
        if (list == null) {
            throw CommandError.noSuchKey();
        }
        int index = index(list, call.longArg(2));
        list.expect(1, call.arg(3).length());
        if (index < 0) {
            throw CommandError.err("index out of range");
        }
        list.set(index, call.arg(3));
        call.changed(1, KeyEvent.LSET);
        call.reply().ok();
    }

    /** LREM key count element */
    private static void lrem(Call call) {
        long count = call.longArg(2, -Long.MAX_VALUE, Long.MAX_VALUE);
        ListValue list = call.write(1, ListValue.class);
        int removed = 0;
        if (list != null) {
            int most = count == 0 ? list.size() : (int) Math.min(Math.abs(count), list.size());
            removed = list.remove(call.arg(3), most, count < 0);
            if (removed > 0) {
                ListPops.report(call, 1, list, KeyEvent.LREM, removed);
            }
        }
        call.reply().integer(removed);
    }

    /** LTRIM key start stop. Redis reports it as a change even if it removes nothing. */
    private static void ltrim(Call call) {
        long start = call.longArg(2);
        long stop = call.longArg(3);
        ListValue list = call.write(1, ListValue.class);
        if (list != null) {
            Span kept = Span.of(start, stop, list.size());
            int removed = list.size() - kept.count();
            list.trim(kept.first(), removed - kept.first());
            ListPops.report(call, 1, list, KeyEvent.LTRIM, removed);
        }
        call.reply().ok();
    }

    /** LLEN key */
    private static void llen(Call call) {
        ListValue list = call.read(1, ListValue.class);
        call.reply().integer(list == null ? 0 : list.size());
    }

    /** LINDEX key index */
    private static void lindex(Call call) {
        ListValue list = call.read(1, ListValue.class);
        int index = list == null ? -1 : index(list, call.longArg(2));
        call.reply().bulkOrNil(list == null || index < 0 ? null : list.get(index));
    }

    /** LRANGE key start stop */
    private static void lrange(Call call) {
        long start = call.longArg(2);
        long stop = call.longArg(3);
        ListValue list = call.read(1, ListValue.class);
        Span span = Span.of(start, stop, list == null ? 0 : list.size());
        call.reply().array(span.count());
        if (list != null) {
            list.forEach(span.first(), span.count(), false, call.reply()::bulk);
        }
    }

    /** LPOS key element [RANK rank] [COUNT count] [MAXLEN length] */
    private static void lpos(Call call) {
        ListSearch search = ListSearch.parse(call);
        ListValue list = call.read(1, ListValue.class);
        List<Integer> found = list == null ? List.of() : search.in(list, call.arg(2), call.heap());
        if (search.counted()) {
            call.reply().array(found.size());
        } else if (found.isEmpty()) {
            call.reply().nil();
        }
        for (int index : found) {
            call.reply().integer(index);
        }
    }

    /** Resolves an index that may count from the back. Returns -1 if there is no such element. */
    private static int index(ListValue list, long given) {
        long index = given < 0 ? given + list.size() : given;
        return index >= 0 && index < list.size() ? (int) index : -1;
    }

    /** The elements that an inclusive range of indexes covers. */
    private record Span(int first, int count) {
        static Span of(long start, long stop, int size) {
            long first = start < 0 ? Math.max(start + size, 0) : start;
            long last = stop < 0 ? stop + size : Math.min(stop, size - 1L);
            return first > last ? new Span(0, 0) : new Span((int) first, (int) (last - first + 1));
        }
    }
}
