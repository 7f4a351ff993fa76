package io.github.embeddedredis.internal.persistence;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.keyspace.KeyspaceCut;
import io.github.embeddedredis.internal.util.Slice;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One copy of the data on its way to a file or to replicas. The loop encodes in small steps, and a {@link SaveOutput} does the rest. */
public final class BackgroundSave implements KeyspaceCut.Visitor {
    private static final long STEP_NANOS = 500_000;
    private static final int BUCKETS_PER_CLOCK_CHECK = 16;
    private static final long PAUSE_NANOS = 100_000;
    private static final int CHUNK = 64 << 10;
    private static final long COMFORTABLE_BACKLOG = 4 << 20;

    private final SnapshotFormat format;
    private final SaveOutput writer;
    private final KeyspaceCut cut;
    private final MonotonicClock clock;
    private final Setting delayMicros;
    private final long mostBacklog;
    private final long startedAt;
    private long keysPausedFor;
    // A double, since the longest delay for millions of keys would overflow a long.
    private double pausesNanos;
    private boolean walking = true;
    private boolean completed;
    private @Nullable IOException failure;

    /** A save that is not guarded must be {@linkplain #finish finished} before any other command runs. */
    BackgroundSave(Storage storage, Supplier<SaveOutput> output, SnapshotFormat format, boolean guarded) {
        this.format = format;
        this.clock = storage.clock();
        this.delayMicros = storage.config().setting("rdb-key-save-delay");
        this.mostBacklog = Math.max(2 * COMFORTABLE_BACKLOG, storage.heapBytes() / 8);
        this.startedAt = clock.nanos();
        if (storage.scripts().libraryCount() > 0) {
            storage.scripts().libraries().all().forEach(library -> format.function(Slice.of(library.source())));
        }
        writer = output.get();
        cut = new KeyspaceCut(storage.keyspace(), guarded, this);
    }

    @Override
    public void database(int index, int keys, int expiring) {
        format.database(index, keys, expiring);
    }

    /** This also runs inside commands that touch a pending key, and a save's trouble must not become theirs. */
    @Override
    public void key(int database, Entry entry, long deadline) {
        if (failure != null) {
            return;
        }
        try {
            if (writer.backlog() > mostBacklog) {
                throw new IOException("The save's receiver is too slow for the rate at which keys are used");
            }
            format.key(database, entry, deadline);
            if (format.size() >= CHUNK) {
                writer.add(format.take());
            }
        } catch (IOException problem) {
            failure = problem;
        } catch (RuntimeException | OutOfMemoryError fault) {
            failure = new IOException("A key could not be encoded: " + fault, fault);
        }
    }

    /** Does a little work, and returns the milliseconds until more can be done, or -1 once the save has ended. */
    long step() {
        if (failure != null || writer.hasEnded()) {
            cancel();
            return -1;
        }
        long delayNanos = 1000 * Math.max(0, delayMicros.number());
        if (completed || isPausing(delayNanos) || writer.backlog() > COMFORTABLE_BACKLOG) {
            return 1;
        }
        walk(delayNanos);
        if (!walking && failure == null && !isPausing(delayNanos)) {
            completed = true;
            writer.add(format.take());
            writer.complete();
        }
        return 0;
    }

    /**
     * Every key earns a pause, as in Redis: the last one too, and those that a command reached first. The pauses are summed,
     * since the loop's timers are too coarse for a delay of microseconds.
     */
    private boolean isPausing(long delayNanos) {
        pausesNanos += (double) delayNanos * (cut.handedOut() - keysPausedFor);
        keysPausedFor = cut.handedOut();
        return delayNanos > 0 && clock.nanos() - startedAt < pausesNanos;
    }

    private void walk(long delayNanos) {
        long start = clock.nanos();
        long before = cut.handedOut();
        for (int buckets = 1; walking && (delayNanos == 0 || cut.handedOut() == before); buckets++) {
            walking = cut.step();
            if (buckets % BUCKETS_PER_CLOCK_CHECK == 0 && clock.nanos() - start > STEP_NANOS) {
                break;
            }
        }
    }

    /** Does all the work now. */
    void finish() throws IOException {
        for (long wait = step(); wait >= 0; wait = step()) {
            if (wait > 0) {
                LockSupport.parkNanos(PAUSE_NANOS);
            }
        }
        IOException problem = failure();
        if (problem != null) {
            throw problem;
        }
    }

    void cancel() {
        if (walking) {
            walking = false;
            cut.abandon();
        }
        writer.cancel();
    }

    @Nullable
    IOException failure() {
        return failure != null ? failure : writer.failure();
    }

    public long keysTotal() {
        return cut.total();
    }

    public long keysDone() {
        return cut.handedOut();
    }

    public long seconds() {
        return TimeUnit.NANOSECONDS.toSeconds(clock.nanos() - startedAt);
    }
}
