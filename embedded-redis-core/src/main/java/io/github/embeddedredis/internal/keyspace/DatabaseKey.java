package io.github.embeddedredis.internal.keyspace;

import io.github.embeddedredis.internal.util.Slice;

/** A key's name in one database, for the tables of those who wait on it or watch it. */
public record DatabaseKey(Database database, Slice name) implements Comparable<DatabaseKey> {
    /** The order lets a {@link HashMap} stay fast when names are crafted to collide. */
    @Override
    public int compareTo(DatabaseKey other) {
        int byDatabase = Integer.compare(database.index(), other.database.index());
        return byDatabase != 0 ? byDatabase : name.compareTo(other.name);
    }
}
