package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.faults.FaultRule;
import io.github.embeddedredis.internal.replication.History;
import io.github.embeddedredis.internal.replication.MasterLink;
import io.github.embeddedredis.internal.util.Text;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A server as the others in its topology see it. They reach it only through tasks, with a limit on every wait and without
 * its {@link Instance}'s lock, whose holder may be waiting for the very thread that asks.
 */
public final class Sibling {
    /** Hears of a node's runs, on that node's own thread unless it says otherwise. */
    interface Watcher {
        /** Comes before the first client is served, and before the node follows what its parameters name. */
        void starting(Sibling node);

        /** Comes on the thread that has started the node, and may wait. */
        default void awaitJoined(Sibling node) {}

        /** Comes after the order to stop, while the loop can still serve. */
        default void stopping(Sibling node) {}

        /** Comes when no request runs any more, and the replicas are still connected. */
        void ending(Sibling node);

        /** It has become a master or a replica, for whatever reason. */
        void roleChanged(Sibling node);
    }

    private static final long LOOK_UP_MILLIS = 2;

    private final Instance instance;
    private final Setting priority;
    private final Setting announced;
    private @Nullable Watcher watcher;
    private volatile @Nullable ServerReplication run;
    private volatile @Nullable Vitals vitals;
    private volatile String linkAddress = "";
    private volatile String runId = "";
    private volatile long changedAt = MonotonicClock.system().nanos();

    private Sibling(Instance instance) {
        this.instance = instance;
        this.priority = instance.durable().config().setting("replica-priority");
        this.announced = instance.durable().config().setting("replica-announced");
    }

    /** Makes a server that is not started yet one of a topology. */
    static Sibling of(Instance instance) {
        Sibling sibling = new Sibling(instance);
        instance.durable().additions().sibling().set(sibling);
        return sibling;
    }

    /** Must come before the first start. */
    void watchWith(Watcher newWatcher) {
        watcher = newWatcher;
    }

    Instance instance() {
        return instance;
    }

    void starting(ServerReplication started) {
        run = started;
        runId = started.sockets().stats().runId(instance.durable().entropy()::nextId);
        changedAt = MonotonicClock.system().nanos();
        publish();
        if (watcher != null) {
            watcher.starting(this);
        }
    }

    void stopping() {
        if (watcher != null && run != null) {
            watcher.stopping(this);
        }
    }

    void ending() {
        if (run == null) {
            return;
        }
        try {
            publish();
            changedAt = MonotonicClock.system().nanos();
            vitals = null;
            if (watcher != null) {
                watcher.ending(this);
            }
        } finally {
            run = null;
        }
    }

    /** On its own thread: reads the vitals, and keeps them for those who cannot wait for the loop. */
    Vitals publish() {
        Vitals before = vitals;
        Vitals now = read();
        vitals = now;
        if (watcher != null && before != null && (before.masterPort() == 0) != (now.masterPort() == 0)) {
            watcher.roleChanged(this);
        }
        return now;
    }

    /** On its own thread. */
    Vitals read() {
        ServerReplication own = run();
        History history = own.get().history();
        MasterLink link = own.get().link();
        return new Vitals(
                history.id(),
                history.offset(),
                history.hasBacklog(),
                link == null ? 0 : link.port(),
                link != null && link.isUp(),
                link == null ? -1 : link.downSeconds(),
                own.sockets().interceptor().isHung(),
                own.pause().isOnRequest(),
                instance.durable().additions().faults().has(FaultRule.Effect.REFUSE));
    }

    /** On its own thread. */
    ServerReplication run() {
        return Objects.requireNonNull(run);
    }

    /** Returns what it said last, or null if it is stopped. */
    @Nullable
    Vitals vitals() {
        return vitals;
    }

    boolean isUp() {
        return vitals != null;
    }

    /** Returns the id of its latest run. */
    String runId() {
        return runId;
    }

    long millisSinceStartOrStop() {
        return (MonotonicClock.system().nanos() - changedAt) / 1_000_000;
    }

    long priority() {
        return Long.parseLong(priority.text());
    }

    boolean isAnnounced() {
        return announced.isYes();
    }

    /** Returns where its connection to its master comes from, or nothing. */
    String linkAddress() {
        return linkAddress;
    }

    void setLinkAddress(String address) {
        linkAddress = address;
    }

    /** Whether the parameters of a replica name this node, which need not be running. */
    boolean isNamedBy(String replicaOf) {
        if (replicaOf.isEmpty() || runId.isEmpty()) {
            return false;
        }
        Endpoint at = instance.endpoint();
        List<String> words = Text.words(replicaOf);
        int port = Integer.parseInt(words.get(1));
        return port != 0
                && (port == at.plainPort() || port == at.tlsPort())
                && (words.get(0).equals(at.host()) || words.get(0).equalsIgnoreCase("localhost"));
    }

    /** Returns once the others know that it is running, and it has taken its place among them. */
    void awaitStart() {
        if (ask(false, Siblings.PATIENCE_MILLIS, () -> true).isPresent() && watcher != null) {
            watcher.awaitJoined(this);
        }
    }

    /** Runs a task on its loop between two commands, if it is running. */
    void post(Runnable task) {
        submit(true, new CompletableFuture<>(), () -> {
            task.run();
            return true;
        });
    }

    /**
     * Runs work on its loop, and waits for it to begin. The answer is empty, and the work is never done, if the node stops
     * or is held up for too long.
     *
     * @param betweenCommands whether the work must wait for a busy script
     */
    <T> Optional<T> ask(boolean betweenCommands, long timeoutMillis, Supplier<T> work) {
        AtomicBoolean taken = new AtomicBoolean();
        CompletableFuture<Optional<T>> answer = new CompletableFuture<>();
        if (!submit(
                betweenCommands, answer, () -> taken.getAndSet(true) ? Optional.empty() : Optional.of(work.get()))) {
            return Optional.empty();
        }
        Server server = instance.started();
        long deadline = MonotonicClock.system().nanos() + TimeUnit.MILLISECONDS.toNanos(timeoutMillis);
        boolean interrupted = false;
        try {
            while (true) {
                try {
                    return answer.get(LOOK_UP_MILLIS, TimeUnit.MILLISECONDS);
                } catch (InterruptedException interrupt) {
                    interrupted = true;
                } catch (TimeoutException notYet) {
                    if ((!server.isRunning() || MonotonicClock.system().nanos() - deadline > 0)
                            && !taken.getAndSet(true)) {
                        return Optional.empty();
                    }
                } catch (ExecutionException failure) {
                    throw new IllegalStateException(String.valueOf(failure.getCause()), failure.getCause());
                }
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** Returns false if the node is stopped. */
    private <T> boolean submit(boolean betweenCommands, CompletableFuture<T> answer, Supplier<T> work) {
        if (!instance.isRunning()) {
            return false;
        }
        Server server = instance.started();
        Runnable task = () -> {
            try {
                // While a node loads its files, tasks run ahead of its start.
                if (server.isRunning() && run != null) {
                    answer.complete(work.get());
                }
            } catch (RuntimeException | Error failure) {
                instance.durable().log().failure("A task of the topology failed", failure);
                answer.completeExceptionally(failure);
            }
        };
        try {
            server.execute(betweenCommands ? () -> server.runBetweenCommands(task) : task);
        } catch (RejectedExecutionException stopped) {
            return false;
        }
        return true;
    }

    @Override
    public String toString() {
        return "the node on port " + instance.endpoint().port();
    }
}
