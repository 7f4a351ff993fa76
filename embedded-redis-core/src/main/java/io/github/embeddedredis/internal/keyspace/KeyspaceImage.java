package io.github.embeddedredis.internal.keyspace;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** A copy of every key with its value and deadline. It never changes, so it can be put back any number of times. */
public final class KeyspaceImage {
    private record Item(int database, Entry entry, long deadline) {}

    private final Keyspace keyspace;
    private final List<Item> items = new ArrayList<>();

    public KeyspaceImage(Keyspace keyspace) {
        this.keyspace = keyspace;
        for (Database database : keyspace.databases()) {
            for (Entry entry : database.entries()) {
                if (!database.isDue(entry)) {
                    items.add(new Item(database.index(), entry.withKey(entry.key(), true), database.deadline(entry)));
                }
            }
        }
    }

    private KeyspaceImage(Keyspace keyspace, List<Item> items) {
        this.keyspace = keyspace;
        this.items.addAll(items);
    }

    /** Returns an image for another server, with the copies that a function makes for it. */
    public KeyspaceImage movedTo(Keyspace other, UnaryOperator<Entry> copy) {
        return new KeyspaceImage(
                other,
                items.stream()
                        .map(item -> new Item(item.database(), copy.apply(item.entry()), item.deadline()))
                        .toList());
    }

    /** Values keep their server's settings and source of chance, so an image fits no other. */
    public boolean isOf(Keyspace other) {
        return keyspace == other;
    }

    public int size() {
        return items.size();
    }

    /** Fills the empty databases, without notifications. Keys whose time is over are left out. */
    public void putBack() {
        for (Item item : items) {
            if (item.deadline() == Database.NO_EXPIRY || item.deadline() > keyspace.now()) {
                Entry entry = item.entry();
                keyspace.database(item.database()).insert(entry.withKey(entry.key(), true), item.deadline());
            }
        }
    }
}
