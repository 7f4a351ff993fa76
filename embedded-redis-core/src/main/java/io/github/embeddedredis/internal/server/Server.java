package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.acl.Users;
import io.github.embeddedredis.internal.aof.AppendOnlyFile;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.commands.Families;
import io.github.embeddedredis.internal.commands.ServerControl;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.exec.AccessGuard;
import io.github.embeddedredis.internal.exec.Admission;
import io.github.embeddedredis.internal.exec.Executor;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.Interests;
import io.github.embeddedredis.internal.exec.KeyEffects;
import io.github.embeddedredis.internal.exec.MemoryAccount;
import io.github.embeddedredis.internal.exec.MemoryLimits;
import io.github.embeddedredis.internal.faults.FaultRule;
import io.github.embeddedredis.internal.faults.FaultRules;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.keyspace.KeyspaceImage;
import io.github.embeddedredis.internal.keyspace.Upkeep;
import io.github.embeddedredis.internal.net.Peers;
import io.github.embeddedredis.internal.persistence.Loading;
import io.github.embeddedredis.internal.persistence.Persistence;
import io.github.embeddedredis.internal.rdb.RdbError;
import io.github.embeddedredis.internal.replication.Replication;
import io.github.embeddedredis.internal.stats.Diagnostics;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.util.Log;
import io.github.embeddedredis.internal.util.ServerTime;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Threads;
import java.io.IOException;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One run of a server, from start to stop: it wires the parts onto an event loop, and owns that loop's thread. */
final class Server implements ServerControl, AccessGuard.Describer, Runnable {
    // Fits the deepest nesting that a script may reach, whatever -Xss says. Only the pages in use take memory.
    private static final long STACK_BYTES = 16L << 20;

    // A stop lets a short script, extension or fixture finish, since the data outlive it and must not be half written.
    private static final long GRACE_NANOS = 250_000_000;

    private final Durable durable;
    private final EventLoop loop;
    private final MonotonicClock clock = MonotonicClock.system();
    private final long startedAt = clock.nanos();
    private final CountDownLatch stopping = new CountDownLatch(1);

    private final Clients clients;
    private final Families families;
    private final Interests interests;
    private final KeyEffects effects;
    private final Upkeep upkeep;
    private final MemoryLimits memory;
    private final Sockets sockets;
    private final LocalClients localClients;
    private final Acceptor acceptor;
    private final Cron cron;
    private final BlockTimeouts timeouts;
    private final Reconfigurer reconfigurer;
    private final BusyLoop busyLoop;
    private final Thread thread = new Thread(null, this, "embedded-redis", STACK_BYTES);
    private @Nullable Peers peers;
    private volatile boolean failed;
    private volatile long stoppedAt;
    private final ServerFiles files;
    private final ServerReplication replication;
    private final @Nullable ClusterRun cluster;

    Server(Durable durable, Ports ports) throws IOException {
        this.durable = durable;
        Config config = durable.config();
        Keyspace keyspace = durable.keyspace();
        CommandTable table = durable.additions().table();
        Stats stats = new Stats(table, durable.log());
        Diagnostics diagnostics = new Diagnostics(config, stats, keyspace, durable.log(), durable.heapBytes());
        Users users = durable.users();
        users.declare(durable.log());
        MemoryAccount account = new MemoryAccount(keyspace, durable.scripts());
        memory = new MemoryLimits(keyspace, account, durable.heapBytes(), config, stats, diagnostics.latency(), clock);
        keyspace.setBudget(memory);
        Admission admission =
                new Admission(table, new AccessGuard(users, config, stats, keyspace, this), config, memory);
        clients = new Clients(keyspace, users);
        interests = new Interests(keyspace, config, durable.heapBytes());
        effects = new KeyEffects(stats, interests, durable.additions().listeners(), config);
        keyspace.observe(effects);
        upkeep = new Upkeep(keyspace, clock);
        families = new Families(config, durable.entropy(), durable.scripts(), clients, users, stats, interests, this);
        Executor executor = new Executor(
                admission,
                families,
                keyspace,
                effects,
                interests,
                durable.additions().faults(),
                diagnostics,
                stats,
                clock,
                durable.log());
        timeouts = new BlockTimeouts(interests.blocked(), executor, keyspace);

        loop = new EventLoop(1);
        sockets = new Sockets(loop, clients, admission, executor, stats, durable);
        sockets.buffers().budget().yieldTo(account);
        account.include(sockets.eviction());
        localClients =
                new LocalClients(clients, executor, sockets.buffers().budget().clientLimit());
        busyLoop = new BusyLoop(loop, admission, keyspace);
        acceptor = new Acceptor(sockets, config, users, ports);
        cron = new Cron(config, clients, interests.tracking(), keyspace, upkeep, stats, diagnostics.latency(), clock);
        files = new ServerFiles(durable, this, sockets, admission, effects, cron);
        replication = new ServerReplication(durable, this, sockets, admission, effects, interests, ports);
        cron.include(replication);
        cluster = durable.cluster() == null
                ? null
                : new ClusterRun(durable, this, sockets, admission, interests, effects);
        reconfigurer = new Reconfigurer(config, durable.log(), loop, acceptor, cron);
        new SleepHooks(sockets, interests, timeouts, keyspace, upkeep, memory, replication, stats, clock).install(loop);
    }

    /** Listens, on the caller's thread so that a failure reaches it. */
    void listen() {
        boolean listening = false;
        try {
            reconfigurer.start();
            sockets.startThreads(durable.config());
            applyFaults();
            durable.additions().alarms().moveTo(loop);
            if (cluster != null) {
                cluster.start();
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
        files.setUse(use);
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
            if (files.open()) {
                replication.start();
            } else {
                stopping.countDown();
            }
            while (isRunning()) {
                try {
                    // An interrupt from the host is no order to stop, but would end every poll at once.
                    Thread.interrupted();
                    loop.run();
                } catch (OutOfMemoryError hostIsShort) {
                    durable.log().warning("The heap was exhausted during a pass of the event loop");
                }
            }
            replication.beforeEnd();
            if (cluster != null) {
                cluster.beforeEnd();
            }
            sockets.halt();
            durable.additions().alarms().moveTo(null);
            files.save();
            // Whoever sees its SHUTDOWN end must find the port closed, and a listener lets go of it only in a poll.
            acceptor.close();
            loop.processEvents(EventLoop.TIME_EVENTS | EventLoop.DONT_WAIT);
            sockets.flush();
        } catch (RuntimeException | Error fatal) {
            failed = true;
            durable.log().failure("The event loop failed, and the server has stopped", fatal);
        } finally {
            stopping.countDown();
            release();
            files.ended();
        }
    }

    ServerFiles files() {
        return files;
    }

    @Override
    public Persistence persistence() {
        return files.persistence();
    }

    @Override
    public AppendOnlyFile aof() {
        return files.aof();
    }

    @Override
    public @Nullable AppendOnlyFile aofIfUsed() {
        return files.aofIfUsed();
    }

    @Override
    public Replication replication() {
        return replication.get();
    }

    @Nullable
    ClusterRun cluster() {
        return cluster;
    }

    void drain(Consumer<Boolean> then) {
        replication.drain(then);
    }

    private void release() {
        try {
            replication.close();
            files.close();
            durable.additions().alarms().moveTo(null);
            acceptor.close();
            localClients.close();
            if (peers != null) {
                peers.dropAll();
            }
            sockets.close();
        } finally {
            loop.close();
            if (cluster != null) {
                cluster.end();
            }
        }
    }

    boolean isRunning() {
        return stopping.getCount() > 0;
    }

    boolean hasFailed() {
        return failed || files.isDamaged();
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

    Endpoint endpoint() {
        return acceptor.endpoint();
    }

    /** Runs a task on the loop. This may be called from any thread, and the methods below only from such a task. */
    void execute(Runnable task) {
        loop.execute(task);
    }

    /** Runs a task that changes data: now, or when the busy script has ended. */
    void runBetweenCommands(Runnable task) {
        busyLoop.runBetweenCommands(task);
    }

    LocalClients localClients() {
        return localClients;
    }

    /** Moves the clock between two commands, and does at once all that its new time makes due. */
    void moveClock(Consumer<ServerTime> move, boolean hurryAlarms) {
        long before = durable.time().millis();
        move.accept(durable.time());
        durable.keyspace().tick();
        interests.pause().catchUp(durable.keyspace().now() - before);
        cron.catchUp();
        long jump = durable.keyspace().now() - before;
        sockets.executor().serveBlocked();
        timeouts.catchUp(jump);
        if (hurryAlarms && jump > 0) {
            durable.additions().alarms().skip(jump);
        }
        sockets.flush();
    }

    /** Blocked clients see only the result, so one that waits on a consumer group of the image goes on waiting. */
    void replaceData(@Nullable KeyspaceImage image) {
        durable.keyspace().tick();
        effects.flush(durable.keyspace().databases());
        if (image != null) {
            image.putBack();
            durable.keyspace().databases().forEach(effects::refilled);
        }
        files.dataReplaced();
        replication.dataReplaced(image == null);
    }

    void reset(Runnable replaceData) {
        // What a fault or a pause held back was sent before the reset, and must leave nothing behind it.
        interests.pause().end();
        durable.additions().faults().clear();
        sockets.interceptor().update(clients);
        sockets.flush();
        interests.pause().end();
        moveClock(
                time -> {
                    time.reset();
                    replaceData.run();
                },
                false);
        localClients.reset();
        applyFaults();
    }

    void applyFaults() {
        FaultRules faults = durable.additions().faults();
        sockets.interceptor().update(clients);
        acceptor.setRefusing(!faults.isEmpty() && faults.has(FaultRule.Effect.REFUSE));
    }

    boolean isHung() {
        return sockets.interceptor().isHung();
    }

    Clients clients() {
        return clients;
    }

    /** Adds the keys and functions of an RDB file as one step, or returns why it changed nothing. */
    Optional<RdbError> addRdb(byte[] content, Predicate<Slice> wanted) {
        return sockets.executor().atomically(() -> {
            RdbError error = new RdbFixture(durable, effects, wanted).load(content, this, memory.heap());
            if (error == null) {
                files.dataReplaced();
                replication.dataReplaced(false);
            }
            return Optional.ofNullable(error);
        });
    }

    <T> T atomically(Function<PseudoClient, T> work) {
        return sockets.executor().atomically(() -> {
            try (PseudoClient client = new PseudoClient(sockets, this::isStopping)) {
                return work.apply(client);
            }
        });
    }

    Instance.Figures figures() {
        return Gauges.read(this, durable, sockets, memory.account().used(), !acceptor.isRefusing());
    }

    @Override
    public void shutDown() {
        if (isRunning()) {
            stoppedAt = clock.nanos();
        }
        if (isOwnThread()) {
            sockets.halt();
        }
        stopping.countDown();
        loop.stop();
    }

    @Override
    public CommandTable table() {
        return durable.additions().table();
    }

    @Override
    public Peers peers() {
        if (peers == null) {
            peers = new Peers(loop, clock, this::isStopping);
        }
        return peers;
    }

    @Override
    public @Nullable Handler addedHandler(CommandSpec command) {
        return durable.additions().handlers().get(command);
    }

    @Override
    public String describe(Client client) {
        return families.describe(client, durable.keyspace().now());
    }

    @Override
    public boolean isStopping() {
        return !isRunning() && (busyLoop.isActive() || clock.nanos() - stoppedAt > GRACE_NANOS);
    }

    @Override
    public void serveWhileBusy(String refusal) {
        busyLoop.pass(files.isLoading() ? Loading.REFUSAL : refusal);
        if (isRunning()) {
            sockets.readRest();
            sockets.flush();
        }
        busyLoop.returnToScript();
    }

    @Override
    public void endBusy() {
        busyLoop.end();
    }

    @Override
    public void stall(long nanos) {
        try {
            stopping.await(nanos, TimeUnit.NANOSECONDS);
        } catch (InterruptedException cutShort) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void changed(Set<String> names) {
        reconfigurer.changed(names);
        files.configChanged(names);
        durable.users().followRequirepass();
        memory.reconsider();
        applyFaults();
        if (cluster != null) {
            cluster.announce();
        }
    }

    @Override
    public void setActiveExpiry(boolean enabled) {
        upkeep.setExpiryPaused(!enabled);
    }

    @Override
    public void setCronPaused(boolean paused) {
        cron.setPaused(paused);
    }

    @Override
    public void setBufferTrimming(boolean enabled) {
        cron.setTrimming(enabled);
    }

    @Override
    public int hz() {
        return cron.hz();
    }

    @Override
    public long uptimeMillis() {
        return (clock.nanos() - startedAt) / 1_000_000;
    }

    @Override
    public long timeMicros() {
        return durable.time().micros();
    }

    @Override
    public String multiplexerName() {
        return loop.multiplexerName();
    }

    @Override
    public Log log() {
        return durable.log();
    }
}
