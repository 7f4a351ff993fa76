package io.github.embeddedredis.internal.keyspace;

import io.github.embeddedredis.internal.struct.DeadlineHeap;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.struct.HashTable;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.ExpiringHash;
import io.github.embeddedredis.internal.value.HashValue;
import io.github.embeddedredis.internal.value.StringValue;
import io.github.embeddedredis.internal.value.Value;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One numbered database. A lookup never returns a key whose time is over: it removes it first. */
public final class Database {
    /** The deadline of a key that does not expire. */
    public static final long NO_EXPIRY = DeadlineHeap.NONE;

    private static final int RANDOM_TRIES = 100;

    private final int index;
    private final Keyspace keyspace;
    private final Entropy entropy;
    private HashTable<Entry> entries;
    private DeadlineHeap<Entry> deadlines = new DeadlineHeap<>();
    private ExpiringHashes hashes = new ExpiringHashes();
    private final DatabaseAccount account;
    private final long emptyBytes;

    // What a save in the background still has to see of these tables.
    private KeyspaceCut.@Nullable Part cut;

    Database(int index, Keyspace keyspace, Entropy entropy) {
        this.index = index;
        this.keyspace = keyspace;
        this.entropy = entropy;
        this.entries = new HashTable<>(entropy);
        this.account = new DatabaseAccount(this, keyspace);
        this.emptyBytes = account.footprint();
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

    /** Counts the hashes that have a field with an expiry. */
    public int expiringHashCount() {
        return hashes.size();
    }

    public @Nullable Entry find(Slice key) {
        Entry entry = entries.get(key);
        preserve(entry);
        if (entry == null || expireIfDue(entry)) {
            return null;
        }
        if (!entry.isString()) {
            account.lend(entry);
        }
        return entry;
    }

    /** Finds a key even if its time is over, and leaves it there. */
    public @Nullable Entry findEvenIfDue(Slice key) {
        return entries.get(key);
    }

    /** Adds a key that {@link #find} has just missed. */
    public Entry add(Slice key, Slice string) {
        return added(new Entry(key, string));
    }

    /** Adds a key that {@link #find} has just missed. */
    public Entry add(Slice key, Value value) {
        Entry entry = added(new Entry(key, value));
        account.lend(entry);
        return entry;
    }

    /** Sets a key to a value, whatever it held, and clears its expiry. */
    public Entry put(Slice key, Value value) {
        Entry entry = find(key);
        if (entry == null) {
            return add(key, value);
        }
        replace(entry, value);
        persist(entry);
        return entry;
    }

    /** Replaces what a key holds with a copy of the bytes. The expiry stays. */
    public void setString(Entry entry, Slice string) {
        long before = entry.footprint();
        entry.setString(string);
        account.replaced(entry, before);
    }

    /** Returns a key's string in a form that can be edited in place, or throws {@code WRONGTYPE}. */
    public StringValue editableString(Entry entry) {
        long before = entry.footprint();
        StringValue string = entry.editableString();
        account.replaced(entry, before);
        account.lend(entry);
        return string;
    }

    private void replace(Entry entry, Value value) {
        long before = entry.footprint();
        entry.setValue(value);
        account.replaced(entry, before);
        followFields(entry);
        account.lend(entry);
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

    /** Makes room for that many keys, if there are none yet. */
    public void expect(int keys) {
        entries.expect(keys);
        account.unsettle();
    }

    /** Adds an entry whose key is not here, and tells nobody. */
    public void insert(Entry entry, long deadline) {
        entry.setMark(keyspace.mark());
        keyspace.use().begin(entry);
        entry.charge();
        // A table that doubled at the limit would have many keys evicted at once.
        entries.holdGrowth(entries.size() >= entries.capacity()
                && !keyspace.affords(HeapSize.references(2L * entries.capacity())));
        entries.add(entry);
        account.unsettle();
        followFields(entry);
        if (deadline != NO_EXPIRY) {
            expireAt(entry, deadline);
        }
    }

    private Entry added(Entry entry) {
        insert(entry, NO_EXPIRY);
        keyspace.added(this, entry.key());
        return entry;
    }

    private void followFields(Entry entry) {
        if (entry.is(ExpiringHash.class)) {
            hashes.follow(entry, entry.as(ExpiringHash.class));
        }
    }

    public void remove(Entry entry) {
        preserve(entry);
        entries.remove(entry.key());
        deadlines.remove(entry);
        entry.release();
        account.unsettle();
        if (entries.isEmpty() && account.footprint() > emptyBytes) {
            clear();
        }
    }

    /** Removes a key to free its memory. One whose time is over counts as expired. */
    void evict(Entry entry) {
        if (isDue(entry)) {
            expire(entry);
        } else {
            remove(entry);
            keyspace.evicted(this, entry.key());
        }
    }

    /** Returns the Unix time in milliseconds after which the key is gone, or {@link #NO_EXPIRY}. */
    public long deadline(Entry entry) {
        return deadlines.deadline(entry);
    }

    public void expireAt(Entry entry, long deadline) {
        deadlines.set(entry, deadline);
        keyspace.deadlineSet(this, entry);
        account.unsettle();
    }

    /** Returns false if the key had no expiry. */
    public boolean persist(Entry entry) {
        boolean had = deadlines.remove(entry);
        if (had) {
            account.unsettle();
        }
        return had;
    }

    public boolean isDue(Entry entry) {
        return entry.slot() != DeadlineHeap.NONE && deadlines.deadline(entry) < keyspace.horizon();
    }

    /** Removes a key whose time is over, even while expiry is held. */
    public void removeIfDue(Slice key) {
        Entry entry = entries.get(key);
        if (entry != null && isDue(entry)) {
            expire(entry);
        }
    }

    /** Tells whether an entry's time is over, and then removes it unless expiry is held. */
    public boolean expireIfDue(Entry entry) {
        if (!isDue(entry)) {
            return false;
        }
        if (!keyspace.isHeld()) {
            expire(entry);
        }
        return true;
    }

    /**
     * Removes what has the earliest deadline, if that is before the limit: a key, or up to that many fields of one hash.
     * Returns how many keys or fields went.
     */
    int expireNext(long limit, int mostFields) {
        if (Math.min(deadlines.earliest(), hashes.earliest()) >= limit || keyspace.isHeld()) {
            return 0;
        }
        if (deadlines.earliest() <= hashes.earliest()) {
            expire(deadlines.at(0));
            return 1;
        }
        Entry entry = hashes.first();
        preserve(entry);
        // Fields that outlive their key go with it, and listeners hear only of the key.
        long end = deadline(entry) == NO_EXPIRY ? limit : Math.min(limit, deadline(entry));
        account.lend(entry);
        return expireFields(entry.key(), entry.as(ExpiringHash.class), end, mostFields);
    }

    /** Removes up to that many fields with a deadline before the limit, and returns how many. */
    public int expireFields(Slice key, ExpiringHash hash, long limit, int most) {
        int removed = hash.removeBefore(limit, most, field -> keyspace.fieldExpired(this, key, field));
        fieldsExpired(key, hash, removed);
        return removed;
    }

    private void expire(Entry entry) {
        remove(entry);
        keyspace.expired(this, entry.key());
    }

    /** Returns the key's hash in the form whose fields can expire, or throws {@code WRONGTYPE}. */
    public ExpiringHash allowFieldExpiry(Entry entry) {
        if (!entry.is(ExpiringHash.class)) {
            replace(entry, new ExpiringHash(entry.as(HashValue.class)));
        }
        return entry.as(ExpiringHash.class);
    }

    /** Returns a field of the hash at a key. If its time is over it is removed instead, with the key if it was the last. */
    public @Nullable Slice findField(Slice key, HashValue hash, Slice field) {
        if (!hash.isDue(field, keyspace.horizon())) {
            return hash.get(field);
        }
        if (!keyspace.isHeld()) {
            expireField(key, hash, field);
            fieldsExpired(key, hash, 1);
        }
        return null;
    }

    /** Removes a field whose time is over. {@link #fieldsExpired} must follow. */
    public void expireField(Slice key, HashValue hash, Slice field) {
        hash.remove(field);
        keyspace.fieldExpired(this, key, field);
    }

    /** Reports that the hash at a key has lost fields, if any, to their expiry. The key goes if none is left. */
    public void fieldsExpired(Slice key, HashValue hash, int fields) {
        if (fields == 0) {
            return;
        }
        Entry emptied = hash.isEmpty() ? entries.get(key) : null;
        if (emptied != null) {
            remove(emptied);
        }
        keyspace.fieldsExpired(this, key, fields, emptied != null);
    }

    public @Nullable Entry random() {
        int misses = 0;
        while (!entries.isEmpty()) {
            Entry entry = entries.random();
            if (!expireIfDue(entry)) {
                return entry;
            }
            if (keyspace.isHeld() && ++misses == RANDOM_TRIES) {
                break;
            }
        }
        // Only a hold leaves keys here, and all of them may be due.
        for (Entry entry : entries) {
            if (!isDue(entry)) {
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

    /** Estimates the mean time to live in milliseconds. */
    public long averageTtl() {
        return deadlines.meanTimeLeft(keyspace.now());
    }

    /** Takes constant time: the garbage collector does the freeing. */
    public void clear() {
        account.cleared();
        cut = null;
        entries = new HashTable<>(entropy);
        deadlines = new DeadlineHeap<>();
        hashes = new ExpiringHashes();
    }

    public void swapWith(Database other) {
        keyspace.settle();
        account.unsettle();
        other.account.unsettle();
        KeyspaceCut.Part ownCut = cut;
        cut = other.cut;
        other.cut = ownCut;
        HashTable<Entry> ownEntries = entries;
        DeadlineHeap<Entry> ownDeadlines = deadlines;
        ExpiringHashes ownHashes = hashes;
        entries = other.entries;
        deadlines = other.deadlines;
        hashes = other.hashes;
        other.entries = ownEntries;
        other.deadlines = ownDeadlines;
        other.hashes = ownHashes;
    }

    void join(KeyspaceCut save, boolean guarded) {
        KeyspaceCut.Part part = save.add(index, entries, deadlines);
        cut = guarded ? part : cut;
    }

    boolean isIn(KeyspaceCut.Part part) {
        return cut == part;
    }

    void leaveCut() {
        cut = null;
    }

    /** Lets a save see an entry as it was at the cut, before anything can change it. */
    private void preserve(@Nullable Entry entry) {
        if (cut != null && entry != null) {
            cut.accept(entry);
        }
    }

    boolean resizeStep(int buckets) {
        long before = entries.footprint();
        boolean more = entries.resizeStep(buckets);
        if (entries.footprint() != before) {
            account.unsettle();
        }
        return more;
    }

    public DatabaseAccount account() {
        return account;
    }

    HashTable<Entry> table() {
        return entries;
    }

    DeadlineHeap<Entry> deadlines() {
        return deadlines;
    }

    ExpiringHashes hashes() {
        return hashes;
    }
}
