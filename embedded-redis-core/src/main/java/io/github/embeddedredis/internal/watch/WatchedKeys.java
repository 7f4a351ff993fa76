package io.github.embeddedredis.internal.watch;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.DatabaseKey;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.util.Maps;
import io.github.embeddedredis.internal.util.Slice;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Who watches which key, and whose keys have changed since. */
public final class WatchedKeys {
    // About what a watch takes on the heap besides its key.
    private static final int ENTRY_BYTES = 320;

    private Map<DatabaseKey, Set<Client>> byKey = new LinkedHashMap<>();
    private final Map<Client, Set<DatabaseKey>> byClient = new HashMap<>();
    private final Set<Client> tripped = new HashSet<>();
    // Watches of keys whose time was already over. The removal of such a key is no change.
    private final Set<Watch> overdue = new HashSet<>();

    private record Watch(Client client, DatabaseKey key) {}

    /** Watches them all, or throws if the heap has no room for that. */
    public void watch(Client client, List<Slice> names) {
        client.reserve(names.stream().mapToLong(WatchedKeys::size).sum());
        names.forEach(name -> watch(client, name));
    }

    private static long size(Slice name) {
        return (long) ENTRY_BYTES + name.length();
    }

    private void watch(Client client, Slice name) {

        DatabaseKey key = new DatabaseKey(client.database(), name.copy());
        byKey.computeIfAbsent(key, unused -> new HashSet<>()).add(client);
        if (byClient.computeIfAbsent(client, unused -> new HashSet<>()).add(key)) {
            client.hold(size(name));
            if (isDue(key.database(), name)) {
                overdue.add(new Watch(client, key));
            }
        }
    }

    public void unwatch(Client client) {
        if (byClient.isEmpty()) {
            return;
        }
        for (DatabaseKey key : byClient.getOrDefault(client, Set.of())) {
            client.hold(-size(key.name()));
            overdue.remove(new Watch(client, key));
            byKey.computeIfPresent(
                    key, (unused, clients) -> clients.remove(client) && clients.isEmpty() ? null : clients);
        }
        byKey = Maps.renewedIfEmpty(byKey);
        byClient.remove(client);
        tripped.remove(client);
    }

    public void keyChanged(Database database, Slice name) {
        if (byKey.isEmpty()) {
            return;
        }
        DatabaseKey key = new DatabaseKey(database, name);
        for (Client client : byKey.getOrDefault(key, Set.of())) {
            if (!overdue.remove(new Watch(client, key)) || database.findEvenIfDue(name) != null) {
                tripped.add(client);
            }
        }
    }

    /** Called before the keys of one database are replaced by those of another, or by none if it is the same. */
    public void databaseChanging(Database database, Database replacement) {
        byKey.forEach((key, clients) -> {
            if (key.database() == database) {
                clients.forEach(client -> replacing(new Watch(client, key), replacement));
            }
        });
    }

    private void replacing(Watch watch, Database replacement) {
        Database database = watch.key().database();
        Slice name = watch.key().name();
        boolean existed = !overdue.remove(watch) && database.findEvenIfDue(name) != null;
        boolean comes = replacement != database && replacement.findEvenIfDue(name) != null;
        if (existed || (comes && !isDue(replacement, name))) {
            tripped.add(watch.client());
        } else if (comes) {
            overdue.add(watch);
        }
    }

    /** Whether a watched key has changed or expired, even if nobody has touched it since. */
    public boolean isTripped(Client client) {
        for (DatabaseKey key : byClient.getOrDefault(client, Set.of())) {
            if (isDue(key.database(), key.name()) && !overdue.contains(new Watch(client, key))) {
                return true;
            }
        }
        return hasSeenChange(client);
    }

    private static boolean isDue(Database database, Slice name) {
        Entry entry = database.findEvenIfDue(name);
        return entry != null && database.isDue(entry);
    }

    /** Whether a watched key is known to have changed. Unlike {@link #isTripped}, this does not look at the clock. */
    public boolean hasSeenChange(Client client) {
        return tripped.contains(client);
    }

    public int count(Client client) {
        return byClient.getOrDefault(client, Set.of()).size();
    }

    public int clientCount() {
        return byClient.size();
    }

    public int keyCount() {
        return byKey.size();
    }
}
