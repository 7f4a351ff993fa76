package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.StreamValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;

/**
 * Tells which retries of a blocked reader are for nothing. Any change to a key retries its waiters, but Redis wakes a
 * stream's readers only for a new entry, a destroyed group or another value under the key. The difference would show:
 * a retry creates its consumer again, marks it as seen, and takes what {@code XGROUP SETID} has uncovered.
 */
final class StreamWaits {
    private enum NoStream {
        MISSING,
        OTHER_TYPE
    }

    // Weak, because nobody tells a handler that its client has left.
    private final Map<Client, List<Object>> seen = new WeakHashMap<>();

    /** Notes how the keys stand as a client blocks on them. */
    void remember(Call call, List<Slice> keys) {
        seen.put(call.client(), epochs(call, keys));
    }

    /** @param alsoOnLoss whether the reader is also woken when a stream goes */
    boolean isFalseAlarm(Call call, List<Slice> keys, boolean alsoOnLoss) {
        List<Object> before = call.client().isBlocked() ? seen.get(call.client()) : null;
        if (before == null) {
            return false;
        }
        List<Object> now = epochs(call, keys);
        for (int i = 0; i < now.size(); i++) {
            if (!now.get(i).equals(before.get(i)) && (alsoOnLoss || !(now.get(i) instanceof NoStream))) {
                return false;
            }
        }
        return true;
    }

    private static List<Object> epochs(Call call, List<Slice> keys) {
        List<Object> epochs = new ArrayList<>(keys.size());
        for (Slice key : keys) {
            Entry entry = call.db().findEvenIfDue(key);
            if (entry == null || call.db().isDue(entry)) {
                epochs.add(NoStream.MISSING);
            } else {
                epochs.add(
                        entry.is(StreamValue.class)
                                ? entry.as(StreamValue.class).epoch()
                                : NoStream.OTHER_TYPE);
            }
        }
        return epochs;
    }
}
