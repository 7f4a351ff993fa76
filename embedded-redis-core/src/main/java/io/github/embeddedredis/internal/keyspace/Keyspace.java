package io.github.embeddedredis.internal.keyspace;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.ServerTime;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A server's databases, and the moment that they are seen at. It outlives a stop, so the data do too. */
public final class Keyspace {
    /** Hears of the changes that no handler reports. */
    public interface Observer {
        void added(Database database, Slice key);

        void expired(Database database, Slice key);

        /** Names a field that is going, ahead of {@link #fieldsExpired}. The hash may be in the middle of the change. */
        void fieldExpired(Database database, Slice key, Slice field);

        void evicted(Database database, Slice key);

        /** A hash has lost fields to their expiry, and its key too if it was emptied. */
        void fieldsExpired(Database database, Slice key, int fields, boolean emptied);
    }

    /** Tells whether there is memory for something that can wait. */
    public interface Budget {
        boolean affords(long bytes);
    }

    private static final long UNREAD = -1;
    private static final int OWN_KEYS_PER_TURN = 10_000;

    private final List<Database> databases = new ArrayList<>();
    private final ServerTime time;
    private final KeyUse use;
    private final Entropy entropy;
    private final List<DatabaseAccount> unsettled = new ArrayList<>();
    private @Nullable Budget budget;
    private long footprint;
    private @Nullable Observer observer;
    private boolean paused;
    private boolean following;
    // The keys that a writable replica's own clients have given a deadline. Its master knows nothing of them.
    private final Set<DatabaseKey> ownKeys = new LinkedHashSet<>(0);
    private boolean writing;
    private long now;
    private int mark;
    private boolean replaying;
    private long micros = UNREAD;

    public Keyspace(Config config, ServerTime time, Entropy entropy) {
        this.time = time;
        this.entropy = entropy;
        this.use = new KeyUse(this, config, entropy);
        for (int i = 0; i < config.setting("databases").number(); i++) {
            Database database = new Database(i, this, entropy);
            databases.add(database);
            footprint += database.account().settle();
        }
    }

    public void observe(Observer observer) {
        this.observer = observer;
    }

    public void setBudget(Budget budget) {
        this.budget = budget;
    }

    public KeyUse use() {
        return use;
    }

    /** Returns the heap that the databases held when the account was last settled. */
    public long footprint() {
        return footprint;
    }

    /**
     * Brings the footprint up to date, in constant time for each key that was used since. A value that was looked up
     * before must not change afterwards. Returns false if there was nothing to count.
     */
    public boolean settle() {
        if (unsettled.isEmpty()) {
            return false;
        }
        for (int i = 0; i < unsettled.size(); i++) {
            footprint += unsettled.get(i).settle();
        }
        unsettled.clear();
        return true;
    }

    /** Reads the clock. Time then stands still until the next call, so that no key expires in the middle of a command. */
    public void tick() {
        now = time.millis();
        micros = UNREAD;
    }

    /** Returns {@link #now()} in microseconds, for {@code TIME}. Few commands need them, so they are read late. */
    public long micros() {
        if (micros == UNREAD) {
            micros = Math.min(time.micros(), 1000 * now + 999);
        }
        return micros;
    }

    /** Lets {@code TIME} move on, and nothing else, as it does in Redis for a script that has become busy. */
    public void refreshMicros() {
        micros = time.micros();
    }

    /** Returns the Unix time in milliseconds at the last {@link #tick()}. */
    public long now() {
        return now;
    }

    /** Stops expiry and eviction, or lets them go on. */
    public void setPaused(boolean paused) {
        this.paused = paused;
    }

    public boolean isPaused() {
        return paused;
    }

    /** Says whether this is a replica, whose keys go only when its master says so. */
    public void setFollowing(boolean following) {
        this.following = following;
        ownKeys.clear();
    }

    public boolean isFollowing() {
        return following;
    }

    void deadlineSet(Database database, Entry entry) {
        if (following && writing && !replaying) {
            ownKeys.add(new DatabaseKey(database, entry.key().copy()));
        }
    }

    /** Looks at some of a writable replica's own keys, and removes those whose time is over. */
    public void expireOwnKeys() {
        for (int left = paused ? 0 : Math.min(ownKeys.size(), OWN_KEYS_PER_TURN); left > 0; left--) {
            DatabaseKey key = ownKeys.iterator().next();
            ownKeys.remove(key);
            key.database().removeIfDue(key.name());
            Entry entry = key.database().findEvenIfDue(key.name());
            if (entry != null && key.database().deadline(entry) != Database.NO_EXPIRY) {
                ownKeys.add(key);
            }
        }
    }

    /** Says whether a command that writes is running. It must not meet what is due, so a hold does not bind it. */
    public void setWriting(boolean writing) {
        this.writing = writing;
    }

    /** While this is true, keys and fields whose time is over are hidden instead of removed. */
    public boolean isHeld() {
        return (paused || following) && !writing;
    }

    /** Returns the time against which deadlines are judged: {@link #now()}, except during a replay. */
    public long horizon() {
        return replaying ? Math.min(0, now) : now;
    }

    /** While propagated commands are replayed nothing expires, since later ones may have found the key alive. */
    public void setReplaying(boolean replaying) {
        this.replaying = replaying;
    }

    /** Returns the mark of the entries that no {@link KeyspaceCut} waits for. */
    int mark() {
        return mark;
    }

    void flipMark() {
        mark ^= 1;
    }

    public List<Database> databases() {
        return databases;
    }

    /** Returns a database, or throws Redis's error for an index out of range. */
    public Database database(long index) {
        if (index < 0 || index >= databases.size()) {
            throw CommandError.err("DB index is out of range");
        }
        return databases.get((int) index);
    }

    /** Returns empty databases on the same clock, in which other data can be gathered. */
    public Keyspace emptyTwin(Config config) {
        return new Keyspace(config, time, entropy);
    }

    /** Takes a twin's keys in constant time. The databases must be empty, and no {@link KeyspaceCut} may be open. */
    public void takeOver(Keyspace twin) {
        twin.settle();
        mark = twin.mark;
        ownKeys.clear();
        for (Database database : databases) {
            database.swapWith(twin.database(database.index()));
        }
    }

    /** Empties every database, without any effect on clients. */
    public void clear() {
        for (Database database : databases) {
            database.clear();
        }
    }

    public long size() {
        long keys = 0;
        for (Database database : databases) {
            keys += database.size();
        }
        return keys;
    }

    Entropy entropy() {
        return entropy;
    }

    void unsettled(DatabaseAccount account) {
        unsettled.add(account);
    }

    boolean affords(long bytes) {
        return budget == null || budget.affords(bytes);
    }

    void evicted(Database database, Slice key) {
        if (observer != null) {
            observer.evicted(database, key);
        }
    }

    void added(Database database, Slice key) {
        if (observer != null) {
            observer.added(database, key);
        }
    }

    void expired(Database database, Slice key) {
        if (observer != null) {
            observer.expired(database, key);
        }
    }

    void fieldExpired(Database database, Slice key, Slice field) {
        if (observer != null) {
            observer.fieldExpired(database, key, field);
        }
    }

    void fieldsExpired(Database database, Slice key, int fields, boolean emptied) {
        if (observer != null) {
            observer.fieldsExpired(database, key, fields, emptied);
        }
    }
}
