package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.AccessGuard;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The arguments of {@code SORT} and {@code SORT_RO}. A later option overrides an earlier one, but each GET counts. */
final class SortOptions {
    /** The {@link #destination} of a command that does not store. */
    static final int NO_DESTINATION = 0;

    final List<SortPattern> gets = new ArrayList<>();

    @Nullable
    SortPattern by;

    boolean unsorted;
    boolean descending;
    boolean alpha;
    int destination = NO_DESTINATION;
    private long offset;
    private long count = -1;

    SortOptions(Call call, boolean mayStore) {
        for (int i = 2; i < call.argc(); i++) {
            Slice option = call.arg(i);
            int left = call.argc() - 1 - i;
            if (option.is("asc") || option.is("desc")) {
                descending = option.is("desc");
            } else if (option.is("alpha")) {
                alpha = true;
            } else if (option.is("limit") && left >= 2) {
                offset = call.longArg(++i);
                count = call.longArg(++i);
            } else if (option.is("store") && left >= 1 && mayStore) {
                destination = ++i;
            } else if (option.is("by") && left >= 1) {
                by = new SortPattern(call.arg(++i));
                unsorted |= !by.hasStar();
                if (by.hasStar()) {
                    ClusterCommands.checkSortPattern(call, "BY", call.arg(i));
                    AccessGuard.checkSortPattern(call, "BY");
                }
            } else if (option.is("get") && left >= 1) {
                ClusterCommands.checkSortPattern(call, "GET", call.arg(i + 1));
                AccessGuard.checkSortPattern(call, "GET");
                gets.add(new SortPattern(call.arg(++i)));
            } else {
                throw CommandError.syntax();
            }
        }
    }

    boolean stores() {
        return destination != NO_DESTINATION;
    }

    /** Returns the index of the first result, of that many elements. */
    int from(int size) {
        return (int) Math.min(Math.max(offset, 0), size);
    }

    /** Returns the index after the last result. */
    int to(int size) {
        int from = from(size);
        return count < 0 || count > size - from ? size : from + (int) count;
    }
}
