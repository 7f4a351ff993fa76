package io.github.embeddedredis.internal.keyspace;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;

/**
 * Chooses the keys to evict. LRU and LFU look at a few keys of each database a time, and remember the coldest that they
 * have seen, so the choice improves over a run of evictions.
 */
public final class Victims {
    private static final int REMEMBERED = 16;

    /** It names the key and does not hold the entry, which would keep a deleted value alive. */
    private record Candidate(Database database, Slice key, long coldness) {}

    private final Keyspace keyspace;
    private final Setting samples;
    // The coldest is last.
    private final List<Candidate> candidates = new ArrayList<>();
    private int nextDatabase;

    public Victims(Keyspace keyspace, Config config) {
        this.keyspace = keyspace;
        this.samples = config.setting("maxmemory-samples");
    }

    /** Evicts one key, or returns false if the policy allows none. */
    public boolean evictOne() {
        EvictionPolicy policy = keyspace.use().policy();
        return switch (policy.order()) {
            case NONE -> false;
            case RANDOM -> evictAny(policy.isExpiringOnly());
            case TTL -> evictNextToExpire();
            case LRU, LFU -> evictColdest(policy.isExpiringOnly());
        };
    }

    /** The databases take turns. */
    private boolean evictAny(boolean expiringOnly) {
        List<Database> databases = keyspace.databases();
        for (int i = 0; i < databases.size(); i++) {
            Database database = databases.get(nextDatabase);
            nextDatabase = (nextDatabase + 1) % databases.size();
            if ((expiringOnly ? database.expiringSize() : database.size()) > 0) {
                database.evict(
                        expiringOnly ? anyExpiring(database) : database.table().random());
                return true;
            }
        }
        return false;
    }

    private boolean evictNextToExpire() {
        Database chosen = null;
        for (Database database : keyspace.databases()) {
            if (database.expiringSize() > 0
                    && (chosen == null
                            || database.deadlines().earliest()
                                    < chosen.deadlines().earliest())) {
                chosen = database;
            }
        }
        if (chosen != null) {
            chosen.evict(chosen.deadlines().at(0));
        }
        return chosen != null;
    }

    private Entry anyExpiring(Database database) {
        return database.deadlines().at(keyspace.entropy().nextInt(database.expiringSize()));
    }

    private boolean evictColdest(boolean expiringOnly) {
        while (sample(expiringOnly)) {
            while (!candidates.isEmpty()) {
                Candidate coldest = candidates.remove(candidates.size() - 1);
                Entry entry = coldest.database.findEvenIfDue(coldest.key);
                // Since it was seen, it may have gone, lost its expiry, or been used.
                if (entry != null
                        && (!expiringOnly || coldest.database.deadline(entry) != Database.NO_EXPIRY)
                        && keyspace.use().coldness(entry) >= coldest.coldness) {
                    coldest.database.evict(entry);
                    return true;
                }
            }
        }
        return false;
    }

    /** Returns false if there is no key to look at. */
    private boolean sample(boolean expiringOnly) {
        boolean found = false;
        for (Database database : keyspace.databases()) {
            if ((expiringOnly ? database.expiringSize() : database.size()) > 0) {
                found = true;
                sample(database, expiringOnly, (int) samples.number());
            }
        }
        return found;
    }

    private void sample(Database database, boolean expiringOnly, int count) {
        if (!expiringOnly) {
            database.table().visitSome(count, entry -> consider(database, entry));
            return;
        }
        int size = database.expiringSize();
        for (int i = 0; i < Math.min(count, size); i++) {
            consider(
                    database,
                    count < size ? anyExpiring(database) : database.deadlines().at(i));
        }
    }

    private void consider(Database database, Entry entry) {
        long coldness = keyspace.use().coldness(entry);
        int place = 0;
        while (place < candidates.size() && candidates.get(place).coldness < coldness) {
            place++;
        }
        if (place > 0 || candidates.size() < REMEMBERED) {
            candidates.add(place, new Candidate(database, entry.key(), coldness));
            if (candidates.size() > REMEMBERED) {
                candidates.remove(0);
            }
        }
    }
}
