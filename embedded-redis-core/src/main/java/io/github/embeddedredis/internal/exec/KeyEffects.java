package io.github.embeddedredis.internal.exec;

import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.util.Slice;

/** All that follows a change to a key happens here, so that a handler reports the change in one line. */
public final class KeyEffects implements Keyspace.Observer {
    private final Stats stats;
    private long changes;

    public KeyEffects(Stats stats) {
        this.stats = stats;
    }

    /** Returns how many changes commands have made: Redis's dirty count. */
    public long changes() {
        return changes;
    }

    public void changed(Database database, Slice key, KeyEvent event) {
        if (event == KeyEvent.EXPIRED) {
            stats.increment(Counter.EXPIRED_KEYS);
        } else {
            changes++;
        }
    }

    @Override
    public void expired(Database database, Slice key) {
        changed(database, key, KeyEvent.EXPIRED);
    }

    /** Empties a database. */
    public void flush(Database database) {
        changes += database.size();
        database.clear();
    }

    /** Exchanges the keys of two databases. */
    public void swap(Database first, Database second) {
        changes++;
        first.swapWith(second);
    }
}
