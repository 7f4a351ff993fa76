package io.github.embeddedredis.internal.keyspace;

import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.value.Value;
import java.util.ArrayList;

/**
 * Keeps count of a database's heap without the help of handlers. A collection that was looked up may have changed, so it
 * is charged anew when the account is {@linkplain Keyspace#settle settled}. A key that goes takes back exactly what it
 * was charged, so the count cannot drift.
 */
public final class DatabaseAccount {
    private static final int KEPT_LENT = 1024;
    // The database, this object, and its list.
    private static final long OWN_BYTES = HeapSize.object(6, 12) + HeapSize.object(3, 9) + HeapSize.object(1, 8);

    private final Database database;
    private final Keyspace keyspace;
    // The values that handlers have had since the last settling.
    private final ArrayList<Value> lent = new ArrayList<>(0);
    private long counted;
    private boolean unsettled;

    DatabaseAccount(Database database, Keyspace keyspace) {
        this.database = database;
        this.keyspace = keyspace;
    }

    /** Returns the heap that the keys and values hold. */
    public long datasetBytes() {
        return database.table().nodeBytes();
    }

    /** Returns the heap that the table of keys holds besides them. */
    public long tableBytes() {
        return database.table().footprint() - datasetBytes();
    }

    /** Returns the part of {@link #tableBytes} that the end of a resize will free. */
    public long resizeBytes() {
        return database.table().oldBytes();
    }

    /** Returns the heap that the order of the deadlines holds. */
    public long expiryBytes() {
        return database.deadlines().footprint() + database.hashes().footprint();
    }

    long footprint() {
        return OWN_BYTES + database.table().footprint() + expiryBytes();
    }

    /** Charges the lent values anew, and returns by how much the database has grown since it was last asked. */
    long settle() {
        int count = lent.size();
        for (int i = 0; i < count; i++) {
            Value value = lent.get(i);
            // One that has left the database is no longer charged.
            if (value.charged() != 0) {
                database.table().grew(value.recharge());
            }
        }
        lent.clear();
        if (count > KEPT_LENT) {
            lent.trimToSize();
        }
        unsettled = false;
        long before = counted;
        counted = footprint();
        return counted - before;
    }

    /** Notes that an entry's value may change before the next settling. */
    void lend(Entry entry) {
        Value value = entry.held();
        if (value != null && (lent.isEmpty() || lent.get(lent.size() - 1) != value)) {
            lent.add(value);
            unsettle();
        }
    }

    /** Counts an entry of the table whose footprint was that before it changed. */
    void replaced(Entry entry, long before) {
        entry.charge();
        long growth = entry.footprint() - before;
        if (growth != 0) {
            database.table().grew(growth);
            unsettle();
        }
    }

    /** Notes that the database has new, empty containers. */
    void cleared() {
        lent.clear();
        unsettle();
    }

    /** Notes that a container has changed. */
    void unsettle() {
        if (!unsettled) {
            unsettled = true;
            keyspace.unsettled(this);
        }
    }
}
