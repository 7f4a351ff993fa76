package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.internal.value.HashValue;
import org.jspecify.annotations.Nullable;

/**
 * A pattern of {@code SORT}'s BY or GET: {@code #} for the element itself, or a key in which the element replaces the
 * first star, perhaps followed by {@code ->field}. Like Redis, it looks for these signs only up to a zero byte.
 */
final class SortPattern {
    private final Slice pattern;
    private final boolean itself;
    private final int star;
    private final int keyEnd;
    private final @Nullable Slice field;

    SortPattern(Slice pattern) {
        String text = Text.quoted(pattern);
        int arrow = text.indexOf("->", text.indexOf('*'));
        boolean hasField = arrow >= 0 && arrow + 2 < text.length();
        this.pattern = pattern;
        this.itself = text.equals("#");
        this.star = text.indexOf('*');
        this.keyEnd = hasField ? arrow : pattern.length();
        this.field = hasField ? pattern.sub(arrow + 2, pattern.length()) : null;
    }

    boolean hasStar() {
        return star >= 0;
    }

    /** Returns null where the key or field is missing, or the key has another type. */
    @Nullable
    Slice lookUp(Call call, Slice element) {
        if (!hasStar()) {
            return itself ? element : null;
        }
        Slice key = keyFor(element);
        Entry entry = call.read(key);
        if (entry == null) {
            return null;
        }
        if (field == null) {
            return entry.isString() ? entry.string() : null;
        }
        Slice value = entry.is(HashValue.class) ? call.db().findField(key, entry.as(HashValue.class), field) : null;
        // A later look-up may remove an expired field from the same hash, which would move this one.
        return value == null ? null : value.copy();
    }

    private Slice keyFor(Slice element) {
        byte[] key = new byte[Math.addExact(keyEnd - 1, element.length())];
        pattern.sub(0, star).copyTo(key, 0);
        element.copyTo(key, star);
        pattern.sub(star + 1, keyEnd).copyTo(key, star + element.length());
        return Slice.of(key);
    }
}
