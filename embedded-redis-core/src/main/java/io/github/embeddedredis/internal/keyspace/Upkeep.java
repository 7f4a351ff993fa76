package io.github.embeddedredis.internal.keyspace;

import io.github.embeddedredis.ae.MonotonicClock;
import java.util.List;

/**
 * The keyspace's background work, in slices of bounded time: removing keys and fields that nobody touches, and resizing
 * tables.
 */
public final class Upkeep {
    private static final int REMOVALS_PER_CLOCK_CHECK = 32;

    // A step is one notification. Redis, too, sends one for up to a thousand fields.
    private static final int FIELDS_PER_STEP = 1000;
    private static final int BUCKETS_PER_CLOCK_CHECK = 256;

    private final Keyspace keyspace;
    private final MonotonicClock clock;
    private int nextDatabase;
    private boolean paused;
    private boolean behind;

    public Upkeep(Keyspace keyspace, MonotonicClock clock) {
        this.keyspace = keyspace;
        this.clock = clock;
    }

    /** While paused, keys and fields expire only when they are touched, or the clock is moved. */
    public void setExpiryPaused(boolean paused) {
        this.paused = paused;
    }

    /** Whether the last pass ran out of time with keys or fields still due. */
    public boolean isBehind() {
        return behind;
    }

    /** Removes due keys and fields, earliest first, until none is left or the time is used up. */
    public void expire(long budgetNanos) {
        behind = false;
        if (paused) {
            return;
        }
        keyspace.tick();
        long start = clock.nanos();
        List<Database> databases = keyspace.databases();
        int removed = 0;
        for (int visited = 0; visited < databases.size(); visited++) {
            // Each pass goes on with the next database, so that a busy one cannot starve the others.
            Database database = databases.get(nextDatabase);
            nextDatabase = (nextDatabase + 1) % databases.size();
            int step;
            while ((step = database.expireNext(keyspace.horizon(), FIELDS_PER_STEP)) > 0) {
                removed += step;
                if (removed >= REMOVALS_PER_CLOCK_CHECK) {
                    removed = 0;
                    if (clock.nanos() - start >= budgetNanos) {
                        behind = true;
                        return;
                    }
                }
            }
        }
    }

    /**
     * Removes every key and field whose deadline has come, that very millisecond included: a test that moves the clock
     * by exactly a time to live expects it gone.
     */
    public void expireAll() {
        keyspace.tick();
        for (Database database : keyspace.databases()) {
            while (database.expireNext(keyspace.horizon() + 1, Integer.MAX_VALUE) > 0) {
                // Each call removes one key, or the due fields of one hash.
            }
        }
    }

    public void resize(long budgetNanos) {
        long start = clock.nanos();
        for (Database database : keyspace.databases()) {
            while (database.resizeStep(BUCKETS_PER_CLOCK_CHECK)) {
                if (clock.nanos() - start >= budgetNanos) {
                    return;
                }
            }
        }
    }
}
