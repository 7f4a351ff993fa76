package io.github.embeddedredis.differential;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * A reply as a tree. A map's items are its keys and values in turn.
 *
 * @param text a scalar's content. A null of RESP2 has the type of its kind and the text {@link #NULL}.
 */
record Resp(char type, String text, List<Resp> items) {
    // No byte has this character.
    private static final String NULL = "\u2400";

    static Resp parse(String raw) {
        return parse(raw, new int[1]);
    }

    private static Resp parse(String raw, int[] position) {
        char type = raw.charAt(position[0]);
        int end = raw.indexOf("\r\n", position[0]);
        String line = raw.substring(position[0] + 1, end);
        position[0] = end + 2;
        if ("$=*~>%".indexOf(type) < 0) {
            return new Resp(type, line, List.of());
        }
        int size = Integer.parseInt(line);
        if (size < 0) {
            return new Resp(type, NULL, List.of());
        }
        if (type == '$' || type == '=') {
            position[0] += size + 2;
            return new Resp(type, raw.substring(end + 2, end + 2 + size), List.of());
        }
        List<Resp> items = new ArrayList<>();
        for (int i = 0; i < (type == '%' ? 2 * size : size); i++) {
            items.add(parse(raw, position));
        }
        return new Resp(type, "", items);
    }

    boolean isError() {
        return type == '-';
    }

    boolean isNull() {
        return type == '_' || text.equals(NULL);
    }

    Resp item(int index) {
        return items.get(index);
    }

    Resp with(List<Resp> others) {
        return new Resp(type, text, others);
    }

    Resp withText(String other) {
        return new Resp(type, other, items);
    }

    /** Returns the texts of the strings and numbers in it, in order. */
    List<String> leaves() {
        return isScalar()
                ? List.of(text)
                : items.stream().flatMap(item -> item.leaves().stream()).toList();
    }

    Resp mapLeaves(UnaryOperator<String> change) {
        return isScalar()
                ? withText(change.apply(text))
                : with(items.stream().map(item -> item.mapLeaves(change)).toList());
    }

    private boolean isScalar() {
        return "$:,".indexOf(type) >= 0 && !isNull();
    }

    /** Makes the items anew from their indexes, if the other reply has as many. */
    Resp zip(Resp other, IntFunction<Resp> item) {
        return items.size() == other.items.size()
                ? with(IntStream.range(0, items.size()).mapToObj(item).toList())
                : this;
    }

    /** Leaves out a field and its value. */
    Resp without(String field) {
        return with(groups(items, 2).stream()
                .filter(pair -> !pair.get(0).text.equals(field))
                .flatMap(List::stream)
                .toList());
    }

    /** Sorts the items in groups of that many. */
    Resp sorted(int width) {
        return with(groups(items, width).stream()
                .sorted(Comparator.comparing(group -> group.get(0).text()))
                .flatMap(List::stream)
                .toList());
    }

    static <T> List<List<T>> groups(List<T> all, int width) {
        List<List<T>> groups = new ArrayList<>();
        for (int i = 0; i < all.size(); i += width) {
            groups.add(all.subList(i, Math.min(i + width, all.size())));
        }
        return groups;
    }
}
