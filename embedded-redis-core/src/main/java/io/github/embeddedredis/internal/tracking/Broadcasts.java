package io.github.embeddedredis.internal.tracking;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.util.Slice;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The prefixes that clients follow, each with the keys that have changed in this pass of the loop. */
final class Broadcasts {
    // About what a changed key takes on the heap besides its bytes.
    private static final int KEY_BYTES = 80;

    private final NavigableMap<Slice, Set<Tracker>> followers = new TreeMap<>();
    // By prefix and key, the client that made the last change, or null if it was the server.
    private final NavigableMap<Slice, Map<Slice, @Nullable Client>> changes = new TreeMap<>();
    private long pendingBytes;

    void follow(Slice prefix, Tracker tracker) {
        followers.computeIfAbsent(prefix, unused -> new LinkedHashSet<>(2)).add(tracker);
    }

    void unfollow(Slice prefix, Tracker tracker) {
        followers.computeIfPresent(prefix, (unused, all) -> all.remove(tracker) && all.isEmpty() ? null : all);
    }

    int size() {
        return followers.size();
    }

    long pendingBytes() {
        return pendingBytes;
    }

    /** Every prefix of a key sorts before it, so the search steps back from one shared beginning to the next. */
    void keyChanged(Slice key, @Nullable Client author) {
        Slice prefix = followers.floorKey(key);
        while (prefix != null) {
            int shared = Prefixes.sharedLength(prefix, key);
            if (shared == prefix.length()) {
                note(prefix, key, author);
                prefix = followers.lowerKey(prefix);
            } else {
                prefix = followers.floorKey(key.sub(0, shared));
            }
        }
    }

    private void note(Slice prefix, Slice key, @Nullable Client author) {
        Map<Slice, @Nullable Client> keys = changes.computeIfAbsent(prefix, unused -> new TreeMap<>());
        if (keys.containsKey(key)) {
            keys.put(key, author);
        } else {
            keys.put(key.copy(), author);
            pendingBytes += (long) KEY_BYTES + key.length();
        }
    }

    /** Sends each follower one message for each of its prefixes. */
    void send() {
        changes.forEach((prefix, keys) -> {
            for (Tracker tracker : followers.getOrDefault(prefix, Set.of())) {
                Collection<Slice> told = tracker.isNoLoop() ? changedByOthers(keys, tracker.client()) : keys.keySet();
                if (!told.isEmpty()) {
                    tracker.invalidate(told);
                }
            }
        });
        changes.clear();
        pendingBytes = 0;
    }

    private static List<Slice> changedByOthers(Map<Slice, @Nullable Client> keys, Client client) {
        return keys.keySet().stream().filter(key -> keys.get(key) != client).toList();
    }
}
