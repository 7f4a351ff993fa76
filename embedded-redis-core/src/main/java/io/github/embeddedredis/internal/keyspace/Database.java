package io.github.embeddedredis.internal.keyspace;

import io.github.embeddedredis.internal.struct.DeadlineHeap;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.struct.HashTable;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.Value;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One numbered database. A lookup never returns a key whose time is over: it removes it first. */
public final class Database {
    /** The deadline of a key that does not expire. */
    public static final long NO_EXPIRY = DeadlineHeap.NONE;

    private static final int TTL_SAMPLES = 64;

    private final int index;
    private final Keyspace keyspace;
    private final Entropy entropy;
    private HashTable<Entry> entries;
    private DeadlineHeap<Entry> deadlines = new DeadlineHeap<>();

    Database(int index, Keyspace keyspace, Entropy entropy) {
        this.index = index;
        this.keyspace = keyspace;
        this.entropy = entropy;
        this.entries = new HashTable<>(entropy);
    }

    public int index() {
        return index;
    }

    /** Counts keys whose time is over too, until they are removed. */
    public int size() {
        return entries.size();
    }

    public int expiringSize() {
        return deadlines.size();
    }

    public @Nullable Entry find(Slice key) {
        Entry entry = entries.get(key);
        return entry == null || expireIfDue(entry) ? null : entry;
    }

    /** Adds a key that {@link #find} has just missed. */
    public Entry add(Slice key, Slice string) {
        return added(new Entry(key, string));
    }

    /** Adds a key that {@link #find} has just missed. */
    public Entry add(Slice key, Value value) {
        return added(new Entry(key, value));
    }

    /** Sets a key to a value, whatever it held, and clears its expiry. */
    public Entry put(Slice key, Value value) {
        Entry entry = find(key);
        if (entry == null) {
            return add(key, value);
        }
        entry.setValue(value);
        entry.touch(keyspace.now());
        persist(entry);
        return entry;
    }

    /** Sets a key here to the value and expiry of another entry, of any database. The source is removed unless copied. */
    public void receive(Slice key, Database source, Entry entry, boolean copy) {
        long deadline = source.deadline(entry);
        Entry received = entry.withKey(key, copy);
        Entry replaced = entries.get(key);
        if (replaced != null) {
            remove(replaced);
        }
        if (!copy) {
            source.remove(entry);
        }
        added(received);
        if (deadline != NO_EXPIRY) {
            expireAt(received, deadline);
        }
    }

    private Entry added(Entry entry) {
        entry.touch(keyspace.now());
        entries.add(entry);
        keyspace.added(this, entry.key());
        return entry;
    }

    public void remove(Entry entry) {
        entries.remove(entry.key());
        deadlines.remove(entry);
    }

    /** Returns the Unix time in milliseconds after which the key is gone, or {@link #NO_EXPIRY}. */
    public long deadline(Entry entry) {
        return deadlines.deadline(entry);
    }

    public void expireAt(Entry entry, long deadline) {
        deadlines.set(entry, deadline);
    }

    /** Returns false if the key had no expiry. */
    public boolean persist(Entry entry) {
        return deadlines.remove(entry);
    }

    public boolean isDue(Entry entry) {
        return entry.slot() != DeadlineHeap.NONE && deadlines.deadline(entry) < keyspace.now();
    }

    /** Removes an entry whose time is over, and tells whether it did. */
    public boolean expireIfDue(Entry entry) {
        if (!isDue(entry)) {
            return false;
        }
        expire(entry);
        return true;
    }

    /** Removes the key with the earliest deadline if that is before the limit, and tells whether it did. */
    boolean expireNext(long limit) {
        if (deadlines.earliest() >= limit) {
            return false;
        }
        expire(deadlines.at(0));
        return true;
    }

    private void expire(Entry entry) {
        remove(entry);
        keyspace.expired(this, entry.key());
    }

    public @Nullable Entry random() {
        while (!entries.isEmpty()) {
            Entry entry = entries.random();
            if (!expireIfDue(entry)) {
                return entry;
            }
        }
        return null;
    }

    /** Returns all entries, those that are {@linkplain #isDue due} included. Nothing may change during the walk. */
    public Iterable<Entry> entries() {
        return entries;
    }

    /** One step of a scan; see {@link HashTable#scan}. It also visits entries that are due. */
    public long scan(long cursor, Consumer<Entry> visitor) {
        return entries.scan(cursor, visitor);
    }

    /** Estimates the mean time to live in milliseconds, from keys spread over the heap. */
    public long averageTtl() {
        int samples = Math.min(deadlines.size(), TTL_SAMPLES);
        double sum = 0;
        for (long i = 0; i < samples; i++) {
            sum += Math.max(0, deadline(deadlines.at((int) (i * deadlines.size() / samples))) - keyspace.now());
        }
        return samples == 0 ? 0 : (long) (sum / samples);
    }

    /** Takes constant time: the garbage collector does the freeing. */
    public void clear() {
        entries = new HashTable<>(entropy);
        deadlines = new DeadlineHeap<>();
    }

    public void swapWith(Database other) {
        HashTable<Entry> ownEntries = entries;
        DeadlineHeap<Entry> ownDeadlines = deadlines;
        entries = other.entries;
        deadlines = other.deadlines;
        other.entries = ownEntries;
        other.deadlines = ownDeadlines;
    }

    boolean resizeStep(int buckets) {
        return entries.resizeStep(buckets);
    }
}
