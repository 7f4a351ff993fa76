package io.github.embeddedredis.internal.keyspace;

import io.github.embeddedredis.internal.struct.DeadlineHeap;
import io.github.embeddedredis.internal.struct.HashTable;
import java.util.ArrayDeque;
import java.util.function.Consumer;

/**
 * The keyspace as it was at one moment, handed out key by key while commands go on. It takes the place of {@code fork}.
 *
 * <p>Each entry has one bit, and the keyspace has the value that the bit has in all of them. A cut flips that value, which
 * makes every present entry pending and no later one. A pending entry is handed out when the walk reaches it, or just
 * before anything else looks it up or removes it. A flush only detaches its tables, so the walk goes on over those.
 */
public final class KeyspaceCut {
    /** Takes the keys. It must not keep an entry, or look anything up. */
    public interface Visitor {
        /** Called when the walk comes to a database, with its sizes at the cut. */
        void database(int index, int keys, int expiring);

        void key(int database, Entry entry, long deadline);
    }

    private final Keyspace keyspace;
    private final Visitor visitor;
    private final boolean guarded;
    private final ArrayDeque<Part> parts = new ArrayDeque<>();
    private final long total;
    private long handedOut;
    private boolean abandoned;

    /** Only one guarded cut may be open. An unguarded one needs no marks, and must be finished before anything changes. */
    public KeyspaceCut(Keyspace keyspace, boolean guarded, Visitor visitor) {
        this.keyspace = keyspace;
        this.visitor = visitor;
        this.guarded = guarded;
        this.total = keyspace.size();
        if (guarded) {
            keyspace.flipMark();
        }
        for (Database database : keyspace.databases()) {
            if (database.size() > 0) {
                database.join(this, guarded);
            }
        }
    }

    Part add(int index, HashTable<Entry> entries, DeadlineHeap<Entry> deadlines) {
        Part part = new Part(index, entries, deadlines);
        parts.add(part);
        return part;
    }

    public long total() {
        return total;
    }

    public long handedOut() {
        return handedOut;
    }

    /** Walks one bucket further, and returns false once every key has been handed out. */
    public boolean step() {
        Part part = parts.peek();
        if (part != null && !part.step()) {
            parts.remove();
        }
        if (parts.isEmpty() && guarded) {
            keyspace.databases().forEach(Database::leaveCut);
        }
        return !parts.isEmpty();
    }

    /** Hands out no more. The keys that are still in use are walked at once, since the next cut needs their bits equal. */
    public void abandon() {
        abandoned = true;
        parts.removeIf(part -> !guarded || keyspace.databases().stream().noneMatch(database -> database.isIn(part)));
        boolean more = true;
        while (more) {
            more = step();
        }
    }

    /** One database's tables, wherever they have gone since. */
    final class Part implements Consumer<Entry> {
        private final int index;
        private final HashTable<Entry> entries;
        private final DeadlineHeap<Entry> deadlines;
        private final int keys;
        private final int expiring;
        private long cursor;

        private Part(int index, HashTable<Entry> entries, DeadlineHeap<Entry> deadlines) {
            this.index = index;
            this.entries = entries;
            this.deadlines = deadlines;
            this.keys = entries.size();
            this.expiring = deadlines.size();
        }

        private boolean step() {
            if (cursor == 0 && !abandoned) {
                visitor.database(index, keys, expiring);
            }
            cursor = entries.scan(cursor, this);
            return cursor != 0;
        }

        @Override
        public void accept(Entry entry) {
            if (guarded && entry.mark() == keyspace.mark()) {
                return;
            }
            if (guarded) {
                entry.setMark(keyspace.mark());
            }
            if (!abandoned) {
                handedOut++;
                visitor.key(index, entry, deadlines.deadline(entry));
            }
        }
    }
}
