package io.github.embeddedredis.internal.watch;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.DatabaseKey;
import io.github.embeddedredis.internal.util.Slice;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Who watches which key, and whose keys have changed since. */
public final class WatchedKeys {
    // About what a watch takes on the heap besides its key.
    private static final int ENTRY_BYTES = 320;

    private final Map<DatabaseKey, Set<Client>> byKey = new HashMap<>();
    private final Map<Client, Set<DatabaseKey>> byClient = new HashMap<>();
    private final Set<Client> tripped = new HashSet<>();

    /** Watches them all, or throws if the heap has no room for that. */
    public void watch(Client client, List<Slice> names) {
        client.reserve(names.stream().mapToLong(WatchedKeys::size).sum());
        names.forEach(name -> watch(client, name));
    }

    private static long size(Slice name) {
        return (long) ENTRY_BYTES + name.length();
    }

    private void watch(Client client, Slice name) {
        // A key whose time is already over goes now, so that its removal is not taken for a change.
        client.database().removeIfDue(name);
        DatabaseKey key = new DatabaseKey(client.database(), name.copy());
        byKey.computeIfAbsent(key, unused -> new HashSet<>()).add(client);
        if (byClient.computeIfAbsent(client, unused -> new HashSet<>()).add(key)) {
            client.hold(size(name));
        }
    }

    public void unwatch(Client client) {
        if (byClient.isEmpty()) {
            return;
        }
        for (DatabaseKey key : byClient.getOrDefault(client, Set.of())) {
            client.hold(-size(key.name()));
            byKey.computeIfPresent(
                    key, (unused, clients) -> clients.remove(client) && clients.isEmpty() ? null : clients);
        }
        byClient.remove(client);
        tripped.remove(client);
    }

    public void keyChanged(Database database, Slice name) {
        if (!byKey.isEmpty()) {
            tripped.addAll(byKey.getOrDefault(new DatabaseKey(database, name), Set.of()));
        }
    }

    /** Called before the keys of one database are replaced by those of another, or by none if it is the same. */
    public void databaseChanging(Database database, Database replacement) {
        byKey.forEach((key, clients) -> {
            if (key.database() == database
                    && (database.find(key.name()) != null || replacement.find(key.name()) != null)) {
                tripped.addAll(clients);
            }
        });
    }

    /** Whether a watched key has changed or expired, even if nobody has touched it since. */
    public boolean isTripped(Client client) {
        for (DatabaseKey key : byClient.getOrDefault(client, Set.of())) {
            key.database().removeIfDue(key.name());
        }
        return hasSeenChange(client);
    }

    /** Whether a watched key is known to have changed. Unlike {@link #isTripped}, this touches no key. */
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
