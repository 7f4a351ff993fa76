package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.ListPacking;
import io.github.embeddedredis.internal.value.ListValue;
import io.github.embeddedredis.internal.value.SetValue;
import io.github.embeddedredis.internal.value.SortedSetValue;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code SORT} and {@code SORT_RO}. ALPHA orders by bytes, as Redis does in the C locale. */
final class SortCommand implements Family {
    private final ListPacking packing;

    SortCommand(ListPacking packing) {
        this.packing = packing;
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "sort" -> call -> sort(call, true);
            case "sort_ro" -> call -> sort(call, false);
            default -> null;
        };
    }

    /** SORT key [BY pattern] [LIMIT offset count] [GET pattern ...] [ASC|DESC] [ALPHA] [STORE destination] */
    private void sort(Call call, boolean mayStore) {
        SortOptions options = new SortOptions(call, mayStore);
        Entry entry = call.read(1);
        List<Slice> elements = entry == null ? List.of() : select(call, entry, options);
        call.heap().reserveViews(elements.size() * (1L + options.gets.size()));
        // All look-ups come before the reply, since one may notify this very client.
        List<@Nullable Slice> results = new ArrayList<>();
        for (Slice element : elements) {
            if (options.gets.isEmpty()) {
                results.add(element);
            }
            for (SortPattern get : options.gets) {
                results.add(get.lookUp(call, element));
            }
        }
        if (options.stores()) {
            // Members with equal weights stay in the set's order, which is another on each server.
            boolean byChance = entry != null && entry.is(SetValue.class) && options.alpha && options.by != null;
            store(call, options.destination, results, byChance);
            call.reply().integer(results.size());
        } else {
            call.reply().array(results.size());
            results.forEach(call.reply()::bulkOrNil);
        }
    }

    private void store(Call call, int destination, List<@Nullable Slice> results, boolean byChance) {
        List<Slice> elements = new ArrayList<>(results.size());
        long bytes = 0;
        for (Slice result : results) {
            elements.add(result == null ? Slice.empty() : result);
            bytes += HeapSize.LISTED_SLICE + (result == null ? 0 : HeapSize.array(result.length()));
        }
        call.heap().reserve(bytes);
        call.store(destination, ListValue.of(packing, elements), KeyEvent.SORTSTORE);
        if (byChance && !elements.isEmpty()) {
            call.rewrite("DEL", destination);
            elements.forEach(call.rewrite("RPUSH", destination)::add);
        }
        // Redis counts one change for each element.
        call.effects().count(Math.max(0, elements.size() - 1));
    }

    /** Returns the elements within the limit, in their final order. */
    private static List<Slice> select(Call call, Entry entry, SortOptions options) {
        if (!entry.is(SetValue.class)) {
            List<Slice> elements = inOwnOrder(call, entry, options);
            return options.unsorted ? elements : limited(sorted(call, elements, options), options);
        }
        call.heap().reserveViews(entry.as(SetValue.class).size());
        List<Slice> members = new ArrayList<>();
        entry.as(SetValue.class).forEach(members::add);
        if (!options.unsorted) {
            return limited(sorted(call, members, options), options);
        }
        if (options.stores() || call.client().isScript()) {
            // A set has no order of its own, and what is stored, or a script sees, must be the same on every server.
            members.sort(options.descending ? Comparator.reverseOrder() : Comparator.naturalOrder());
        }
        return limited(members, options);
    }

    /** Reads a list or a sorted set: all of it if it is to be sorted, and otherwise only what is asked for. */
    private static List<Slice> inOwnOrder(Call call, Entry entry, SortOptions options) {
        boolean isList = entry.is(ListValue.class);
        int size = isList
                ? entry.as(ListValue.class).size()
                : entry.as(SortedSetValue.class).size();
        int from = options.unsorted ? options.from(size) : 0;
        int to = options.unsorted ? options.to(size) : size;
        boolean backward = options.unsorted && options.descending;
        call.heap().reserveViews((long) to - from);
        List<Slice> elements = new ArrayList<>(to - from);
        if (isList) {
            entry.as(ListValue.class).forEach(backward ? size - 1 - from : from, to - from, backward, elements::add);
        } else {
            SortedSetValue set = entry.as(SortedSetValue.class);
            // Redis converts the set for good, and OBJECT ENCODING shows it.
            set.unpack();
            set.forEach(
                    backward ? size - to : from,
                    backward ? size - from : to,
                    backward,
                    (member, score) -> elements.add(member));
        }
        return elements;
    }

    private static List<Slice> limited(List<Slice> elements, SortOptions options) {
        return elements.subList(options.from(elements.size()), options.to(elements.size()));
    }

    private static List<Slice> sorted(Call call, List<Slice> elements, SortOptions options) {
        // Beside each element lie an item and a weight.
        call.heap().reserveViews(3L * elements.size());
        List<Item> items = new ArrayList<>(elements.size());
        boolean allNumbers = true;
        for (Slice element : elements) {
            Slice weight = options.by == null ? element : options.by.lookUp(call, element);
            if (options.alpha) {
                // Redis collates C strings for a reply, and compares all bytes for what it stores.
                items.add(new Item(element, 0, weight == null || options.stores() ? weight : Strings.upToZero(weight)));
            } else {
                double score = weight == null ? 0 : score(Strings.upToZero(weight));
                allNumbers &= !Double.isNaN(score);
                items.add(new Item(element, score, element));
            }
        }
        if (!allNumbers) {
            throw CommandError.err("One or more scores can't be converted into double");
        }
        items.sort(options.descending ? (a, b) -> compare(b, a) : SortCommand::compare);
        return items.stream().map(Item::element).toList();
    }

    private static int compare(Item a, Item b) {
        if (a.score != b.score) {
            return a.score < b.score ? -1 : 1;
        }
        if (a.text == null || b.text == null) {
            return Boolean.compare(a.text != null, b.text != null);
        }
        return a.text.compareTo(b.text);
    }

    /** Unlike an argument, a weight may be empty or begin with space, and may not be subnormal. NaN means invalid. */
    private static double score(Slice weight) {
        if (weight.isEmpty() || Numbers.isLong(weight)) {
            return (double) Numbers.parse(weight, 0);
        }
        int start = 0;
        while (start < weight.length() && " \t\n\013\f\r".indexOf(weight.at(start)) >= 0) {
            start++;
        }
        double score = Doubles.parse(weight.sub(start, weight.length()));
        return score != 0 && Math.abs(score) < Double.MIN_NORMAL ? Double.NaN : score;
    }

    /** An element with what orders it: the score, and then the text. */
    private record Item(
            Slice element, double score, @Nullable Slice text) {}
}
