package io.github.embeddedredis.internal.replication;

import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.persistence.RdbSnapshot;
import io.github.embeddedredis.internal.persistence.SnapshotFormat;
import io.github.embeddedredis.internal.persistence.Storage;
import io.github.embeddedredis.internal.util.Slice;

/**
 * A snapshot as an RDB file whose first bytes leave before its last keys are seen. So its version is chosen beforehand: 10,
 * which Redis 7.0 and Valkey read, unless a hash has fields that expire.
 */
final class StreamedRdb implements SnapshotFormat {
    private static final int WITH_FIELD_EXPIRY = 12;
    private static final int OLDEST = 10;

    private final RdbSnapshot records;
    private final ReplicaOptions options;

    StreamedRdb(Storage storage, History history, ReplicaOptions options) {
        boolean fieldsExpire =
                storage.keyspace().databases().stream().anyMatch(database -> database.expiringHashCount() > 0);
        this.options = options;
        this.records = new RdbSnapshot(storage.config(), storage.keyspace(), false);
        records.fixVersion(fieldsExpire && !options.isWithoutKeys() ? WITH_FIELD_EXPIRY : OLDEST);
        records.aux("repl-stream-db", Integer.toString(history.database()));
        records.aux("repl-id", history.id());
        records.aux("repl-offset", Long.toString(history.offset()));
    }

    @Override
    public void function(Slice source) {
        if (!options.isWithoutFunctions()) {
            records.function(source);
        }
    }

    @Override
    public void database(int index, int keys, int expiring) {
        if (!options.isWithoutKeys()) {
            records.database(index, keys, expiring);
        }
    }

    @Override
    public void key(int database, Entry entry, long deadline) {
        if (!options.isWithoutKeys()) {
            records.key(database, entry, deadline);
        }
    }

    @Override
    public boolean isAofBase() {
        return false;
    }

    @Override
    public int size() {
        return records.size();
    }

    @Override
    public byte[] take() {
        return records.take();
    }
}
