package io.github.embeddedredis.internal.persistence;

import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.rdb.RdbError;
import io.github.embeddedredis.internal.rdb.RdbReader;
import io.github.embeddedredis.internal.rdb.RdbRecord;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.SafeFiles;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;

/** One load of files into the keyspace. Meanwhile it logs its progress, and lets the loop answer {@code LOADING}. */
public final class Loading implements RdbReader.Sink {
    /** What most commands are refused with. */
    public static final String REFUSAL = "LOADING Redis is loading the dataset in memory";

    /** Ends a load because the server was told to stop. */
    public static final class Stopped extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    private static final long CHECK_BYTES = 64 << 10;
    private static final long LOG_NANOS = 1_000_000_000;
    private static final int TABLE_BYTES_PER_KEY = 8;

    private final Storage storage;
    private final long interval;
    private final long delayNanos;
    private final long startedAt;
    private final long startMillis;
    private long loggedAt;
    private long totalBytes;
    private long loadedBytes;
    private long servedAt;
    private long keysExpected;
    private long unchecked;
    private long keysLoaded;
    private long keysExpired;
    private boolean keepsExpired;
    private boolean replaces;

    Loading(Storage storage) {
        this.storage = storage;
        this.interval = storage.config()
                .setting("loading-process-events-interval-bytes")
                .number();
        this.delayNanos = 1000 * storage.config().setting("key-load-delay").number();
        this.startedAt = storage.clock().nanos();
        this.loggedAt = startedAt;
        this.startMillis = storage.keyspace().now();
    }

    /** Lets a file's keys replace those that are there. Otherwise a second key of one name is an error. */
    Loading replacing(boolean wanted) {
        replaces = wanted;
        return this;
    }

    /** Adds files of this size to what is to be loaded. */
    public void expect(long bytes) {
        totalBytes += bytes;
    }

    /** Notes that this many more bytes were read. Call it only between records, since other clients may be answered. */
    public void advance(long bytes) {
        loadedBytes += bytes;
        if (delayNanos > 0) {
            LockSupport.parkNanos(delayNanos);
        }
        if (loadedBytes - servedAt < interval) {
            return;
        }
        servedAt = loadedBytes;
        storage.host().serveWhileBusy(REFUSAL);
        storage.host().endBusy();
        if (storage.host().isStopping()) {
            throw new Stopped();
        }
        if (storage.clock().nanos() - loggedAt >= LOG_NANOS) {
            loggedAt = storage.clock().nanos();
            storage.log().notice("Loading: " + (int) percent() + "% of " + totalBytes + " bytes");
        }
    }

    /** Loads an RDB file, and returns false if there is none. */
    boolean loadRdbFile(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            expect(Files.size(file));
            loadRdb(file, in, false);
            return true;
        } catch (NoSuchFileException none) {
            return false;
        } catch (IOException failure) {
            throw new StorageError("Cannot load " + file + ": " + SafeFiles.reason(failure), failure);
        }
    }

    /** Loads up to the checksum, and returns the reader there. An AOF's base keeps keys that are due, for its later commands. */
    public RdbReader loadRdb(Path file, InputStream in, boolean isAofBase) throws IOException {
        keepsExpired = isAofBase;
        RdbReader reader = new RdbReader(in, storage.config(), storage.entropy());
        try {
            long offset = 0;
            for (boolean more = true; more; offset = reader.offset()) {
                more = reader.next(this);
                advance(reader.offset() - offset);
            }
            return reader;
        } catch (RdbError error) {
            throw StorageError.damaged(file, error.offset(), error.reason());
        } catch (CommandError refusal) {
            throw StorageError.damaged(file, reader.offset(), Text.fromWire(refusal.reply()));
        }
    }

    @Override
    public void function(Slice source) {
        storage.scripts().libraries().load(source.toString(), replaces, storage.host(), storage.clock());
    }

    /** A file's word is taken only as far as its size and the heap bear it out. */
    @Override
    public void sizes(int database, long keys, long expiring) {
        long credible = Math.min(totalBytes, storage.heapBytes() / 16) / TABLE_BYTES_PER_KEY - keysExpected;
        if (database < storage.keyspace().databases().size() && keys > 0) {
            int expected = (int) Math.min(Math.min(keys, credible), Integer.MAX_VALUE);
            keysExpected += expected;
            storage.keyspace().database(database).expect(expected);
        }
    }

    @Override
    public void key(RdbRecord record) {
        checkRoom(record);
        switch (record.insertInto(storage.keyspace(), !keepsExpired, replaces)) {
            case INSERTED -> keysLoaded++;
            case EXPIRED -> keysExpired++;
            case EMPTY -> storage.log().verbose("An empty key at offset " + record.offset() + " was skipped");
        }
    }

    /** Asking after each small key would take a tenth of the load. */
    private void checkRoom(RdbRecord record) {
        Entry entry = record.entry();
        unchecked += entry != null && entry.isString()
                ? (long) entry.bytes().length + entry.string().length() + 64
                : CHECK_BYTES;
        if (unchecked >= CHECK_BYTES) {
            unchecked = 0;
            if (storage.memory().isHeapSpent()) {
                throw new RdbError(record.offset(), "the data take more than half of the heap; raise -Xmx");
            }
        }
    }

    public long totalBytes() {
        return totalBytes;
    }

    public long loadedBytes() {
        return loadedBytes;
    }

    public double percent() {
        return 100.0 * (double) loadedBytes / (double) Math.max(1, totalBytes);
    }

    public double seconds() {
        return (storage.clock().nanos() - startedAt) / 1e9;
    }

    public long startMillis() {
        return startMillis;
    }

    /** Estimates from the pace so far. */
    public long secondsLeft() {
        return (long) (seconds() * (double) Math.max(0, totalBytes - loadedBytes) / (double) Math.max(1, loadedBytes));
    }

    public long keysLoaded() {
        return keysLoaded;
    }

    public long keysExpired() {
        return keysExpired;
    }
}
