package io.github.embeddedredis.internal.json;

import io.github.embeddedredis.internal.util.Slice;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The operators of filters. Values of different types, and missing ones, are only ever unequal. */
final class Comparisons {
    private static final int MOST_KEPT_PATTERNS = 16;

    private final Room room;
    private final Map<Slice, Regex> patterns = new HashMap<>();

    Comparisons(Room room) {
        this.room = room;
    }

    boolean holds(@Nullable Json left, String operator, @Nullable Json right) {
        if (left == null || right == null) {
            return operator.equals("!=");
        }
        return switch (operator) {
            case "==" -> left.isSame(right, false);
            case "!=" -> !left.isSame(right, false);
            case "=~" ->
                left instanceof JsonString text && right instanceof JsonString pattern && matches(text, pattern);
            default -> {
                Integer order = order(left, right);
                yield order != null
                        && (order == 0 ? operator.endsWith("=") : operator.startsWith(order < 0 ? "<" : ">"));
            }
        };
    }

    private static @Nullable Integer order(Json left, Json right) {
        if (left instanceof JsonNumber first && right instanceof JsonNumber second) {
            return first.compare(second);
        } else if (left instanceof JsonString first && right instanceof JsonString second) {
            return first.text().compareTo(second.text());
        } else if (left instanceof JsonLiteral first
                && right instanceof JsonLiteral second
                && first.typeName().equals(second.typeName())) {
            return first.compareTo(second);
        }
        return null;
    }

    private boolean matches(JsonString text, JsonString pattern) {
        Regex regex = patterns.get(pattern.text());
        if (regex == null) {
            // Patterns can come from the document, and then each value may bring another.
            if (patterns.size() == MOST_KEPT_PATTERNS) {
                patterns.values().forEach(old -> room.free(old.footprint()));
                patterns.clear();
            }
            regex = new Regex(RegexParser.parse(pattern.text()));
            room.take(regex.footprint());
            patterns.put(pattern.text(), regex);
        }
        return regex.isFoundIn(text.text());
    }
}
