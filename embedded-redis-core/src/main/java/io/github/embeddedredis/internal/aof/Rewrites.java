package io.github.embeddedredis.internal.aof;

import io.github.embeddedredis.internal.aof.Manifest.Part;
import io.github.embeddedredis.internal.persistence.BackgroundSave;
import io.github.embeddedredis.internal.persistence.Persistence;
import io.github.embeddedredis.internal.persistence.RdbSnapshot;
import io.github.embeddedredis.internal.persistence.SnapshotFormat;
import io.github.embeddedredis.internal.persistence.Storage;
import io.github.embeddedredis.internal.util.SafeFiles;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Replaces an AOF's files by a new base. A new increment begins at the moment of the copy, so that the old files are whole
 * until the manifest is replaced, and the new ones from then on.
 */
public final class Rewrites {
    private static final int FAILURES_BEFORE_LIMIT = 3;
    private static final long LONGEST_LIMIT_MINUTES = 60;
    private static final long LONGEST_RETRY_SECONDS = 5;

    private final Persistence persistence;
    private final Storage storage;
    private final Appender appender;
    private final DiskThread thread;
    private @Nullable Job job;
    private boolean scheduled;
    private long notBefore;
    private long count;
    private long failures;
    private boolean lastFailed;
    private long lastSeconds = -1;
    private long baseSize;
    // Of the parts before the one that is being appended to.
    private long closedSize;

    private record Job(
            AofFolder folder, Part base, @Nullable Part increment, BackgroundSave save) {}

    Rewrites(Persistence persistence, Appender appender, DiskThread thread) {
        this.persistence = persistence;
        this.storage = persistence.storage();
        this.appender = appender;
        this.thread = thread;
        this.notBefore = storage.clock().nanos();
    }

    /** Starts a rewrite in the background, between steps and with the slot free. Without appending, it writes a base alone. */
    void start(AofFolder folder, boolean appending) throws IOException {
        scheduled = false;
        count++;
        try {
            if (appender.isWhole() && !appender.sync()) {
                throw new IOException(appender.failure());
            }
            folder.create();
            Part increment = appending ? beginIncrement(folder) : null;
            Part base = folder.nextBase(asRdb());
            job = new Job(folder, base, increment, persistence.slot().start(folder.file(base), format(), this::ended));
            storage.log().notice("Background append only file rewriting started");
        } catch (IOException problem) {
            failed(folder, appending, problem);
            throw problem;
        }
    }

    /** Rewrites between steps, and holds the loop meanwhile. It is for data that the present files know nothing of. */
    void runNow(AofFolder folder) throws IOException {
        cancel();
        appender.giveUp();
        scheduled = false;
        Part base = folder.nextBase(asRdb());
        Part increment = null;
        try {
            folder.create();
            persistence.slot().writeNow(folder.file(base), format());
            increment = beginIncrement(folder);
            install(folder, base, increment);
        } catch (IOException problem) {
            failed(folder, true, problem);
            folder.discard(base);
            folder.discard(increment);
            throw problem;
        }
    }

    /** If the files are not whole, the manifest names the increment only together with the new base. */
    Part beginIncrement(AofFolder folder) throws IOException {
        Part increment = folder.nextIncrement();
        RandomAccessFile file = folder.open(increment);
        if (appender.isWhole()) {
            try {
                folder.save(folder.manifest().with(increment));
            } catch (IOException problem) {
                file.close();
                folder.discard(increment);
                throw problem;
            }
        }
        closedSize += appender.size();
        appender.switchTo(file, folder.file(increment));
        return increment;
    }

    private boolean asRdb() {
        return storage.config().setting("aof-use-rdb-preamble").isYes();
    }

    private SnapshotFormat format() {
        long now = storage.keyspace().now();
        return asRdb()
                ? new RdbSnapshot(storage.config(), storage.keyspace(), true)
                : new CommandsSnapshot(storage.config(), now);
    }

    private void ended(@Nullable IOException problem) {
        Job done = Objects.requireNonNull(job);
        job = null;
        lastSeconds = done.save().seconds();
        try {
            if (problem != null) {
                throw problem;
            }
            install(done.folder(), done.base(), done.increment());
            storage.log().notice("Background AOF rewrite finished successfully");
        } catch (IOException failure) {
            failed(done.folder(), done.increment() != null, failure);
            discard(done);
        }
    }

    private void install(AofFolder folder, Part base, @Nullable Part increment) throws IOException {
        boolean completes = increment != null && !appender.isWhole();
        if (completes && !appender.sync()) {
            throw new IOException(appender.failure());
        }
        folder.save(folder.manifest().rebased(base, increment));
        if (completes) {
            appender.markWhole();
        }
        failures = 0;
        lastFailed = false;
        notBefore = storage.clock().nanos();
        settle(folder);
    }

    /** Takes the sizes of the manifest's files, and removes its history. */
    void settle(AofFolder folder) {
        Manifest manifest = folder.manifest();
        baseSize = folder.size(Stream.ofNullable(manifest.base()).toList());
        closedSize = folder.size(manifest.parts()) - appender.size();
        if (!storage.config().setting("aof-disable-auto-gc").isYes()) {
            folder.forgetHistory(thread);
        }
    }

    /** With whole files a failure costs only room, and each try adds an increment. Without them, nothing is being kept. */
    private void failed(AofFolder folder, boolean appending, IOException problem) {
        failures++;
        lastFailed = true;
        storage.log().warning("Cannot rewrite the AOF in " + folder.path() + ": " + SafeFiles.reason(problem));
        long seconds = Math.min(failures, LONGEST_RETRY_SECONDS);
        if (appending && !appender.isWhole()) {
            appender.giveUp();
            appender.fail(folder.path(), problem);
        } else if (appending && failures >= FAILURES_BEFORE_LIMIT) {
            long minutes = Math.min(1L << Math.min(failures - FAILURES_BEFORE_LIMIT, 6), LONGEST_LIMIT_MINUTES);
            seconds = TimeUnit.MINUTES.toSeconds(minutes);
            storage.log()
                    .warning("Background AOF rewrite has repeatedly failed and triggered the limit, will retry in "
                            + minutes + " minutes");
        }
        notBefore = storage.clock().nanos() + TimeUnit.SECONDS.toNanos(seconds);
    }

    private void discard(Job given) {
        given.folder().discard(given.base());
        given.folder().discard(given.increment());
    }

    /** Ends the rewrite that is running, if any. */
    void cancel() {
        Job given = job;
        if (given == null) {
            return;
        }
        job = null;
        storage.log().notice("Killing running AOF rewrite child");
        if (persistence.slot().current() == given.save()) {
            persistence.slot().cancel();
        }
        if (!appender.isWhole()) {
            appender.giveUp();
        }
        discard(given);
    }

    /** Asks for a rewrite as soon as one can start, whatever has failed before, or takes that back. */
    void setScheduled(boolean wanted) {
        scheduled = wanted;
    }

    /** Whether cron should start one now. */
    boolean isDue(boolean appending) {
        if (persistence.slot().current() != null) {
            return false;
        }
        if (scheduled || !appending || storage.clock().nanos() - notBefore < 0) {
            return scheduled;
        }
        return !appender.isWhole() || (appender.failure() == null && hasGrown());
    }

    private boolean hasGrown() {
        long percent = storage.config().setting("auto-aof-rewrite-percentage").number();
        long growth = currentSize() * 100 / Math.max(1, baseSize) - 100;
        boolean grown = percent > 0
                && growth >= percent
                && currentSize()
                        > storage.config().setting("auto-aof-rewrite-min-size").number();
        if (grown) {
            storage.log().notice("Starting automatic rewriting of AOF on " + growth + "% growth");
        }
        return grown;
    }

    public @Nullable BackgroundSave running() {
        return job == null ? null : job.save();
    }

    public boolean isScheduled() {
        return scheduled;
    }

    public long count() {
        return count;
    }

    /** Counts the failures since the last success. */
    public long failures() {
        return failures;
    }

    public boolean hasLastFailed() {
        return lastFailed;
    }

    void resetStats() {
        count = 0;
        failures = 0;
    }

    public long lastSeconds() {
        return lastSeconds;
    }

    public long baseSize() {
        return baseSize;
    }

    public long currentSize() {
        return closedSize + appender.size();
    }
}
