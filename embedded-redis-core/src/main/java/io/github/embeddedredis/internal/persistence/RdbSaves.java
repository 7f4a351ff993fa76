package io.github.embeddedredis.internal.persistence;

import io.github.embeddedredis.internal.exec.KeyEffects;
import io.github.embeddedredis.internal.util.SafeFiles;
import io.github.embeddedredis.internal.util.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** When the RDB file is written: on request, at save points, and again after a failure. */
public final class RdbSaves {
    private static final long RETRY_MILLIS = 5000;

    private final Storage storage;
    private final SaveSlot slot;
    private final FileLocks locks;
    private final KeyEffects effects;
    private final Runnable diskChanged;
    private @Nullable BackgroundSave running;
    private @Nullable Path locked;
    private @Nullable String failure;
    private String lastProblem = "";
    private boolean scheduled;
    private boolean heldBack;
    private long savedChanges;
    private long savedAt;
    private long triedAt;
    private long triedAtNanos;
    private long count;
    private long lastSeconds = -1;

    RdbSaves(
            Storage storage, SaveSlot slot, FileLocks locks, KeyEffects effects, long nowMillis, Runnable diskChanged) {
        this.storage = storage;
        this.slot = slot;
        this.locks = locks;
        this.effects = effects;
        this.diskChanged = diskChanged;
        this.savedAt = nowMillis;
    }

    public Path file() {
        return Objects.requireNonNullElseGet(storage.config().path("dbfilename"), () -> Path.of("dump.rdb"))
                .toAbsolutePath();
    }

    public boolean hasSavePoints() {
        return !storage.config().setting("save").text().isEmpty();
    }

    /** Locks the file that the parameters name now, and lets go of an earlier one. */
    Path lock() throws IOException {
        Path file = file();
        // The old one goes first, since it may be the same file under another name.
        if (locked != null && !locked.equals(file)) {
            locks.release(locked);
        }
        locked = file;
        locks.acquire(file);
        return file;
    }

    /** Moves the lock after {@code CONFIG SET}. A save that is running keeps its file until it ends. */
    void followParameters() {
        if (running == null && (hasSavePoints() || locked != null)) {
            try {
                lock();
            } catch (IOException problem) {
                storage.log().warning("Saving " + file() + " will fail: " + SafeFiles.reason(problem));
            }
        }
    }

    /** After a load that failed, what it has left must not replace the file unless a command saves it. */
    public void setHeldBack(boolean wanted) {
        heldBack = wanted;
    }

    public boolean isHeldBack() {
        return heldBack;
    }

    /** Saves now, and holds the loop meanwhile. A failure is logged, and gives false. */
    public boolean save() {
        cancel();
        count++;
        try {
            slot.writeNow(lock(), format());
            saved(effects.changes());
            heldBack = false;
            return true;
        } catch (IOException problem) {
            lastProblem = describe(problem);
            storage.log().warning(lastProblem);
            return false;
        }
    }

    /** Starts a save in the background. The slot must be free. A failure to start is logged, and gives false. */
    public boolean start() {
        scheduled = false;
        count++;
        triedAt = storage.keyspace().now();
        triedAtNanos = storage.clock().nanos();
        long changes = effects.changes();
        try {
            running = slot.start(lock(), format(), problem -> ended(problem, changes));
            heldBack = false;
            storage.log().notice("Background saving started");
        } catch (FileLocks.Taken taken) {
            failed(taken);
        } catch (IOException problem) {
            // Redis learns this only in its child, so the command still succeeds.
            failed(problem);
            return true;
        }
        return running != null;
    }

    private RdbSnapshot format() {
        return new RdbSnapshot(storage.config(), storage.keyspace(), false);
    }

    private void ended(@Nullable IOException problem, long changes) {
        lastSeconds = Objects.requireNonNull(running).seconds();
        running = null;
        if (problem == null) {
            saved(changes);
            storage.log().notice("Background saving terminated with success");
        } else {
            failed(problem);
        }
        followParameters();
    }

    private void saved(long changes) {
        savedChanges = changes;
        savedAt = storage.keyspace().now();
        failure = null;
        storage.log().notice("DB saved on disk");
        diskChanged.run();
    }

    private void failed(IOException problem) {
        failure = describe(problem);
        storage.log().warning("Background saving error: " + failure);
        diskChanged.run();
    }

    private String describe(IOException problem) {
        return "Cannot save " + file() + ": " + SafeFiles.reason(problem);
    }

    /** Starts a save as soon as the slot is free. */
    public void schedule() {
        scheduled = true;
    }

    public void cancel() {
        if (running != null) {
            slot.cancel();
            running = null;
        }
    }

    void cron() {
        long now = storage.keyspace().now();
        // The server's clock may have been put back.
        savedAt = Math.min(savedAt, now);
        if (slot.current() == null
                && (scheduled || (!heldBack && (failure == null ? isAtSavePoint(now) : mayRetry(now))))) {
            start();
        }
    }

    /** Unlike Redis it does not wait for a save point, since writes are refused meanwhile. A frozen clock does not hold it. */
    private boolean mayRetry(long now) {
        long waited = Math.max(
                now - triedAt, TimeUnit.NANOSECONDS.toMillis(storage.clock().nanos() - triedAtNanos));
        return hasSavePoints() && waited >= RETRY_MILLIS;
    }

    private boolean isAtSavePoint(long now) {
        List<String> numbers = Text.words(storage.config().setting("save").text());
        for (int i = 0; i + 1 < numbers.size(); i += 2) {
            if ((now - savedAt) / 1000 >= Long.parseLong(numbers.get(i))
                    && unsavedChanges() >= Long.parseLong(numbers.get(i + 1))) {
                storage.log().notice(numbers.get(i + 1) + " changes in " + numbers.get(i) + " seconds. Saving...");
                return true;
            }
        }
        return false;
    }

    /** Takes the present data to be those of the file. */
    void markLoaded() {
        savedChanges = effects.changes();
    }

    public long unsavedChanges() {
        return effects.changes() - savedChanges;
    }

    public @Nullable BackgroundSave running() {
        return running;
    }

    /** Returns why the last save in the background failed, or null. */
    public @Nullable String failure() {
        return failure;
    }

    /** Returns why {@link #save} failed last. */
    String lastProblem() {
        return lastProblem;
    }

    public long savedAtSeconds() {
        return savedAt / 1000;
    }

    public long count() {
        return count;
    }

    public void resetCount() {
        count = 0;
    }

    public long lastSeconds() {
        return lastSeconds;
    }
}
