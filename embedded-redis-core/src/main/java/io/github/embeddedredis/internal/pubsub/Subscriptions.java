package io.github.embeddedredis.internal.pubsub;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.util.Maps;
import io.github.embeddedredis.internal.util.Slice;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One kind of subscription (to channels, patterns or shard channels), by name and by client. */
public final class Subscriptions {
    // About what a subscription takes on the heap besides its name.
    private static final int ENTRY_BYTES = 320;

    private Map<Slice, Set<Client>> byName = new LinkedHashMap<>();
    private final Map<Client, Set<Slice>> byClient = new HashMap<>();

    /** Throws unless the heap has room for all of these. */
    public void reserve(Client client, List<Slice> names) {
        Set<Slice> known = byClient.getOrDefault(client, Set.of());
        client.reserve(names.stream()
                .filter(name -> !known.contains(name))
                .mapToLong(Subscriptions::size)
                .sum());
    }

    private static long size(Slice name) {
        return (long) ENTRY_BYTES + name.length();
    }

    public void add(Client client, Slice name) {
        Slice kept = name.copy();
        if (byClient.computeIfAbsent(client, unused -> new LinkedHashSet<>()).add(kept)) {
            byName.computeIfAbsent(kept, unused -> new LinkedHashSet<>()).add(client);
            client.countSubscriptions(1);
            client.hold(size(name));
        }
    }

    public void remove(Client client, Slice name) {
        Set<Slice> names = byClient.get(client);
        if (names != null && names.remove(name)) {
            if (names.isEmpty()) {
                byClient.remove(client);
            }
            byName.computeIfPresent(
                    name, (unused, clients) -> clients.remove(client) && clients.isEmpty() ? null : clients);
            byName = Maps.renewedIfEmpty(byName);
            client.countSubscriptions(-1);
            client.hold(-size(name));
        }
    }

    /** Returns a copy of the names that a client is subscribed to. */
    public List<Slice> of(Client client) {
        return List.copyOf(byClient.getOrDefault(client, Set.of()));
    }

    public int count(Client client) {
        return byClient.getOrDefault(client, Set.of()).size();
    }

    /** Returns the names that have a subscriber. */
    public Set<Slice> names() {
        return byName.keySet();
    }

    public Set<Client> subscribers(Slice name) {
        return byName.getOrDefault(name, Set.of());
    }
}
