package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.faults.FaultRule;
import io.github.embeddedredis.internal.faults.FaultRules;
import io.github.embeddedredis.internal.replication.Replication;
import io.github.embeddedredis.internal.util.Threads;
import java.io.IOException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One run of a server, from start to stop. It owns the loop's thread, and starts and ends the {@link Parts} in order. */
final class Server implements Runnable {
    // Fits the deepest nesting that a script may reach, whatever -Xss says. Only the pages in use take memory.
    private static final long STACK_BYTES = 16L << 20;

    // A stop lets a short script, extension or fixture finish, since the data outlive it and must not be half written.
    private static final long GRACE_NANOS = 250_000_000;

    private final Durable durable;
    private final MonotonicClock clock = MonotonicClock.system();
    private final long startedAt = clock.nanos();
    private final CountDownLatch stopping = new CountDownLatch(1);
    private final Thread thread = new Thread(null, this, "embedded-redis", STACK_BYTES);
    private final CommandHost host;
    private final Parts parts;
    private volatile boolean failed;
    private volatile long stoppedAt;

    Server(Durable durable, Ports ports) throws IOException {
        this.durable = durable;
        this.host = new CommandHost(durable, this, clock);
        this.parts = new Parts(durable, ports, this, host, clock);
    }

    /** Listens, on the caller's thread so that a failure reaches it. */
    void listen() {
        boolean listening = false;
        try {
            parts.reconfigurer.start();
            parts.sockets.startThreads(durable.config());
            applyFaults();
            durable.additions().alarms().moveTo(parts.loop);
            if (parts.cluster != null) {
                parts.cluster.start();
            }
            listening = true;
        } finally {
            if (!listening) {
                release();
            }
        }
    }

    /** Hands the loop to its own thread. */
    void launch(ServerFiles.Use use) {
        parts.files.setUse(use);
        boolean started = false;
        try {
            thread.setName("embedded-redis-" + endpoint().port());
            // A server that nobody closed must not keep its host alive.
            thread.setDaemon(true);
            thread.start();
            started = true;
        } finally {
            if (!started) {
                stopping.countDown();
                release();
            }
        }
    }

    @Override
    public void run() {
        try {
            if (parts.files.open()) {
                parts.replication.start();
            } else {
                stopping.countDown();
            }
            while (isRunning()) {
                try {
                    // An interrupt from the host is no order to stop, but would end every poll at once.
                    Thread.interrupted();
                    parts.loop.run();
                } catch (OutOfMemoryError hostIsShort) {
                    durable.log().warning("The heap was exhausted during a pass of the event loop");
                }
            }
            parts.replication.beforeEnd();
            if (parts.cluster != null) {
                parts.cluster.beforeEnd();
            }
            parts.sockets.halt();
            durable.additions().alarms().moveTo(null);
            parts.files.save();
            // Whoever sees its SHUTDOWN end must find the port closed, and a listener lets go of it only in a poll.
            parts.acceptor.close();
            parts.loop.processEvents(EventLoop.TIME_EVENTS | EventLoop.DONT_WAIT);
            parts.sockets.flush();
        } catch (RuntimeException | Error fatal) {
            failed = true;
            durable.log().failure("The event loop failed, and the server has stopped", fatal);
        } finally {
            stopping.countDown();
            release();
            parts.files.ended();
        }
    }

    private void release() {
        try {
            parts.replication.close();
            parts.files.close();
            durable.additions().alarms().moveTo(null);
            parts.acceptor.close();
            parts.localClients.close();
            host.dropPeers();
            parts.sockets.close();
        } finally {
            parts.loop.close();
            if (parts.cluster != null) {
                parts.cluster.end();
            }
        }
    }

    void shutDown() {
        if (isRunning()) {
            stoppedAt = clock.nanos();
        }
        if (isOwnThread()) {
            parts.sockets.halt();
        }
        stopping.countDown();
        parts.loop.stop();
    }

    boolean isRunning() {
        return stopping.getCount() > 0;
    }

    /** Whether work that is still running must give up. */
    boolean isStopping() {
        return !isRunning() && (parts.busyLoop.isActive() || clock.nanos() - stoppedAt > GRACE_NANOS);
    }

    /** Holds the loop for this long, or until the server is told to stop. */
    void stall(long nanos) {
        try {
            stopping.await(nanos, TimeUnit.NANOSECONDS);
        } catch (InterruptedException cutShort) {
            Thread.currentThread().interrupt();
        }
    }

    boolean hasFailed() {
        return failed || parts.files.isDamaged();
    }

    /** Waits until the thread has ended and everything is released. An interrupt is kept for the caller. */
    void awaitEnd() {
        if (!isOwnThread()) {
            Threads.join(thread);
        }
    }

    boolean isOwnThread() {
        return Thread.currentThread() == thread;
    }

    long uptimeMillis() {
        return (clock.nanos() - startedAt) / 1_000_000;
    }

    Endpoint endpoint() {
        return parts.acceptor.endpoint();
    }

    ServerFiles files() {
        return parts.files;
    }

    @Nullable
    ClusterRun cluster() {
        return parts.cluster;
    }

    /** Runs a task on the loop. Any thread may call this. The methods below are for the loop's thread. */
    void execute(Runnable task) {
        parts.loop.execute(task);
    }

    /** Runs a task that changes data: now, or when the busy script has ended. */
    void runBetweenCommands(Runnable task) {
        parts.busyLoop.runBetweenCommands(task);
    }

    void applyFaults() {
        FaultRules faults = durable.additions().faults();
        parts.sockets.interceptor().update(parts.clients);
        parts.acceptor.setRefusing(!faults.isEmpty() && faults.has(FaultRule.Effect.REFUSE));
    }

    boolean isHung() {
        return parts.sockets.interceptor().isHung();
    }

    Replication replication() {
        return parts.replication.get();
    }

    void drain(Consumer<Boolean> then) {
        parts.replication.drain(then);
    }

    LocalClients localClients() {
        return parts.localClients;
    }

    /** Made on demand, so that a start does not load the class. */
    Interventions interventions() {
        return new Interventions(durable, this, parts, host);
    }

    Instance.Figures figures() {
        return Gauges.read(durable, parts, uptimeMillis());
    }

    /** For {@link CommandHost}, which must exist before the parts do. */
    Parts parts() {
        return parts;
    }
}
