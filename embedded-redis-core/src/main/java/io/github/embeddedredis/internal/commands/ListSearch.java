package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.HeapShare;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.ListValue;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/**
 * A search for an element in a list, in the terms of {@code LPOS}.
 *
 * @param rank which match is the first one wanted, counted from the back if negative
 * @param count the most matches wanted
 * @param counted whether {@code COUNT} was given, which makes the reply an array
 * @param maxLength the most elements to compare
 */
record ListSearch(long rank, long count, boolean counted, long maxLength) {
    static final ListSearch FIRST = new ListSearch(1, 1, false, Long.MAX_VALUE);

    static ListSearch parse(Call call) {
        long rank = 1;
        long count = 1;
        boolean counted = false;
        long maxLength = Long.MAX_VALUE;
        for (int i = 3; i < call.argc(); i += 2) {
            switch (i + 1 < call.argc() ? call.arg(i).keyword() : "") {
                case "rank" -> rank = rank(call, i + 1);
                case "count" -> {
                    count = limit(call, i + 1, "COUNT can't be negative");
                    counted = true;
                }
                case "maxlen" -> maxLength = limit(call, i + 1, "MAXLEN can't be negative");
                default -> throw CommandError.syntax();
            }
        }
        return new ListSearch(rank, count, counted, maxLength);
    }

    /** Returns the indexes of the matches, in the order in which they were found. */
    List<Integer> in(ListValue list, Slice element, HeapShare heap) {
        List<Integer> found = new ArrayList<>();
        Iterator<Slice> walk = list.walk(rank < 0);
        long toSkip = Math.abs(rank) - 1;
        for (int seen = 0; seen < maxLength && found.size() < count && walk.hasNext(); seen++) {
            if (walk.next().equals(element) && toSkip-- <= 0) {
                found.add(rank < 0 ? list.size() - 1 - seen : seen);
                heap.hold(found.size() * HeapSize.LISTED_SLICE);
            }
        }
        return found;
    }

    private static long rank(Call call, int index) {
        long rank = call.longArg(index, -Long.MAX_VALUE, Long.MAX_VALUE);
        if (rank == 0) {
            throw CommandError.err("RANK can't be zero: use 1 to start from the first match, 2 from the second ... "
                    + "or use negative to start from the end of the list");
        }
        return rank;
    }

    /** Zero means no limit. */
    private static long limit(Call call, int index, String error) {
        long limit = call.longArg(index, 0, Long.MAX_VALUE, error);
        return limit == 0 ? Long.MAX_VALUE : limit;
    }
}
