package io.github.embeddedredis.internal.tracking;

import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The rule that no two prefixes of one client may match the same key. */
final class Prefixes {
    private Prefixes() {}

    static void checkDisjoint(NavigableSet<Slice> existing, List<Slice> added) {
        NavigableSet<Slice> earlier = new TreeSet<>();
        for (Slice prefix : added) {
            Slice old = overlapping(existing, prefix);
            if (old != null) {
                throw overlap(prefix, "an existing", old);
            }
            Slice given = overlapping(earlier, prefix);
            if (given != null) {
                throw overlap(given, "another provided", prefix);
            }
            earlier.add(prefix);
        }
    }

    static int sharedLength(Slice first, Slice second) {
        int length = 0;
        while (length < Math.min(first.length(), second.length()) && first.at(length) == second.at(length)) {
            length++;
        }
        return length;
    }

    /** Among disjoint prefixes only a neighbour can overlap. The empty one may have joined them unchecked. */
    private static @Nullable Slice overlapping(NavigableSet<Slice> prefixes, Slice prefix) {
        if (prefixes.contains(Slice.empty())) {
            return Slice.empty();
        }
        Slice before = prefixes.floor(prefix);
        if (before != null && sharedLength(before, prefix) == before.length()) {
            return before;
        }
        Slice after = prefixes.higher(prefix);
        return after != null && sharedLength(after, prefix) == prefix.length() ? after : null;
    }

    private static CommandError overlap(Slice prefix, String kind, Slice other) {
        return CommandError.err("Prefix '" + Text.quoted(prefix) + "' overlaps with " + kind + " prefix '"
                + Text.quoted(other) + "'. Prefixes for a single client must not overlap.");
    }
}
