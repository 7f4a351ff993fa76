package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.aof.AppendOnlyFile;
import io.github.embeddedredis.internal.commands.ServerControl;
import io.github.embeddedredis.internal.exec.Admission;
import io.github.embeddedredis.internal.exec.KeyEffects;
import io.github.embeddedredis.internal.exec.Replay;
import io.github.embeddedredis.internal.persistence.Loading;
import io.github.embeddedredis.internal.persistence.Persistence;
import io.github.embeddedredis.internal.persistence.Storage;
import io.github.embeddedredis.internal.persistence.StorageError;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/** One run's files, from its start to its end. Most servers never use the disk, so all of that is made on first use. */
final class ServerFiles {
    /** What a run does with files at its start. */
    enum Use {
        UNUSED,
        LOAD,
        TAKE_OVER
    }

    private final Durable durable;
    private final ServerControl server;
    private final Sockets sockets;
    private final Admission admission;
    private final KeyEffects effects;
    private final Cron cron;
    private final long startMillis;
    private final CountDownLatch ready = new CountDownLatch(1);
    private Use use = Use.UNUSED;
    private volatile @Nullable Persistence persistence;
    private volatile @Nullable StorageError damage;
    private volatile boolean opened;
    private @Nullable AppendOnlyFile aof;
    private List<String> lastOptions = List.of("force");

    ServerFiles(
            Durable durable,
            ServerControl server,
            Sockets sockets,
            Admission admission,
            KeyEffects effects,
            Cron cron) {
        this.durable = durable;
        this.server = server;
        this.sockets = sockets;
        this.admission = admission;
        this.effects = effects;
        this.cron = cron;
        this.startMillis = durable.time().millis();
    }

    void setUse(Use use) {
        this.use = use;
    }

    /** Takes over what an earlier run knew of how the data differ from the RDB file. */
    void follow(ServerFiles earlier) {
        Persistence old = earlier.persistence;
        effects.count(old == null ? earlier.effects.changes() : old.rdb().unsavedChanges());
        if (old != null && old.rdb().isHeldBack()) {
            persistence().rdb().setHeldBack(true);
        }
    }

    /** Counts changes that are made after this run has ended. */
    void countChanges(long changes) {
        effects.count(changes);
    }

    Persistence persistence() {
        Persistence made = persistence;
        if (made == null) {
            Storage storage = new Storage(
                    durable.config(),
                    durable.keyspace(),
                    durable.scripts(),
                    durable.entropy(),
                    admission.memory(),
                    server,
                    MonotonicClock.system(),
                    durable.heapBytes());
            made = new Persistence(storage, sockets.loop(), admission, effects, startMillis);
            cron.include(made);
            persistence = made;
        }
        return made;
    }

    @Nullable
    Persistence ifUsed() {
        return persistence;
    }

    AppendOnlyFile aof() {
        if (aof == null) {
            Replay replay = new Replay(sockets.executor(), sockets.clients(), durable.keyspace(), effects);
            aof = new AppendOnlyFile(persistence(), effects.propagation(), replay);
            persistence().setJournal(aof);
        }
        return aof;
    }

    @Nullable
    AppendOnlyFile aofIfUsed() {
        return aof;
    }

    private void makeAofIfWanted() {
        if (durable.config().setting("appendonly").isYes()) {
            aof();
        }
    }

    void configChanged(Set<String> names) {
        makeAofIfWanted();
        persistence().configChanged(names);
    }

    boolean isLoading() {
        return persistence != null && persistence.loading() != null;
    }

    /** For work from outside a client: see {@link Propagation#commit}. */
    void commit() {
        effects.propagation().commit(0);
    }

    /** Returns false if the run must end, because its files cannot be used or it was stopped meanwhile. */
    boolean open() {
        try {
            if (use != Use.UNUSED) {
                makeAofIfWanted();
                sockets.executor().atomically(() -> {
                    persistence().start(use == Use.LOAD);
                    return true;
                });
            }
            opened = true;
            ready.countDown();
        } catch (StorageError error) {
            durable.log().warning("Fatal error loading the DB: " + error.getMessage());
            damage = error;
        } catch (Loading.Stopped stopped) {
            durable.log().notice("The server was stopped while it was loading");
        } finally {
            if (!opened && use == Use.LOAD) {
                durable.keyspace().clear();
                durable.scripts().flushLibraries();
            }
        }
        return opened;
    }

    boolean isOpened() {
        return opened;
    }

    boolean isDamaged() {
        return damage != null;
    }

    /** For any thread: waits until the files are open. If they cannot be, it throws once the run has ended. */
    void awaitReady() throws InterruptedException {
        if (use == Use.UNUSED) {
            return;
        }
        ready.await();
        StorageError error = damage;
        if (!opened) {
            throw error != null ? error : new StorageError("The server stopped before it had loaded its files", null);
        }
    }

    void dataReplaced() {
        if (persistence != null) {
            persistence.dataReplaced();
        }
    }

    @Nullable
    String diskFailure() {
        return persistence == null ? null : persistence.diskFailure();
    }

    /** In the middle of a script or a load, the saving is left to the end of the run. */
    boolean prepareToStop(List<String> options) {
        if (admission.isBusy() && !options.contains("nosave")) {
            lastOptions = options.contains("save") ? List.of("force", "save") : lastOptions;
            return true;
        }
        return persistence().prepareToStop(options);
    }

    /** At the end of the run, when a failure can only be reported. */
    void save() {
        if (persistence != null) {
            durable.keyspace().tick();
            persistence.finish(lastOptions);
        }
    }

    void close() {
        if (persistence != null) {
            persistence.close();
        }
    }

    void ended() {
        ready.countDown();
    }
}
