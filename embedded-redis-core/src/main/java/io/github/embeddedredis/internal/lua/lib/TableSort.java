package io.github.embeddedredis.internal.lua.lib;

import io.github.embeddedredis.internal.lua.Args;
import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaFunction;
import io.github.embeddedredis.internal.lua.LuaTable;
import io.github.embeddedredis.internal.lua.Values;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * {@code table.sort}: Sedgewick's quicksort with the median of three. It is not stable, and scripts see where equal
 * elements end up, so no other algorithm would give Redis's results. For the same reason a scan under a contradictory
 * order passes the end of its range, and may hand nil to the order function, before it gives up.
 */
final class TableSort {
    private final Lua lua;
    private final LuaTable table;
    private final @Nullable LuaFunction order;

    private TableSort(Lua lua, LuaTable table, @Nullable LuaFunction order) {
        this.lua = lua;
        this.table = table;
        this.order = order;
    }

    /** table.sort(t [, order]) */
    static void sort(Args args) {
        LuaTable table = args.table(1);
        new TableSort(args.lua(), table, args.isNil(2) ? null : args.function(2)).sortAll();
    }

    private void sortAll() {
        ArrayDeque<Range> pending = new ArrayDeque<>();
        pending.push(new Range(1, table.length()));
        while (!pending.isEmpty()) {
            Range range = pending.pop();
            orderSamples(range);
            if (range.size() > 3) {
                int pivot = partition(range);
                Range below = new Range(range.first, pivot - 1);
                Range above = new Range(pivot + 1, range.last);
                // Taking the smaller part first keeps the stack logarithmic.
                boolean belowFirst = below.size() < above.size();
                pending.push(belowFirst ? above : below);
                pending.push(belowFirst ? below : above);
            }
        }
    }

    /** Puts the first, the middle and the last element in order. */
    private void orderSamples(Range range) {
        if (range.size() > 1) {
            swapIfReversed(range.first, range.last);
        }
        if (range.size() > 2 && !swapIfReversed(range.first, range.middle())) {
            swapIfReversed(range.middle(), range.last);
        }
    }

    /** Splits a range around its middle element, and returns where that comes to lie. */
    private int partition(Range range) {
        Object pivot = table.get(range.middle());
        int parked = range.last - 1;
        swap(range.middle(), parked);
        int left = scan(range, range.first, 1, pivot);
        int right = scan(range, parked, -1, pivot);
        while (left <= right) {
            swap(left, right);
            left = scan(range, left, 1, pivot);
            right = scan(range, right, -1, pivot);
        }
        swap(parked, left);
        return left;
    }

    /** Returns the next index in a direction whose element is not on its side of the pivot. */
    private int scan(Range range, int from, int direction, @Nullable Object pivot) {
        int at = from + direction;
        while (direction > 0 ? precedes(table.get(at), pivot) : precedes(pivot, table.get(at))) {
            if (direction > 0 ? at > range.last : at < range.first) {
                throw lua.error("invalid order function for sorting");
            }
            at += direction;
        }
        return at;
    }

    private boolean swapIfReversed(int earlier, int later) {
        boolean reversed = precedes(table.get(later), table.get(earlier));
        if (reversed) {
            swap(earlier, later);
        }
        return reversed;
    }

    private void swap(int one, int other) {
        Object displaced = table.get(one);
        table.set(one, table.get(other));
        table.set(other, displaced);
    }

    private boolean precedes(@Nullable Object one, @Nullable Object other) {
        lua.tick();
        return order == null ? lua.lessThan(one, other) : Values.isTrue(lua.call(order, one, other));
    }

    private record Range(int first, int last) {
        int size() {
            return last - first + 1;
        }

        int middle() {
            return (first + last) >>> 1;
        }
    }
}
