package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.blocking.ClientPause;
import io.github.embeddedredis.internal.cluster.ClusterNode;
import io.github.embeddedredis.internal.cluster.Layout;
import io.github.embeddedredis.internal.cluster.Member;
import io.github.embeddedredis.internal.cluster.Router;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.replication.History;
import io.github.embeddedredis.internal.replication.MasterLink;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/**
 * One node's part in a failover. There is no election: the master holds its writes and names its place in the stream, and
 * the replica that has reached it changes the layout. The two speak through tasks, so that no running loop waits for another.
 */
final class Handover {
    // Redis gives a manual failover as long.
    private static final long FAILOVER_NANOS = 5_000_000_000L;
    private static final long LAST_BYTES_NANOS = 1_000_000_000L;
    private static final long REJOIN_NANOS = 2_000_000_000L;

    private static final long POLL_NANOS = 200_000;

    /** A place in a master's stream of changes. */
    private record Place(String stream, String previousStream, long offset) {}

    /** How far a replica is: its offset in that stream, or -1, and whether more is to be expected. */
    private record Progress(long offset, boolean linked, boolean hung) {}

    private final Router router;
    private final ClusterNode node;
    private final Durable durable;
    private final Server server;
    private final Sockets sockets;
    private final ClientPause pause;
    // The master's thread reads it, and a look-up would change the map in this node's Config.
    private final Setting noFailover;
    private final MonotonicClock clock = MonotonicClock.system();

    Handover(Router router, Durable durable, Server server, Sockets sockets, ClientPause pause) {
        this.router = router;
        this.node = router.node();
        this.durable = durable;
        this.server = server;
        this.sockets = sockets;
        this.pause = pause;
        this.noFailover = durable.config().setting("cluster-replica-no-failover");
    }

    /** Makes this replica the master. Any thread may call it. The result is false if nothing has changed. */
    void takeOver(boolean force, CompletableFuture<Boolean> result) {
        Layout layout = node.cluster().layout();
        Member master = layout.master(node.in(layout).shard());
        ClusterRun running = ClusterRun.of(node.cluster(), master);
        if (force || running == null) {
            post(() -> result.complete(force && promote(master)), () -> result.complete(false));
        } else {
            Handover old = running.handover();
            old.post(() -> old.new Attempt(this, master, result).begin(), () -> result.complete(false));
        }
    }

    /** Whether a fault keeps this node from sending anything. It is for another thread than the node's. */
    boolean isHung() {
        return await(ask(server::isHung, false), false);
    }

    /** A master's wait for the replica that is to replace it. */
    private final class Attempt {
        private final Handover replica;
        private final Member master;
        private final long startedAt = clock.nanos();
        // Either the replica takes over or the master goes on writing, never both.
        private final AtomicBoolean decided = new AtomicBoolean();
        private final CompletableFuture<Boolean> result;
        private CompletableFuture<Boolean> promoted = CompletableFuture.completedFuture(false);

        Attempt(Handover replica, Member master, CompletableFuture<Boolean> result) {
            this.result = result;
            this.replica = replica;
            this.master = master;
        }

        void begin() {
            pause.holdWrites(this);
            router.countHandovers(1);
            sockets.loop().createTimeEvent(0, (loop, id, none) -> step(), null, (loop, none) -> end());
        }

        private long step() {
            if (promoted.getNow(false) || (decided.get() && promoted.isDone())) {
                return EventLoop.NO_MORE;
            }
            if ((clock.nanos() - startedAt > FAILOVER_NANOS || !replica.server.isRunning())
                    && !decided.getAndSet(true)) {
                durable.log().warning("Manual failover timed out.");
                return EventLoop.NO_MORE;
            }
            if (promoted.isDone()) {
                Place place = place();
                promoted = replica.ask(
                        () -> replica.has(place) && !decided.getAndSet(true) && replica.promote(master), false);
            }
            return 1;
        }

        private void end() {
            // The loop may be closing while the replica is at it.
            boolean done = decided.getAndSet(true) && await(promoted, false);
            // A write that names no key would not be redirected, so the role changes first.
            Objects.requireNonNull(server.cluster()).followLayout();
            router.countHandovers(-1);
            if (server.isRunning()) {
                pause.releaseWrites(this);
            }
            result.complete(done);
        }
    }

    /** Returns false if the shard has another master by now. */
    private boolean promote(Member old) {
        Layout before = node.cluster().layout();
        if (!isReplicaOf(before, old)) {
            return false;
        }
        Layout after =
                node.cluster().update(layout -> isReplicaOf(layout, old) ? layout.promote(node.in(layout)) : layout);
        // Before any of the clients that are redirected here from now on.
        Objects.requireNonNull(server.cluster()).followLayout();
        durable.log().notice("Failover: this node is the master of its shard now.");
        return after.isMaster(node.in(after));
    }

    private boolean isReplicaOf(Layout layout, Member master) {
        Member myself = node.in(layout);
        return !layout.isMaster(myself) && layout.shardOf(myself).master() == master.index();
    }

    /** For a master that is being stopped: serves on, without writes, until its replicas have all or {@code shutdown-timeout} is over. */
    void awaitReplicas() {
        if (successors().isEmpty() || !sockets.takesRequests()) {
            return;
        }
        pause.holdWrites(this);
        long startedAt = clock.nanos();
        long patience = TimeUnit.SECONDS.toNanos(
                durable.config().setting("shutdown-timeout").number());
        for (Handover replica : successors()) {
            boolean done = false;
            while (!done && sockets.takesRequests() && clock.nanos() - startedAt < patience) {
                Place place = place();
                done = await(replica.ask(() -> replica.has(place) || !replica.sockets.takesRequests(), true), true);
                if (!done) {
                    sockets.serveOnePass();
                }
            }
        }
    }

    /** For a master that has ended: promotes the replica that has the most of its stream. One that has none of it is no use. */
    void chooseSuccessor() {
        Member myself = node.in(node.cluster().layout());
        Handover best = null;
        long most = -1;
        for (Handover replica : successors()) {
            long offset = replica.finalOffset(place());
            if (offset > most) {
                best = replica;
                most = offset;
            }
        }
        Handover chosen = best;
        AtomicBoolean late = new AtomicBoolean();
        if (chosen != null) {
            await(chosen.ask(() -> !late.get() && chosen.promote(myself), false), false);
            late.set(true);
        }
    }

    private long finalOffset(Place place) {
        long startedAt = clock.nanos();
        while (true) {
            Progress unknown = new Progress(-1, false, false);
            Progress progress = await(ask(() -> progress(place), unknown), unknown);
            if (progress.offset() >= place.offset()
                    || !progress.linked()
                    || progress.hung()
                    || clock.nanos() - startedAt > LAST_BYTES_NANOS) {
                return progress.offset();
            }
            LockSupport.parkNanos(POLL_NANOS);
        }
    }

    /** For the thread that has started this node: returns when it has its running master's data, or has failed to get them. */
    void awaitRejoin() {
        long startedAt = clock.nanos();
        while (clock.nanos() - startedAt < REJOIN_NANOS && await(ask(this::isRejoining, false), false)) {
            LockSupport.parkNanos(POLL_NANOS);
        }
    }

    private boolean isRejoining() {
        Layout layout = node.cluster().layout();
        Member myself = node.in(layout);
        MasterLink link = layout.isMaster(myself) ? null : server.replication().link();
        return !layout.isMaster(myself)
                && !layout.master(myself.shard()).failed()
                && sockets.takesRequests()
                && (link == null || (!link.isUp() && link.failures() == 0));
    }

    /** Returns the replicas that may replace this node when it ends. */
    private List<Handover> successors() {
        Layout layout = node.cluster().layout();
        Member myself = node.in(layout);
        List<Handover> successors = new ArrayList<>();
        if (layout.isMaster(myself)) {
            for (Member replica : layout.replicas(myself.shard())) {
                ClusterRun running = ClusterRun.of(node.cluster(), replica);
                if (running != null && !running.handover().noFailover.isYes()) {
                    successors.add(running.handover());
                }
            }
        }
        return successors;
    }

    private Place place() {
        History history = server.replication().history();
        return new Place(history.id(), history.previousId(), history.offset());
    }

    private boolean has(Place place) {
        History history = server.replication().history();
        return history.id().equals(place.stream()) && history.offset() >= place.offset();
    }

    private Progress progress(Place place) {
        History history = server.replication().history();
        MasterLink link = server.replication().link();
        boolean related = history.id().equals(place.stream()) || history.id().equals(place.previousStream());
        return new Progress(related ? history.offset() : -1, link != null && link.isUp(), !sockets.takesRequests());
    }

    /** Puts a question to this node's loop. A node that has stopped gives the fallback. */
    private <T> CompletableFuture<T> ask(Supplier<T> question, T fallback) {
        CompletableFuture<T> answer = new CompletableFuture<>();
        post(() -> answer.complete(question.get()), () -> answer.complete(fallback));
        return answer;
    }

    /** Runs a task on this node's loop, or the other one if the node stops first or the task fails. */
    private void post(Runnable task, Runnable otherwise) {
        try {
            server.execute(() -> server.runBetweenCommands(() -> {
                boolean ran = false;
                try {
                    if (server.isRunning()) {
                        task.run();
                        ran = true;
                    }
                } finally {
                    if (!ran) {
                        otherwise.run();
                    }
                }
            }));
        } catch (RejectedExecutionException ended) {
            otherwise.run();
        }
    }

    /** A loop that is held up gives the fallback too. */
    private static <T> T await(CompletableFuture<T> answer, T fallback) {
        try {
            return answer.get(FAILOVER_NANOS, TimeUnit.NANOSECONDS);
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
            return fallback;
        } catch (ExecutionException | TimeoutException silent) {
            return fallback;
        }
    }
}
