package io.github.embeddedredis.internal.aof;

import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.persistence.Persistence;
import io.github.embeddedredis.internal.persistence.Storage;
import io.github.embeddedredis.internal.propagation.CommandBuffer;
import io.github.embeddedredis.internal.propagation.Propagation;
import io.github.embeddedredis.internal.propagation.Sink;
import io.github.embeddedredis.internal.propagation.Target;
import io.github.embeddedredis.internal.util.SafeFiles;
import io.github.embeddedredis.internal.util.Slice;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Writes the stream of changes to the latest increment. Bytes collect during a pass of the loop, and are written before
 * the first reply leaves, so that one sync serves all of the pass's clients.
 *
 * <p>A write that fails is taken back and tried again. A sync that fails is not, since the system may have dropped the
 * pages and would call the next one a success: the file is given up, and only a new base helps.
 */
public final class Appender implements Sink {
    private static final long SYNC_NANOS = 1_000_000_000;
    // The JDK copies what it writes outside the heap.
    private static final int LARGEST_WRITE = 1 << 20;

    private final Persistence persistence;
    private final Storage storage;
    private final Propagation propagation;
    private final DiskThread thread;
    private final Runnable diverged;
    private final Setting policy;
    private final Setting timestamps;
    private final Setting noSyncInSaves;
    private final CommandBuffer pending = new CommandBuffer();
    private @Nullable RandomAccessFile file;
    private String name = "";
    private boolean whole;
    private @Nullable String failure;
    private long size;
    private long syncedSize;
    private long syncedStep;
    private long syncedAt;
    private @Nullable Sync running;
    private long delayedSyncs;
    private long commitNanos;
    private long stampedStep;
    private long stampedSecond;
    private long sleepNanos;

    /** A sync on the other thread, with how far the file had come when it began. */
    private record Sync(Future<?> result, long size, long step) {}

    Appender(Persistence persistence, Propagation propagation, DiskThread thread, Runnable diverged) {
        this.persistence = persistence;
        this.storage = persistence.storage();
        this.propagation = propagation;
        this.thread = thread;
        this.diverged = diverged;
        this.policy = storage.config().setting("appendfsync");
        this.timestamps = storage.config().setting("aof-timestamp-enabled");
        this.noSyncInSaves = storage.config().setting("no-appendfsync-on-rewrite");
    }

    /** Goes on at the end of another file. What was not yet written to the present one is dropped. */
    void switchTo(RandomAccessFile next, Path path) throws IOException {
        leaveFile();
        file = next;
        name = path.toString();
        size = next.length();
        syncedSize = size;
        stampedSecond = Long.MIN_VALUE;
        propagation.restart(Target.AOF);
    }

    /** Says that the manifest's files hold all the data, and are on the disk. */
    void markWhole() {
        whole = true;
        syncedStep = propagation.steps();
        recover();
    }

    /** Whether the manifest's files, with what is pending, hold all the data. */
    boolean isWhole() {
        return whole;
    }

    /** Lets go of the file, and drops all changes until there is another. */
    void giveUp() {
        whole = false;
        leaveFile();
    }

    private void leaveFile() {
        if (file != null) {
            thread.closeLater(file);
        }
        file = null;
        running = null;
        size = 0;
        pending.clear();
    }

    @Override
    public void append(Slice bytes) {
        if (file == null) {
            return;
        }
        if (stampedStep != propagation.steps()) {
            stampedStep = propagation.steps();
            long second = storage.keyspace().now() / 1000;
            if (second != stampedSecond && timestamps.isYes()) {
                stampedSecond = second;
                pending.append(timestamp(second));
            }
        }
        pending.append(bytes);
    }

    static Slice timestamp(long second) {
        return Slice.of("#TS:" + second + "\r\n");
    }

    @Override
    public void diverged() {
        diverged.run();
    }

    @Override
    public boolean isStrict() {
        return policy.text().equals("always");
    }

    @Override
    public @Nullable String commit(long step) {
        if (failure == null && (pending.size() > 0 || (syncedSize < size && isStrict()))) {
            long start = storage.clock().nanos();
            if (write() && isStrict() && !isSyncPutOff()) {
                sync();
            }
            commitNanos += storage.clock().nanos() - start;
        }
        return failure != null && isStrict() && step > syncedStep ? Persistence.refusalFor(failure) : null;
    }

    /** Whether the changes up to a step would survive a loss of power. */
    public boolean isOnDisk(long step) {
        return whole && (step <= syncedStep || (pending.size() == 0 && syncedSize == size));
    }

    private boolean isSyncPutOff() {
        return noSyncInSaves.isYes() && persistence.slot().current() != null;
    }

    private boolean write() {
        RandomAccessFile target = file;
        if (target == null || pending.size() == 0) {
            return target != null;
        }
        if (sleepNanos > 0) {
            LockSupport.parkNanos(sleepNanos);
        }
        Slice bytes = pending.view(0, pending.size());
        try {
            target.seek(size);
            for (int at = 0; at < bytes.length(); at += Math.min(LARGEST_WRITE, bytes.length() - at)) {
                target.write(bytes.array(), at, Math.min(LARGEST_WRITE, bytes.length() - at));
            }
        } catch (IOException problem) {
            takeBack(target);
            fail(name, problem);
            return false;
        }
        size += bytes.length();
        pending.clear();
        return true;
    }

    /** If this fails too, the next try writes the same bytes at the same place, and a load drops a torn end. */
    private void takeBack(RandomAccessFile target) {
        try {
            target.setLength(size);
        } catch (IOException problem) {
            storage.log().verbose("Cannot remove a short write from " + name + ": " + SafeFiles.reason(problem));
        }
    }

    /** Writes and syncs now, and tells whether that worked. */
    boolean sync() {
        if (!write() || !awaitSync()) {
            return false;
        }
        try {
            if (syncedSize < size) {
                Objects.requireNonNull(file).getFD().sync();
            }
            synced(size, propagation.steps());
            return true;
        } catch (IOException problem) {
            syncFailed(problem);
            return false;
        }
    }

    /** The system reports a lost write only once, so a sync must not pass over the result of the one before. */
    private boolean awaitSync() {
        boolean interrupted = false;
        while (running != null) {
            Sync sync = running;
            try {
                sync.result().get();
                running = null;
                synced(sync.size(), sync.step());
            } catch (ExecutionException problem) {
                syncFailed(problem.getCause() instanceof IOException cause ? cause : new IOException(problem));
            } catch (InterruptedException later) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        return file != null;
    }

    private void synced(long newSize, long step) {
        syncedSize = newSize;
        syncedStep = whole ? step : syncedStep;
    }

    private void syncFailed(IOException problem) {
        giveUp();
        fail(name, problem);
    }

    void cron() {
        if (running != null && running.result().isDone()) {
            awaitSync();
        }
        if (failure != null && whole && sync()) {
            recover();
        }
        commit(0);
        long now = storage.clock().nanos();
        boolean due = policy.text().equals("everysec") && (syncedAt == 0 || now - syncedAt >= SYNC_NANOS);
        if (due && file != null && failure == null && syncedSize < size && !isSyncPutOff()) {
            syncedAt = now;
            syncInBackground(file);
        }
    }

    private void syncInBackground(RandomAccessFile target) {
        if (running != null) {
            delayedSyncs++;
            return;
        }
        try {
            running = new Sync(thread.sync(target.getFD()), size, propagation.steps());
        } catch (IOException problem) {
            syncFailed(problem);
        }
    }

    /** Refuses writes from now on. */
    void fail(Object where, IOException problem) {
        String reason = SafeFiles.reason(problem) + " (" + where + ")";
        if (failure == null) {
            storage.log().warning("Error writing to the AOF file: " + reason);
        }
        failure = reason;
        persistence.diskChanged();
    }

    void recover() {
        if (failure != null) {
            failure = null;
            storage.log().notice("The AOF's error is over, and writes are taken again");
            persistence.diskChanged();
        }
    }

    /** Returns why it cannot write, or null. */
    public @Nullable String failure() {
        return failure;
    }

    /** Returns the size of the increment. */
    long size() {
        return size;
    }

    public int pendingBytes() {
        return pending.size();
    }

    public boolean isSyncing() {
        return running != null;
    }

    /** Counts the seconds in which a sync was due while the one before had not ended. */
    public long delayedSyncs() {
        return delayedSyncs;
    }

    /** Returns how long the loop has spent on writing and syncing changes. */
    public long commitNanos() {
        return commitNanos;
    }

    void resetStats() {
        delayedSyncs = 0;
        commitNanos = 0;
    }

    /** Makes each write wait first, for tests of what clients see meanwhile. */
    public void setSleep(long micros) {
        sleepNanos = TimeUnit.MICROSECONDS.toNanos(micros);
    }
}
