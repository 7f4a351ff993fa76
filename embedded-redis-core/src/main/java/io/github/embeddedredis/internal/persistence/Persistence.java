package io.github.embeddedredis.internal.persistence;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.internal.exec.Admission;
import io.github.embeddedredis.internal.exec.KeyEffects;
import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.util.SafeFiles;
import io.github.embeddedredis.internal.util.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One run's use of the disk: loading at the start, saving at the end, and refusing writes while the disk fails. */
public final class Persistence {
    private static final String CANNOT_SAVE =
            "MISCONF Redis is configured to save RDB snapshots, but it's currently unable to "
                    + "persist to disk. Commands that may modify the data set are disabled, because this instance is configured to "
                    + "report errors during writes if RDB snapshotting fails (stop-writes-on-bgsave-error option). Please check the "
                    + "Redis logs for details about the RDB error.";

    private final Storage storage;
    private final Admission admission;
    private final KeyEffects effects;
    private final FileLocks locks = new FileLocks();
    private final SaveSlot slot;
    private final RdbSaves rdb;
    private @Nullable Journal journal;
    private @Nullable Loading loading;
    private @Nullable Loading lastLoad;
    // Nothing is saved by a run that could not start.
    private boolean started = true;
    private boolean savedToStop;
    private boolean preparedToStop;
    private volatile @Nullable String stopFailure;

    public Persistence(Storage storage, EventLoop loop, Admission admission, KeyEffects effects, long startMillis) {
        this.storage = storage;
        this.admission = admission;
        this.effects = effects;
        this.slot = new SaveSlot(storage, loop);
        this.rdb = new RdbSaves(storage, slot, locks, effects, startMillis, this::diskChanged);
    }

    public Storage storage() {
        return storage;
    }

    public RdbSaves rdb() {
        return rdb;
    }

    public SaveSlot slot() {
        return slot;
    }

    public FileLocks locks() {
        return locks;
    }

    public void setJournal(Journal journal) {
        this.journal = journal;
    }

    private @Nullable Journal activeJournal() {
        return storage.config().setting("appendonly").isYes() ? journal : null;
    }

    /** Takes the files, and loads them unless the data are already in memory. It throws a {@link StorageError}. */
    public void start(boolean load) {
        started = false;
        if (rdb.hasSavePoints()) {
            lockOrWarn();
        }
        Journal active = activeJournal();
        boolean inStep = load
                && whileLoading(files -> {
                    boolean replayed = active != null && active.load(files);
                    if (!replayed && files.loadRdbFile(rdb.file())) {
                        storage.log()
                                .notice("Done loading RDB, keys loaded: " + files.keysLoaded() + ", keys expired: "
                                        + files.keysExpired() + ".");
                        storage.log()
                                .notice("DB loaded from disk: " + Doubles.formatFixed(files.seconds(), 3) + " seconds");
                    }
                    return replayed;
                });
        if (load) {
            rdb.markLoaded();
        }
        if (active != null) {
            active.open(inStep);
        }
        started = true;
    }

    private void lockOrWarn() {
        try {
            rdb.lock();
        } catch (FileLocks.Taken taken) {
            throw new StorageError(String.valueOf(taken.getMessage()), null);
        } catch (IOException readOnly) {
            storage.log().warning("Saving " + rdb.file() + " will fail: " + SafeFiles.reason(readOnly));
        }
    }

    /** Runs a load, during which other clients are refused and nothing is saved. */
    public boolean whileLoading(Predicate<Loading> work) {
        loading = new Loading(storage);
        lastLoad = loading;
        try {
            return work.test(loading);
        } finally {
            loading = null;
        }
    }

    /** Loads the RDB file in a running server, or throws a {@link StorageError}. */
    public void reload(boolean flush, boolean merge) {
        if (!Files.exists(rdb.file())) {
            throw new StorageError("Cannot load " + rdb.file() + ": there is no such file", null);
        }
        long unsaved = rdb.unsavedChanges();
        loadWhileRunning(flush, files -> files.replacing(merge).loadRdbFile(rdb.file()));
        if (unsaved == 0) {
            rdb.markLoaded();
        }
        dataReplaced();
    }

    /** Empties a running server and runs a load, after which the data count as saved. It throws a {@link StorageError}. */
    public boolean replaceData(Predicate<Loading> load) {
        try {
            return loadWhileRunning(true, load);
        } finally {
            rdb.markLoaded();
        }
    }

    private boolean loadWhileRunning(boolean flush, Predicate<Loading> load) {
        if (flush) {
            effects.flush(storage.keyspace().databases());
            storage.scripts().flushLibraries();
        }
        rdb.setHeldBack(true);
        try {
            boolean found = whileLoading(load);
            rdb.setHeldBack(false);
            return found;
        } finally {
            storage.keyspace().databases().forEach(effects::refilled);
        }
    }

    /** Returns the load that is under way, if any. */
    public @Nullable Loading loading() {
        return loading;
    }

    public @Nullable Loading lastLoad() {
        return lastLoad;
    }

    public void cron() {
        if (started) {
            rdb.cron();
        }
        if (journal != null) {
            journal.cron();
        }
    }

    public void configChanged(Set<String> names) {
        if (journal != null) {
            journal.configChanged(names);
        }
        if (!Collections.disjoint(names, List.of("dir", "dbfilename", "save"))) {
            rdb.followParameters();
        }
        diskChanged();
    }

    public void dataReplaced() {
        if (journal != null) {
            journal.dataReplaced();
        }
    }

    /** After {@code FLUSHALL}: the old data must not reach the file, or stay in it. */
    public void flushedAll() {
        rdb.cancel();
        if (rdb.hasSavePoints() && loading == null) {
            rdb.save();
        }
    }

    /** Returns why writes are refused, for people to read, or null. */
    public @Nullable String diskFailure() {
        boolean rdbCounts = rdb.hasSavePoints()
                && storage.config().setting("stop-writes-on-bgsave-error").isYes();
        return rdbCounts && rdb.failure() != null ? rdb.failure() : journal == null ? null : journal.failure();
    }

    public void diskChanged() {
        String failure = diskFailure();
        admission.setDiskError(
                failure == null ? null : failure.equals(rdb.failure()) ? CANNOT_SAVE : refusalFor(failure));
    }

    /** Returns the error that a write gets while the AOF fails. */
    public static String refusalFor(String aofFailure) {
        return "MISCONF Errors writing to the AOF file: " + Text.toWire(aofFailure);
    }

    /**
     * Puts the data on the disk, as the options of {@code SHUTDOWN} ask. It returns false if the server should go on,
     * because data would be lost.
     */
    public boolean prepareToStop(Collection<String> options) {
        if (preparedToStop || loading != null) {
            return true;
        }
        boolean force = options.contains("force");
        if (journal != null && !force && journal.isStarting()) {
            storage.log().warning("Writing initial AOF, can't exit.");
            return false;
        }
        if (journal != null && !journal.prepareToStop()) {
            String problem = "Cannot complete the AOF: "
                    + Objects.requireNonNullElse(journal.failure(), "its first base is unfinished");
            storage.log().warning(problem + (force ? ". Exit anyway." : ", can't exit."));
            if (!force) {
                return false;
            }
            stopFailure = problem;
        }
        if (options.contains("save")
                || (started && !rdb.isHeldBack() && rdb.hasSavePoints() && !options.contains("nosave"))) {
            storage.log().notice("Saving the final RDB snapshot before exiting.");
            if (!rdb.save()) {
                storage.log().warning("Error trying to save the DB" + (force ? ". Exit anyway." : ", can't exit."));
                preparedToStop = force;
                stopFailure = force ? rdb.lastProblem() : null;
                return force;
            }
            savedToStop = true;
        }
        preparedToStop = true;
        return true;
    }

    /** The last work of a run. An extension may have written in the pass of the loop in which {@code SHUTDOWN} saved. */
    public void finish(Collection<String> options) {
        prepareToStop(options);
        if (savedToStop && rdb.unsavedChanges() > 0 && !rdb.save()) {
            stopFailure = rdb.lastProblem();
        }
    }

    /** Returns why the data were not saved at a stop that could not be refused, or null. */
    public @Nullable String stopFailure() {
        return stopFailure;
    }

    public void close() {
        try {
            slot.cancel();
            if (journal != null) {
                journal.close();
            }
        } finally {
            locks.releaseAll();
        }
    }
}
