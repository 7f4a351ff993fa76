package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.replication.MasterLink;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** The nodes of one topology. It tells their traffic from clients', and waits for replicas. Any thread but theirs may wait. */
public final class Siblings {
    /** How long a node may make no progress before it is given up. */
    static final long PATIENCE_MILLIS = 10_000;

    private static final int TRIES = 3;
    private static final long FIRST_NAP_NANOS = 50_000;
    private static final long LONGEST_NAP_NANOS = 2_000_000;

    /** A replica's vitals, with how often its link has failed and the latest reason. */
    private record Progress(Vitals vitals, long failures, String problem) {}

    private final List<Sibling> nodes;

    public Siblings(List<Instance> instances) {
        this.nodes = instances.stream().map(Sibling::of).toList();
        instances.forEach(instance -> instance.durable().additions().faults().spare(this::isSibling));
    }

    List<Sibling> nodes() {
        return nodes;
    }

    /** A replica's first requests look like any client's, and only their address tells them. */
    private boolean isSibling(Client client) {
        String address = client.transport().remoteAddress();
        return !address.isEmpty()
                && nodes.stream().anyMatch(node -> node.linkAddress().equals(address));
    }

    /** Returns the node that a replica follows, or null if it is a master or follows a stranger. */
    @Nullable
    Sibling masterOf(Sibling replica) {
        String replicaOf = replica.instance().replicaOf().text();
        return nodes.stream()
                .filter(node -> node != replica && node.isNamedBy(replicaOf))
                .findFirst()
                .orElse(null);
    }

    /** Waits until each running replica has what its master has now, and returns why those that cannot have not. */
    public List<String> catchUp() {
        if (isOnAnyLoop()) {
            return List.of("the server's own thread cannot wait for the server");
        }
        List<String> problems = new ArrayList<>();
        for (Sibling node : nodes) {
            String problem = catchUp(node);
            if (problem != null) {
                problems.add(node + " cannot catch up, since " + problem);
            }
        }
        return problems;
    }

    boolean isOnAnyLoop() {
        return nodes.stream().anyMatch(node -> node.instance().isOnLoop());
    }

    /** Returns why the replica cannot catch up, or null once it has. */
    @Nullable
    String catchUp(Sibling replica) {
        return catchUp(replica, nanos -> {
            LockSupport.parkNanos(nanos);
            return !Thread.currentThread().isInterrupted();
        });
    }

    /** On a stopping master's thread: serves on, without writes, until the replicas have all or {@code shutdown-timeout} is over. */
    void feed(Sibling master, List<Sibling> replicas) {
        MonotonicClock clock = MonotonicClock.system();
        long startedAt = clock.nanos();
        long patience = TimeUnit.SECONDS.toNanos(
                master.instance().durable().config().setting("shutdown-timeout").number());
        Sockets sockets = master.run().sockets();
        master.run().holdWrites();
        for (Sibling replica : replicas) {
            catchUp(replica, nanos -> {
                sockets.serveOnePass();
                return sockets.takesRequests() && clock.nanos() - startedAt < patience;
            });
        }
    }

    /** The nap comes between two looks, and returns whether to go on. */
    private @Nullable String catchUp(Sibling replica, LongPredicate napping) {
        MonotonicClock clock = MonotonicClock.system();
        Progress first = null;
        Vitals wanted = null;
        long offset = -1;
        long movedAt = clock.nanos();
        for (long nap = FIRST_NAP_NANOS; ; nap = Math.min(2 * nap, LONGEST_NAP_NANOS)) {
            Progress now =
                    replica.ask(false, PATIENCE_MILLIS, () -> hurry(replica)).orElse(null);
            Sibling master = masterOf(replica);
            if (master == null || !replica.instance().isRunning()) {
                return null;
            }
            Vitals ahead = master.instance().isOnLoop()
                    ? master.read()
                    : master.ask(false, PATIENCE_MILLIS, master::publish).orElse(null);
            if (now == null || ahead == null) {
                return now == null
                        ? "it does not answer"
                        : master.instance().isRunning() ? "its master does not answer" : "its master is stopped";
            }
            first = first == null ? now : first;
            // Writes that come meanwhile are not waited for.
            wanted = wanted != null && wanted.stream().equals(ahead.stream()) ? wanted : ahead;
            Vitals has = now.vitals();
            if (has.linkUp() && has.stream().equals(wanted.stream()) && has.offset() >= wanted.offset()) {
                return null;
            }
            movedAt = has.offset() == offset ? movedAt : clock.nanos();
            offset = has.offset();
            String obstacle = obstacle(has, ahead);
            if (obstacle != null) {
                return obstacle;
            } else if (now.failures() - first.failures() >= TRIES) {
                return now.problem();
            } else if (clock.nanos() - movedAt > TimeUnit.MILLISECONDS.toNanos(PATIENCE_MILLIS)) {
                return "it has made no progress for " + PATIENCE_MILLIS / 1000 + " seconds";
            } else if (!napping.test(nap)) {
                return "the wait was interrupted";
            }
        }
    }

    /** On the replica's loop. One whose master was away would otherwise sit out its delay between tries. */
    private static Progress hurry(Sibling replica) {
        MasterLink link = replica.run().get().link();
        if (link == null) {
            return new Progress(replica.publish(), 0, "");
        }
        link.hurry();
        return new Progress(replica.publish(), link.failures(), link.problem());
    }

    private static @Nullable String obstacle(Vitals replica, Vitals master) {
        if (replica.hung() || master.hung()) {
            return replica.hung() ? "it hangs" : "its master hangs";
        } else if (replica.paused() && replica.linkUp()) {
            return "it is paused";
        }
        return master.refusing() && !replica.linkUp() ? "its master refuses connections" : null;
    }
}
