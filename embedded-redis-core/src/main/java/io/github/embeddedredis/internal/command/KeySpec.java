package io.github.embeddedredis.internal.command;

import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Where some of a command's keys stand among its arguments, in the terms of Redis's key specifications.
 *
 * @param flags what the command does with these keys
 * @param begin how to find the first argument of interest
 * @param find how to find the keys from there
 */
public record KeySpec(List<String> flags, Rule begin, Rule find) {
    /**
     * A step of the search.
     *
     * @param type {@code index}, {@code keyword}, {@code range}, {@code keynum} or {@code unknown}
     * @param fields its named values, in Redis's order
     */
    public record Rule(String type, Map<String, String> fields) {
        static Rule parse(String text) {
            int open = text.indexOf('(');
            Map<String, String> fields = new LinkedHashMap<>();
            for (String field :
                    Text.words(text.substring(open + 1, text.length() - 1).replace(',', ' '))) {
                fields.put(field.substring(0, field.indexOf('=')), field.substring(field.indexOf('=') + 1));
            }
            return new Rule(text.substring(0, open), fields);
        }

        String text(String name) {
            return Objects.requireNonNull(fields.get(name), name);
        }

        int number(String name) {
            return Integer.parseInt(text(name));
        }
    }

    static KeySpec parse(String text) {
        List<String> parts = Text.words(text);
        return new KeySpec(
                Text.words(parts.get(0).replace('+', ' ')), Rule.parse(parts.get(1)), Rule.parse(parts.get(2)));
    }

    /** Returns the keys' positions in a command's arguments, or null if the arguments cannot be this command's. */
    public @Nullable List<Integer> positions(List<Slice> arguments) {
        long first = start(arguments);
        if (first < 0) {
            return List.of();
        }
        int step = find.number("keystep");
        long last;
        if (find.type().equals("keynum")) {
            long at = first + find.number("keynumidx");
            long count = at < arguments.size() ? Numbers.parse(arguments.get((int) at), -1) : -1;
            if (count < 0 || count > arguments.size()) {
                return null;
            }
            first += find.number("firstkey");
            last = first + (count - 1) * step;
        } else if (find.number("lastkey") >= 0) {
            last = first + find.number("lastkey");
        } else {
            last = first + (arguments.size() - first) / Math.max(1, find.number("limit")) + find.number("lastkey");
        }
        if (last >= arguments.size()) {
            return null;
        }
        List<Integer> positions = new ArrayList<>();
        for (long position = first; position <= last; position += step) {
            positions.add((int) position);
        }
        return positions;
    }

    private int start(List<Slice> arguments) {
        if (begin.type().equals("index")) {
            return begin.number("index");
        }
        if (begin.type().equals("keyword")) {
            String keyword = begin.text("keyword").toLowerCase(Locale.ROOT);
            int from = begin.number("startfrom");
            for (int i = from > 0 ? from : arguments.size() + from;
                    i > 0 && i < arguments.size();
                    i += Integer.signum(from)) {
                if (arguments.get(i).is(keyword)) {
                    return i + 1;
                }
            }
        }
        return -1;
    }
}
