package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.replication.Replication;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One master and its replicas, and the change of master.
 *
 * <p>A running master hands over on its own thread, which serves no request meanwhile: it sends the rest of its stream,
 * has the successor promoted, and follows it. So no acknowledged write is lost, not even one from inside the JVM. The lock
 * orders that against nodes that start and end, and its holder never waits without a limit.
 */
public final class ReplicaSet implements Sibling.Watcher {
    /** Hears what happens, on the thread of any node, and must not wait. */
    interface Overseer {
        void started(Sibling node);

        void ended(Sibling node);

        /** Whether a replica is to take the place of a master that has stopped. */
        boolean replacesMaster();

        /** Comes before the old master's clients are dropped, so that they find the new one. */
        void switched(Sibling from, Sibling to);

        /** Comes before a failover returns to the test, and alone may wait. */
        void letClientsLearn();
    }

    private static final long STALL_NANOS = TimeUnit.SECONDS.toNanos(5);
    // What a hanging master has not sent by then, it never will.
    private static final long HUNG_STALL_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
    private static final long ANSWER_MILLIS = 5000;
    private static final long NAP_NANOS = 100_000;

    private final Siblings siblings;
    private final IntConsumer remember;
    private final Object lock = new Object();
    private volatile Sibling master;
    private @Nullable Overseer overseer;

    /** The first node begins as the master. The consumer hears the index of each new one. */
    public ReplicaSet(Siblings siblings, IntConsumer remember) {
        this.siblings = siblings;
        this.remember = remember;
        this.master = siblings.nodes().get(0);
        siblings.nodes().forEach(node -> node.watchWith(this));
    }

    /** Must come before the first start. */
    void oversee(Overseer newOverseer) {
        overseer = newOverseer;
    }

    /** Also sees what {@code FAILOVER} or {@code REPLICAOF} has done, before the others have heard of it. */
    Sibling master() {
        Sibling known = master;
        Sibling followed = siblings.masterOf(known);
        return followed != null && followed.instance().replicaOf().text().isEmpty() ? followed : known;
    }

    public int masterIndex() {
        return siblings.nodes().indexOf(master());
    }

    List<Sibling> replicas() {
        Sibling present = master();
        return siblings.nodes().stream().filter(node -> node != present).toList();
    }

    /** Returns the replica that Sentinel would choose: by its priority, and then the one that has most. */
    Optional<Sibling> candidate() {
        return replicas().stream()
                .filter(node -> node.priority() > 0 && isFit(node))
                .min(Comparator.comparingLong(Sibling::priority).thenComparingLong(node -> -offsetOf(node)));
    }

    private static boolean isFit(Sibling node) {
        Vitals vitals = node.vitals();
        return vitals != null && vitals.masterPort() != 0 && vitals.hasStream() && !vitals.hung() && !vitals.refusing();
    }

    private static long offsetOf(Sibling node) {
        Vitals vitals = node.vitals();
        return vitals == null ? -1 : vitals.offset();
    }

    /**
     * Makes a replica the master, or throws why not. No node's own thread may call it.
     *
     * @param index the replica's, or -1 for the best
     */
    public void failOver(int index) {
        if (siblings.isOnAnyLoop()) {
            throw new IllegalStateException("The server's own thread cannot wait for the server");
        }
        siblings.catchUp();
        Sibling from = master();
        Sibling to = index < 0
                ? candidate().orElseThrow(() -> new IllegalStateException("There is no suitable replica to promote"))
                : siblings.nodes().get(index);
        if (to == from) {
            throw new IllegalArgumentException("The node is the master already");
        } else if (!isFit(to)) {
            throw new IllegalStateException("The replica is stopped, faulted, or has never had its master's data");
        }
        boolean done =
                from.ask(true, ANSWER_MILLIS, () -> handOver(from, to)).orElseGet(() -> replaceStopped(from, to));
        if (!done) {
            throw new IllegalStateException(
                    "The failover was called off, since " + from + " or " + to + " is held up or has changed its role");
        }
        if (overseer != null) {
            overseer.letClientsLearn();
        }
    }

    /** Like {@link #failOver}, without waiting. The last task runs when it is over, unless the master stops first. */
    void beginFailover(Sibling to, Runnable whenOver) {
        Sibling from = master();
        if (from.isUp()) {
            from.post(() -> {
                try {
                    handOver(from, to);
                } finally {
                    whenOver.run();
                }
            });
        } else {
            replaceStopped(from, to);
            whenOver.run();
        }
    }

    /** On the master's thread. */
    private boolean handOver(Sibling from, Sibling to) {
        boolean hung = from.read().hung();
        return from.read().masterPort() == 0 && (sendRest(from, to) || hung) && promote(from, to);
    }

    private boolean replaceStopped(Sibling from, Sibling to) {
        synchronized (lock) {
            return !from.isUp() && promote(from, to);
        }
    }

    /** On the master's thread: returns whether the replica has come to have every change. */
    private boolean sendRest(Sibling from, Sibling to) {
        MonotonicClock clock = MonotonicClock.system();
        long movedAt = clock.nanos();
        for (long offset = -1; ; LockSupport.parkNanos(NAP_NANOS)) {
            from.run().flushToReplicas();
            Vitals own = from.read();
            Vitals other = to.ask(false, ANSWER_MILLIS, to::publish).orElse(null);
            if (other == null || !other.stream().equals(own.stream())) {
                return false;
            } else if (other.offset() >= own.offset()) {
                return true;
            }
            movedAt = other.offset() == offset ? movedAt : clock.nanos();
            offset = other.offset();
            boolean stuck = own.hung() || other.hung() || other.paused() || !other.linkUp();
            if (clock.nanos() - movedAt > (stuck ? HUNG_STALL_NANOS : STALL_NANOS)) {
                return false;
            }
        }
    }

    private boolean promote(Sibling from, Sibling to) {
        synchronized (lock) {
            if (master() != from || to.ask(true, ANSWER_MILLIS, () -> lead(to)).isEmpty()) {
                return false;
            }
            switchTo(from, to);
            return true;
        }
    }

    /** On the successor's thread. */
    private boolean lead(Sibling node) {
        node.run().get().promote();
        dropClients(node);
        return true;
    }

    private void switchTo(Sibling from, Sibling to) {
        master = to;
        remember.accept(siblings.nodes().indexOf(to));
        if (overseer != null) {
            overseer.switched(from, to);
        }
        for (Sibling node : replicas()) {
            if (!node.instance().isOnLoop()) {
                node.post(() -> follow(node, true));
            } else if (node.isUp()) {
                follow(node, true);
            }
        }
    }

    /** Makes every running node take its role, whatever a client has told it since. */
    public void realign() {
        for (Sibling node : siblings.nodes()) {
            node.post(() -> {
                if (node == master()) {
                    node.run().get().promote();
                } else {
                    follow(node, false);
                }
            });
        }
    }

    /** On the node's thread. Sentinel drops the clients of each node that it gives another role or master. */
    private void follow(Sibling node, boolean switched) {
        Sibling present = master();
        if (node == present) {
            return;
        }
        Replication replication = node.run().get();
        Endpoint at = present.instance().endpoint();
        int port = portFor(node, at);
        if (switched) {
            dropClients(node);
        }
        if (!replication.follows(at.host(), port)) {
            if (replication.failover().isActive()) {
                replication.failover().abort("The server was given another role");
            }
            replication.follow(at.host(), port);
        }
    }

    private static int portFor(Sibling replica, Endpoint master) {
        boolean tls =
                replica.instance().durable().config().setting("tls-replication").isYes();
        return tls && master.tlsPort() != 0 ? master.tlsPort() : master.port();
    }

    private void dropClients(Sibling node) {
        if (overseer != null) {
            node.run().dropClients();
        }
    }

    @Override
    public void starting(Sibling node) {
        synchronized (lock) {
            Sibling present = master();
            String replicaOf = "";
            if (node != present) {
                Endpoint at = present.instance().endpoint();
                replicaOf = at.host() + " " + portFor(node, at);
            }
            node.run().startAs(replicaOf);
            if (overseer != null) {
                overseer.started(node);
            }
        }
    }

    /** A test may stop the master next, and this node must then be fit to take over. */
    @Override
    public void awaitJoined(Sibling node) {
        if (!siblings.isOnAnyLoop()) {
            siblings.catchUp(node);
        }
    }

    @Override
    public void stopping(Sibling node) {
        if (node == master() && node.run().sockets().takesRequests()) {
            siblings.feed(node, replicas());
        }
    }

    @Override
    public void ending(Sibling node) {
        if (overseer == null) {
            return;
        }
        overseer.ended(node);
        boolean leads;
        synchronized (lock) {
            leads = node == master();
        }
        Sibling to = leads && overseer.replacesMaster() ? candidate().orElse(null) : null;
        if (to != null) {
            // As with Sentinel, a replica that cannot catch up takes over with what it has.
            sendRest(node, to);
            if (promote(node, to)) {
                overseer.letClientsLearn();
            }
        }
    }

    @Override
    public void roleChanged(Sibling node) {
        // These differ only after a client's command, so the lock's holder is not waiting for this thread.
        Sibling from = master;
        Sibling to = master();
        if (from != to) {
            synchronized (lock) {
                if (master == from && master() == to) {
                    switchTo(from, to);
                }
            }
        }
    }
}
