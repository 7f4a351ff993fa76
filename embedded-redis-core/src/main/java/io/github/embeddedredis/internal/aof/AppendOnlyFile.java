package io.github.embeddedredis.internal.aof;

import io.github.embeddedredis.internal.aof.Manifest.Part;
import io.github.embeddedredis.internal.config.ConfigError;
import io.github.embeddedredis.internal.exec.Replay;
import io.github.embeddedredis.internal.persistence.FileLocks;
import io.github.embeddedredis.internal.persistence.Journal;
import io.github.embeddedredis.internal.persistence.Loading;
import io.github.embeddedredis.internal.persistence.Persistence;
import io.github.embeddedredis.internal.persistence.Storage;
import io.github.embeddedredis.internal.persistence.StorageError;
import io.github.embeddedredis.internal.propagation.Propagation;
import io.github.embeddedredis.internal.propagation.Target;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.SafeFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns the AOF on and off, and keeps its files in step with the data. */
public final class AppendOnlyFile implements Journal {
    private final Persistence persistence;
    private final Storage storage;
    private final Propagation propagation;
    private final Replay replay;
    private final DiskThread thread = new DiskThread();
    private final Appender appender;
    private final Rewrites rewrites;
    private AofFolder folder;
    private boolean enabled;
    // A parameter was set in the middle of a load.
    private boolean missedChange;

    public AppendOnlyFile(Persistence persistence, Propagation propagation, Replay replay) {
        this.persistence = persistence;
        this.storage = persistence.storage();
        this.propagation = propagation;
        this.replay = replay;
        this.appender = new Appender(persistence, propagation, thread, this::rewriteNow);
        this.rewrites = new Rewrites(persistence, appender, thread);
        this.folder = newFolder();
    }

    private AofFolder newFolder() {
        return new AofFolder(storage.config(), persistence.locks(), storage.log());
    }

    public boolean isEnabled() {
        return enabled;
    }

    public Appender appender() {
        return appender;
    }

    public void resetStats() {
        appender.resetStats();
        rewrites.resetStats();
    }

    public Rewrites rewrites() {
        return rewrites;
    }

    @Override
    public boolean load(Loading loading) {
        try {
            // A folder is created only once the load has succeeded.
            if (folder.exists()) {
                folder.take();
            }
            Path single = folder.singleFile();
            List<Path> files = single != null
                    ? List.of(single)
                    : folder.manifest().parts().stream().map(folder::file).toList();
            new AofLoader(storage, loading, replay).load(files);
            if (single != null) {
                folder.upgrade(single);
            }
            return !files.isEmpty();
        } catch (IOException problem) {
            throw unusable(problem);
        }
    }

    @Override
    public void open(boolean inStep) {
        try {
            folder.take();
            if (inStep) {
                resume();
            } else {
                rewrites.runNow(folder);
            }
            attach();
        } catch (IOException problem) {
            throw unusable(problem);
        }
    }

    /** Goes on with files that were just loaded. */
    private void resume() throws IOException {
        List<Part> increments = folder.manifest().increments();
        appender.markWhole();
        if (increments.isEmpty()) {
            rewrites.beginIncrement(folder);
        } else {
            Part last = increments.get(increments.size() - 1);
            appender.switchTo(folder.open(last), folder.file(last));
        }
        rewrites.settle(folder);
    }

    private void attach() {
        enabled = true;
        propagation.attach(Target.AOF, appender);
    }

    private StorageError unusable(IOException problem) {
        return problem instanceof FileLocks.Taken
                ? new StorageError(String.valueOf(problem.getMessage()), null)
                : new StorageError(
                        "Cannot use the AOF in " + folder.path() + ": " + SafeFiles.reason(problem), problem);
    }

    @Override
    public void configChanged(Set<String> names) {
        if (persistence.loading() != null) {
            missedChange = true;
            return;
        }
        boolean wanted = storage.config().setting("appendonly").isYes();
        if (!newFolder().path().equals(folder.path())) {
            turnOff();
            folder.release();
            folder = newFolder();
        }
        if (wanted && !enabled) {
            turnOn();
        } else if (!wanted && enabled) {
            turnOff();
        }
        if (enabled && appender.isStrict() && !appender.isWhole()) {
            propagation.diverge();
        }
        if (enabled && names.contains("aof-disable-auto-gc")) {
            rewrites.settle(folder);
        }
    }

    /** The first base is written in the background, unless {@code always} forbids a reply before it is there. */
    private void turnOn() {
        rewrites.cancel();
        try {
            folder.take();
            attach();
            if (!appender.isStrict()) {
                startOrSchedule();
            }
        } catch (IOException | StorageError problem) {
            turnOff();
            storage.log().warning(explain(problem));
            throw new ConfigError("appendonly", "Unable to turn on AOF. Check server logs.");
        }
    }

    private String explain(Exception problem) {
        return String.valueOf((problem instanceof IOException cause ? unusable(cause) : problem).getMessage());
    }

    private void turnOff() {
        if (appender.isWhole()) {
            appender.sync();
        }
        rewrites.cancel();
        rewrites.setScheduled(false);
        propagation.detach(Target.AOF);
        appender.giveUp();
        appender.recover();
        enabled = false;
    }

    /** For {@code BGREWRITEAOF}: returns false if the rewrite has to wait, and throws Redis's error if it cannot start. */
    public boolean requestRewrite() {
        if (rewrites.running() != null) {
            throw CommandError.err("Background append only file rewriting already in progress");
        }
        try {
            return startOrSchedule();
        } catch (IOException | StorageError problem) {
            storage.log().warning(explain(problem));
            throw CommandError.err(
                    "Can't execute an AOF background rewriting. Please check the server logs for more information.");
        }
    }

    /** Inside a transaction it waits, so that the base does not hold half of that. */
    private boolean startOrSchedule() throws IOException {
        if (propagation.isNested() || persistence.slot().current() != null) {
            rewrites.setScheduled(true);
            return false;
        }
        start();
        return true;
    }

    private void start() throws IOException {
        rewrites.setScheduled(false);
        if (!enabled) {
            folder.take();
        }
        rewrites.start(folder, enabled);
    }

    @Override
    public void cron() {
        if (missedChange) {
            missedChange = false;
            try {
                configChanged(Set.of());
            } catch (ConfigError logged) {
                storage.config().set("appendonly", "no");
            }
        }
        appender.cron();
        if (rewrites.isDue(enabled)) {
            try {
                start();
            } catch (IOException | StorageError problem) {
                storage.log().verbose(explain(problem));
            }
        }
    }

    @Override
    public void dataReplaced() {
        propagation.diverge();
    }

    /** Runs work that replaces all the data. The old files stay until a new base has been written in the background. */
    public void beginAnewAfter(Runnable replacement) {
        turnOff();
        replacement.run();
        missedChange = true;
        cron();
    }

    /** After a failure writes are refused, and cron tries again. */
    private void rewriteNow() {
        try {
            rewrites.runNow(folder);
        } catch (IOException problem) {
            storage.log().verbose(explain(problem));
        }
    }

    /**
     * For {@code DEBUG LOADAOF}: replaces the data by those of the files. If that fails, the AOF is turned off, so that
     * what was loaded cannot take the files' place.
     */
    public void reload() {
        boolean wasEnabled = enabled;
        boolean wasWhole = appender.isWhole() && appender.sync();
        boolean rewrite = rewrites.running() != null || rewrites.isScheduled();
        turnOff();
        boolean loaded = false;
        try {
            boolean found = persistence.replaceData(this::load);
            if (wasEnabled && wasWhole) {
                open(found);
            } else if (wasEnabled) {
                turnOn();
            }
            loaded = true;
        } finally {
            if (!loaded) {
                turnOff();
                storage.config().set("appendonly", "no");
            }
        }
        rewrites.setScheduled(rewrites.running() == null && (rewrite || rewrites.isScheduled()));
        // What a transaction has done so far would be appended, although the load has undone it.
        if (propagation.isNested() || (appender.isStrict() && !appender.isWhole())) {
            propagation.diverge();
        }
    }

    @Override
    public @Nullable String failure() {
        return appender.failure();
    }

    @Override
    public boolean isStarting() {
        return enabled && !appender.isWhole() && (rewrites.running() != null || rewrites.isScheduled());
    }

    @Override
    public boolean prepareToStop() {
        if (!enabled) {
            return true;
        }
        storage.log().notice("Calling fsync() on the AOF file.");
        if (appender.isWhole()) {
            appender.sync();
        }
        // The data in the middle of a script are nothing to keep.
        if (!appender.isWhole() && !propagation.isNested() && !propagation.isAbandoned()) {
            rewriteNow();
        }
        return appender.isOnDisk(Long.MAX_VALUE);
    }

    @Override
    public void close() {
        try {
            turnOff();
        } finally {
            thread.close();
        }
    }
}
