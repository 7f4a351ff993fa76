package io.github.embeddedredis.internal.rdb;

import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import org.jspecify.annotations.Nullable;

/**
 * A key as a file has it. It shares nothing with its reader, and can be inserted once.
 *
 * @param offset where it starts in the file
 * @param database the number of its database
 * @param entry the key and its value, or null if that is an empty collection, which no database can hold
 * @param deadline a Unix time in milliseconds, or {@link Database#NO_EXPIRY}
 * @param idle the seconds since its last use, or {@link #UNKNOWN}
 * @param frequency its counter of uses, or {@link #UNKNOWN}
 */
public record RdbRecord(long offset, int database, @Nullable Entry entry, long deadline, long idle, int frequency) {
    /** Stands for an idle time or a frequency that was not stored. */
    public static final int UNKNOWN = -1;

    /** What became of a key. */
    public enum Outcome {
        INSERTED,
        EXPIRED,
        EMPTY
    }

    /** Returns the key's database, or throws an {@link RdbError} if the server has too few. */
    public Database databaseIn(Keyspace keyspace) {
        int count = keyspace.databases().size();
        if (database >= count) {
            throw new RdbError(offset, "a key of database " + database + ", but 'databases' is " + count);
        }
        return keyspace.database(database);
    }

    /** Whether its time was over at the keyspace's last tick. */
    public boolean isExpiredIn(Keyspace keyspace) {
        return deadline != Database.NO_EXPIRY && deadline < keyspace.now();
    }

    /**
     * Adds the key, and tells nobody.
     *
     * @param skipExpired whether to leave it out if its time is over
     * @param replace whether it takes the place of a key with its name, which is otherwise an {@link RdbError}
     */
    public Outcome insertInto(Keyspace keyspace, boolean skipExpired, boolean replace) {
        Database target = databaseIn(keyspace);
        if (entry == null) {
            return Outcome.EMPTY;
        }
        if (skipExpired && isExpiredIn(keyspace)) {
            return Outcome.EXPIRED;
        }
        Entry present = target.findEvenIfDue(entry.key());
        if (present != null) {
            if (!replace) {
                throw duplicate();
            }
            target.remove(present);
        }
        target.insert(entry, deadline);
        keyspace.use().restore(entry, idle, frequency);
        return Outcome.INSERTED;
    }

    /** Returns the error for a key that its file has had before. */
    public RdbError duplicate() {
        return new RdbError(offset, "corrupt data: database " + database + " has a key twice");
    }
}
