package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.StreamId;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the forms that a stream id takes in an argument. */
final class StreamIds {
    private static final int MAX_LENGTH = 127;

    private StreamIds() {}

    /** Reads {@code millis[-sequence]}. */
    static StreamId exact(Slice text) {
        return valid(parse(text, 0));
    }

    /** Like {@link #exact}, but returns null for what is no id. */
    static @Nullable StreamId exactOrNull(Slice text) {
        return parse(text, 0);
    }

    /** Reads the arguments from an index on, all before any is used, so that a bad one changes nothing. */
    static List<StreamId> all(Call call, int from) {
        List<StreamId> ids = new ArrayList<>();
        for (int i = from; i < call.argc(); i++) {
            ids.add(exact(call.arg(i)));
        }
        return ids;
    }

    /** Also reads {@code -} and {@code +}, the least and the greatest id. */
    static StreamId bound(Slice text, long defaultSequence) {
        if (text.is("-")) {
            return StreamId.MIN;
        }
        return text.is("+") ? StreamId.MAX : valid(parse(text, defaultSequence));
    }

    /** Returns the first id of a range, for a bound that {@code (} may exclude. */
    static StreamId start(Slice text) {
        return isExclusive(text) ? excluded(text, 0, StreamId.MAX, "start").next() : bound(text, 0);
    }

    /** Returns the last id of a range, for a bound that {@code (} may exclude. */
    static StreamId end(Slice text) {
        return isExclusive(text) ? excluded(text, -1, StreamId.MIN, "end").previous() : bound(text, -1);
    }

    /** Returns the first id of the millisecond in {@code millis-*}, or null for any other text. */
    static @Nullable StreamId openSequence(Slice text) {
        int dash = indexOf(text, '-');
        boolean open = dash == text.length() - 2 && text.at(dash + 1) == '*' && text.length() <= MAX_LENGTH;
        return open ? parse(text.sub(0, dash), 0) : null;
    }

    private static boolean isExclusive(Slice text) {
        return !text.isEmpty() && text.at(0) == '(';
    }

    private static StreamId excluded(Slice text, long defaultSequence, StreamId extreme, String side) {
        StreamId id = valid(parse(text.sub(1, text.length()), defaultSequence));
        if (id.equals(extreme)) {
            throw CommandError.err("invalid " + side + " ID for the interval");
        }
        return id;
    }

    private static StreamId valid(@Nullable StreamId id) {
        if (id == null) {
            throw CommandError.err("Invalid stream ID specified as stream command argument");
        }
        return id;
    }

    private static @Nullable StreamId parse(Slice text, long defaultSequence) {
        if (text.length() > MAX_LENGTH) {
            return null;
        }
        int dash = indexOf(text, '-');
        Long millis = Unsigned.parse(text.sub(0, dash));
        Long sequence = dash == text.length()
                ? Long.valueOf(defaultSequence)
                : Unsigned.parse(text.sub(dash + 1, text.length()));
        return millis == null || sequence == null ? null : new StreamId(millis, sequence);
    }

    /** Returns the length if the character is absent. */
    private static int indexOf(Slice text, char wanted) {
        int at = 0;
        while (at < text.length() && text.at(at) != wanted) {
            at++;
        }
        return at;
    }
}
