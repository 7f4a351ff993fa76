package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Glob;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/** One call of the {@code SCAN} family: its cursor and options, the walk, and the reply. */
final class Scan {
    private final Call call;
    private final List<Slice> found = new ArrayList<>();
    private long cursor;
    private @Nullable Slice pattern;
    private @Nullable String type;
    private long count = 10;
    private boolean withValues = true;
    private long visited;

    /** Reads only the cursor, since Redis looks at the key before it looks at the options. */
    Scan(Call call, int cursorIndex) {
        this.call = call;
        Long given = Unsigned.parse(Strings.upToZero(call.arg(cursorIndex)));
        if (given == null) {
            throw CommandError.err("invalid cursor");
        }
        cursor = given;
    }

    /** Reads the options, and takes steps until about {@code COUNT} elements were offered. */
    void walk(int firstOption, LongUnaryOperator step) {
        parseOptions(firstOption);
        // A sparse table must not hold the loop while it is searched for elements.
        long steps = 10 * Math.min(count, Integer.MAX_VALUE);
        do {
            cursor = step.applyAsLong(cursor);
        } while (cursor != 0 && visited < count && --steps > 0);
    }

    /** Counts an element as visited, and tells whether {@code MATCH} lets it through. */
    boolean visit(Slice name) {
        visited++;
        return pattern == null || Glob.selects(pattern, name);
    }

    /** Counts an element that is left out, so that many of them cannot prolong the walk. */
    void skip() {
        visited++;
    }

    boolean filtersByType() {
        return type != null;
    }

    boolean wantsType(String name) {
        return type == null || type.equalsIgnoreCase(name);
    }

    void add(Slice element) {
        found.add(element);
        call.heap().hold(found.size() * HeapSize.LISTED_SLICE);
    }

    /** Offers a field or member with its value. */
    void offer(Slice name, Slice value) {
        if (visit(name)) {
            add(name);
            if (withValues) {
                add(value);
            }
        }
    }

    /** Replies with what was found. Without a walk, that is the end of an empty scan. */
    void reply(boolean walked) {
        call.reply().array(2);
        call.reply().bulk(Slice.of(walked ? cursor : 0));
        call.reply().bulks(found);
    }

    private void parseOptions(int first) {
        for (int i = first; i < call.argc(); i++) {
            Slice option = call.arg(i);
            boolean hasValue = i + 1 < call.argc();
            if (option.is("count") && hasValue) {
                count = call.longArg(++i);
                if (count < 1) {
                    throw CommandError.syntax();
                }
            } else if (option.is("match") && hasValue) {
                pattern = call.arg(++i);
            } else if (option.is("type") && hasValue && call.command().name().equals("scan")) {
                type = call.arg(++i).keyword();
            } else if (option.is("novalues")) {
                if (!call.command().name().equals("hscan")) {
                    throw CommandError.err("NOVALUES option can only be used in HSCAN");
                }
                withValues = false;
            } else {
                throw CommandError.syntax();
            }
        }
    }
}
