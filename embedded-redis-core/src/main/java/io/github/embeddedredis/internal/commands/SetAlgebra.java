package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.SetValue;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The intersections, unions and differences of sets. A missing key is an empty set. */
final class SetAlgebra implements Family {
    private final SetValue.Limits limits;

    SetAlgebra(SetValue.Limits limits) {
        this.limits = limits;
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "sinter" -> call -> reply(call, common(call, smallestFirst(readAll(call, 1))));
            case "sintercard" -> this::sintercard;
            case "sinterstore" -> this::sinterstore;
            case "sunion" -> call -> reply(call, union(call, readAll(call, 1)));
            case "sunionstore" -> call -> store(call, union(call, readAll(call, 2)), KeyEvent.SUNIONSTORE);
            case "sdiff" -> call -> reply(call, difference(call, readAll(call, 1)));
            case "sdiffstore" -> call -> store(call, difference(call, readAll(call, 2)), KeyEvent.SDIFFSTORE);
            default -> null;
        };
    }

    /** SINTERCARD numkeys key [key ...] [LIMIT limit] */
    private void sintercard(Call call) {
        long keys = call.longArg(1, 1, Long.MAX_VALUE, "numkeys should be greater than 0");
        if (keys > call.argc() - 2) {
            throw CommandError.err("Number of keys can't be greater than number of args");
        }
        int firstOption = 2 + (int) keys;
        long limit = 0;
        for (int i = firstOption; i < call.argc(); i += 2) {
            if (!call.arg(i).is("limit") || i + 1 == call.argc()) {
                throw CommandError.syntax();
            }
            limit = call.longArg(i + 1, 0, Long.MAX_VALUE, "LIMIT can't be negative");
        }
        List<SetValue> sets = smallestFirst(read(call, 2, firstOption));
        call.reply().integer(visitCommon(sets, limit == 0 ? Long.MAX_VALUE : limit, member -> {}));
    }

    /** SINTERSTORE destination key [key ...] */
    private void sinterstore(Call call) {
        List<SetValue> sets = smallestFirst(readAll(call, 2));
        SetValue smallest = sets.get(0);
        List<Slice> common = common(call, sets);
        long bytes = 0;
        for (Slice member : common) {
            bytes += HeapSize.LISTED_SLICE + HeapSize.object(3, 4) + HeapSize.array(member.length());
        }
        call.heap().reserve(bytes);
        store(call, smallest.subset(common), KeyEvent.SINTERSTORE);
    }

    /** The sort is stable, so among sets of one size the first gives the result its order. */
    private static List<SetValue> smallestFirst(List<SetValue> sets) {
        sets.sort(Comparator.comparingInt(SetValue::size));
        return sets;
    }

    private static List<Slice> common(Call call, List<SetValue> sets) {
        List<Slice> common = new ArrayList<>();
        visitCommon(sets, Long.MAX_VALUE, member -> {
            common.add(member);
            call.heap().hold(common.size() * HeapSize.LISTED_SLICE);
        });
        return common;
    }

    /** Visits the members of the first set that all others have, up to a limit, and returns their number. */
    private static long visitCommon(List<SetValue> sets, long limit, Consumer<Slice> visitor) {
        long count = 0;
        for (Iterator<Slice> members = sets.get(0).iterator(); count < limit && members.hasNext(); ) {
            Slice member = members.next();
            if (allOthers(sets, member, true)) {
                visitor.accept(member);
                count++;
            }
        }
        return count;
    }

    SetValue union(Call call, List<SetValue> sets) {
        SetValue union = new SetValue(limits);
        sets.forEach(set -> set.forEach(member -> add(call, union, member)));
        return union;
    }

    private static void add(Call call, SetValue result, Slice member) {
        call.heap().hold(result.footprint() + member.length());
        result.add(member);
    }

    private SetValue difference(Call call, List<SetValue> sets) {
        SetValue first = sets.get(0);
        SetValue result = new SetValue(limits);
        List<SetValue> others = sets.subList(1, sets.size());
        others.removeIf(SetValue::isEmpty);
        if (others.contains(first)) {
            return result;
        }
        // The way that is taken shows in the result's encoding and order, so the costs are weighed as Redis does.
        long lookups = (long) first.size() * sets.size() / 2;
        long total = 0;
        for (SetValue set : sets) {
            total += set.size();
        }
        if (lookups > total) {
            first.forEach(member -> add(call, result, member));
            for (int i = 0; i < others.size() && !result.isEmpty(); i++) {
                others.get(i).forEach(result::remove);
            }
            return result;
        }
        // A larger set is likelier to end a member's search early.
        others.sort(Comparator.comparingInt(SetValue::size).reversed());
        for (Slice member : first) {
            if (allOthers(sets, member, false)) {
                add(call, result, member);
            }
        }
        return result;
    }

    /** Tells whether all sets after the first have the member, or whether all lack it. */
    private static boolean allOthers(List<SetValue> sets, Slice member, boolean have) {
        for (int i = 1; i < sets.size(); i++) {
            if (sets.get(i).contains(member) != have) {
                return false;
            }
        }
        return true;
    }

    private List<SetValue> readAll(Call call, int from) {
        return read(call, from, call.argc());
    }

    private List<SetValue> read(Call call, int from, int to) {
        List<SetValue> sets = new ArrayList<>(to - from);
        for (int i = from; i < to; i++) {
            sets.add(readOrEmpty(call, i));
        }
        return sets;
    }

    SetValue readOrEmpty(Call call, int keyIndex) {
        SetValue set = call.read(keyIndex, SetValue.class);
        return set != null ? set : new SetValue(limits);
    }

    private static void store(Call call, SetValue result, KeyEvent event) {
        call.store(1, result, event);
        call.reply().integer(result.size());
    }

    static void reply(Call call, SetValue set) {
        call.reply().set(set.size());
        set.forEach(call.reply()::bulk);
    }

    static void reply(Call call, List<Slice> members) {
        call.reply().set(members.size());
        members.forEach(call.reply()::bulk);
    }
}
