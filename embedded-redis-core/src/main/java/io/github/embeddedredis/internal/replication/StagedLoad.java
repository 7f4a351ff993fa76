package io.github.embeddedredis.internal.replication;

import io.github.embeddedredis.internal.aof.AppendOnlyFile;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.persistence.Storage;
import io.github.embeddedredis.internal.rdb.RdbError;
import io.github.embeddedredis.internal.rdb.RdbReader;
import io.github.embeddedredis.internal.rdb.RdbRecord;
import io.github.embeddedredis.internal.script.Libraries;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Loads a master's snapshot beside the present data, in small steps. They give way only to a snapshot that is whole and sound. */
final class StagedLoad implements RdbReader.Sink {
    private static final long STEP_NANOS = 2_000_000;
    private static final int RECORDS_PER_CHECK = 32;

    private final Node node;
    private final Storage storage;
    private final ByteLog bytes;
    private final Keyspace staged;
    private final RdbReader reader;
    private final List<String> libraries = new ArrayList<>();
    private int database;
    private long claimed;
    private long claimedBefore;

    StagedLoad(Node node, ByteLog bytes) {
        this.node = node;
        this.storage = node.storage();
        this.bytes = bytes;
        this.staged = storage.keyspace().emptyTwin(storage.config());
        this.reader = new RdbReader(bytes.drain(), storage.config(), storage.entropy(), this::reserve);
    }

    /** The old data, the new ones and the bytes that they come from are all on the host's heap at once. */
    static void checkRoom(Node node, long encoded, long loaded) throws IOException {
        long heap = node.storage().heapBytes();
        if (loaded > heap / 2 || held(node.storage(), encoded, loaded) > heap / 4 * 3) {
            throw new IOException("the master's data do not fit in the heap beside the present ones; raise -Xmx");
        }
    }

    /** The reader's estimate is coarse, so it is used only for the value that is being read. */
    private void reserve(long estimate) {
        claimed = estimate;
        if (held(storage, bytes.size(), staged.footprint()) + claimed - claimedBefore > storage.heapBytes() / 4 * 3) {
            throw new CommandError("a value does not fit in the heap beside the present data; raise -Xmx");
        }
    }

    private static long held(Storage storage, long encoded, long loaded) {
        return storage.memory().account().stored() + encoded + loaded;
    }

    /** Does a little work, and returns the milliseconds until more should be done, or -1 once all is read. */
    long step() throws IOException {
        long delayMicros = node.setting("key-load-delay").number();
        long start = storage.clock().nanos();
        staged.tick();
        try {
            for (int records = 1; reader.next(this); records++) {
                claimedBefore = claimed;
                staged.settle();
                if (delayMicros * records >= 1000) {
                    return delayMicros * records / 1000;
                }
                if (records % RECORDS_PER_CHECK == 0) {
                    checkRoom(node, bytes.size(), staged.footprint());
                    if (storage.clock().nanos() - start > STEP_NANOS) {
                        return 0;
                    }
                }
            }
            checkRoom(node, 0, staged.footprint());
            return -1;
        } catch (RdbError error) {
            throw new IOException(
                    "the snapshot cannot be loaded, at offset " + error.offset() + ": " + error.reason(), error);
        } catch (CommandError refusal) {
            throw unfit(refusal);
        }
    }

    /** Puts what was read in the place of the present data. */
    void install() throws IOException {
        try {
            if (libraries.isEmpty()) {
                storage.scripts().flushLibraries();
            } else {
                storage.scripts()
                        .libraries()
                        .restore(libraries, Libraries.Policy.FLUSH, storage.host(), storage.clock());
            }
        } catch (CommandError refusal) {
            throw unfit(refusal);
        }
        AppendOnlyFile aof = node.host().aofIfUsed();
        node.executor().atomically(() -> {
            if (aof == null) {
                swap();
            } else {
                aof.beginAnewAfter(this::swap);
            }
            return true;
        });
    }

    private void swap() {
        node.persistence().rdb().cancel();
        node.persistence().slot().cancel();
        node.effects().flush(storage.keyspace().databases());
        storage.keyspace().takeOver(staged);
        storage.keyspace().databases().forEach(node.effects()::refilled);
        storage.memory().reconsider();
    }

    private static IOException unfit(CommandError refusal) {
        return new IOException("the snapshot cannot be loaded: " + Text.fromWire(refusal.reply()), refusal);
    }

    /** Returns the database that the stream has selected, which the snapshot of a replica tells. */
    int database() {
        return database;
    }

    @Override
    public void aux(String name, String value) {
        if (name.equals("repl-stream-db")) {
            database = staged.database(Math.max(0, Numbers.parse(Slice.of(value), 0)))
                    .index();
        }
    }

    @Override
    public void function(Slice source) {
        libraries.add(source.toString());
    }

    /** A key whose time is over stays, since only the master decides when it goes. */
    @Override
    public void key(RdbRecord record) {
        record.insertInto(staged, false, false);
    }
}
