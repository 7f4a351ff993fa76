package io.github.embeddedredis.internal.exec;

import io.github.embeddedredis.internal.blocking.BlockedClients;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.propagation.Propagation;
import io.github.embeddedredis.internal.pubsub.Notifications;
import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.tracking.Tracking;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.watch.WatchedKeys;
import java.util.List;

/** All that follows a change to a key happens here, so that a handler reports the change in one line. */
public final class KeyEffects implements Keyspace.Observer {
    private final Stats stats;
    private final BlockedClients blocked;
    private final WatchedKeys watched;
    private final Tracking tracking;
    private final Notifications notifications;
    private final KeyListeners listeners;
    private final Propagation propagation;
    private long changes;

    public KeyEffects(Stats stats, Interests interests, KeyListeners listeners, Config config) {
        this.listeners = listeners;
        this.propagation = new Propagation(config);
        this.stats = stats;
        this.blocked = interests.blocked();
        this.watched = interests.watched();
        this.tracking = interests.tracking();
        this.notifications = new Notifications(interests.pubsub(), config);
    }

    public Propagation propagation() {
        return propagation;
    }

    /** Returns how many changes commands have made: Redis's dirty count. */
    public long changes() {
        return changes;
    }

    /** The usual report: it trips {@code WATCH}, wakes blocked clients, notifies, and is counted. */
    public void changed(Database database, Slice key, KeyEvent event) {
        changes++;
        spread(database, key, event);
    }

    /** Reports a change that Redis does not let trip {@code WATCH}, such as one to a consumer group. */
    public void changedUnwatched(Database database, Slice key, KeyEvent event) {
        changes++;
        blocked.keyChanged(database, key);
        notify(database, key, event);
    }

    /** Reports a change that trips {@code WATCH} and has no notification, such as a refreshed cache in a value. */
    public void changedSilently(Database database, Slice key) {
        changes++;
        watched.keyChanged(database, key);
        tracking.keyChanged(key, true);
    }

    /** Reports that a stream's entry has become pending anew, for the readers that wait to claim it. */
    public void delivered(Database database, Slice key) {
        blocked.timesChanged(database, key);
    }

    /** Counts changes that have no other effect, such as acknowledgements. */
    public void count(long amount) {
        changes += amount;
    }

    /** Counts fields that were deleted by being given a time in the past, which Redis counts as expired. */
    public void countExpiredFields(int fields) {
        stats.add(Counter.EXPIRED_FIELDS, fields);
    }

    /** Counts values that Redis would have freed in the background. */
    public void countLazilyFreed(long values) {
        stats.add(Counter.LAZYFREED_OBJECTS, values);
    }

    KeyListeners listeners() {
        return listeners;
    }

    void missed(Database database, Slice key) {

        notify(database, key, KeyEvent.KEYMISS);
    }

    @Override
    public void added(Database database, Slice key) {
        notify(database, key, KeyEvent.NEW);
    }

    @Override
    public void expired(Database database, Slice key) {
        stats.increment(Counter.EXPIRED_KEYS);
        propagation.lost(database, key, Propagation.Cause.EXPIRY);
        spread(database, key, KeyEvent.EXPIRED);
    }

    @Override
    public void fieldExpired(Database database, Slice key, Slice field) {
        propagation.fieldExpired(database, key, field);
    }

    @Override
    public void evicted(Database database, Slice key) {
        stats.increment(Counter.EVICTED_KEYS);
        propagation.lost(database, key, Propagation.Cause.EVICTION);
        spread(database, key, KeyEvent.EVICTED);
    }

    @Override
    public void fieldsExpired(Database database, Slice key, int fields, boolean emptied) {
        stats.add(Counter.EXPIRED_FIELDS, fields);
        spread(database, key, KeyEvent.HEXPIRED);
        if (emptied) {
            notify(database, key, KeyEvent.DEL);
        }
    }

    /** Empties databases. */
    public void flush(List<Database> databases) {
        databases.forEach(this::empty);
        tracking.flushed();
    }

    private void empty(Database database) {
        watched.databaseChanging(database, database);
        changes += database.size();
        database.clear();
        blocked.databaseChanged(database);
    }

    /** Reports that a flushed database has got keys from outside. */
    public void refilled(Database database) {
        watched.databaseChanging(database, database);
        changes += database.size();
    }

    /** Exchanges the keys of two databases. */
    public void swap(Database first, Database second) {
        changes++;
        if (first == second) {
            return;
        }
        watched.databaseChanging(first, second);
        watched.databaseChanging(second, first);
        first.swapWith(second);
        blocked.databaseChanged(first);
        blocked.databaseChanged(second);
    }

    private void spread(Database database, Slice key, KeyEvent event) {
        watched.keyChanged(database, key);
        blocked.keyChanged(database, key);
        tracking.keyChanged(key, event != KeyEvent.EXPIRED && event != KeyEvent.HEXPIRED && event != KeyEvent.EVICTED);
        notify(database, key, event);
    }

    private void notify(Database database, Slice key, KeyEvent event) {
        notifications.publish(event.eventClass(), event.text(), database, key);
        listeners.note(database, key, event);
    }
}
