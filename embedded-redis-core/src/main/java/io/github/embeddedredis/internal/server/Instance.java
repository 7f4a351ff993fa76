package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.persistence.Persistence;
import io.github.embeddedredis.internal.persistence.StorageError;
import io.github.embeddedredis.internal.resp.ReplyNode;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.ServerTime;
import io.github.embeddedredis.internal.util.Text;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A server as other threads see it: it starts and stops runs, and carries requests to the loop and answers back. */
public final class Instance {
    /** What the loop says of itself. */
    public record Figures(
            int clients,
            long maxclients,
            int hz,
            long keys,
            long usedMemory,
            long commands,
            long expiredKeys,
            long evictedKeys,
            long loopCycles,
            long loopNanos,
            long uptimeMillis,
            boolean acceptsConnections,
            @Nullable String diskFailure) {
        public Figures withoutKeys() {
            return new Figures(
                    clients,
                    maxclients,
                    hz,
                    0,
                    usedMemory,
                    commands,
                    0,
                    0,
                    loopCycles,
                    loopNanos,
                    uptimeMillis,
                    acceptsConnections,
                    diskFailure);
        }

        public Figures plus(Figures other) {
            return new Figures(
                    clients + other.clients,
                    maxclients + other.maxclients,
                    Math.max(hz, other.hz),
                    keys + other.keys,
                    usedMemory + other.usedMemory,
                    commands + other.commands,
                    expiredKeys + other.expiredKeys,
                    evictedKeys + other.evictedKeys,
                    loopCycles + other.loopCycles,
                    loopNanos + other.loopNanos,
                    Math.max(uptimeMillis, other.uptimeMillis),
                    acceptsConnections && other.acceptsConnections,
                    diskFailure != null ? diskFailure : other.diskFailure);
        }
    }

    private final Durable durable;
    private final Setting password;
    private final Setting replicaOf;
    private final Ports ports;

    // The latest run, which may have ended.
    private volatile @Nullable Server server;
    private volatile boolean closed;
    private boolean loadsAlways;
    private boolean loaded;
    private volatile @Nullable Server reported;

    public Instance(Durable durable, Ports ports) {
        this.durable = durable;
        this.password = durable.config().setting("requirepass");
        this.replicaOf = durable.config().setting("replicaof");
        this.ports = ports;
    }

    // The loop's own thread never takes this object's lock: whoever holds it may be waiting for that thread to end.
    public void start() throws IOException {
        if (!isOnLoop()) {
            startOffLoop();
        } else if (!isRunning()) {
            throw new IllegalStateException("The server's own thread cannot start the server");
        }
    }

    private synchronized void startOffLoop() throws IOException {
        checkOpen();
        if (!isRunning()) {
            stop();
            // Files are loaded once. After that the data in memory are the newer ones.
            Server last = server;
            loaded |= last != null && last.files().isOpened();
            boolean usesFiles = loadsAlways
                    || durable.config().namesFiles()
                    || (last != null && last.files().ifUsed() != null);
            Server next = new Server(durable, ports);
            if (loaded && last != null) {
                next.files().follow(last.files());
            }
            next.listen();
            // An extension's timer may ask for the server as soon as the loop runs.
            server = next;
            next.launch(
                    !usesFiles ? ServerFiles.Use.UNUSED : loaded ? ServerFiles.Use.TAKE_OVER : ServerFiles.Use.LOAD);
            Preload.await();
        }
    }

    /** Makes it load the working directory's files even if no parameter names them, as {@code redis-server} does. */
    public synchronized void loadAlways() {
        loadsAlways = true;
    }

    /** Waits until the latest start has loaded its files, and throws a {@link StorageError} if it could not. */
    public void awaitReady() {
        try {
            started().files().awaitReady();
            Sibling sibling = durable.additions().sibling().get();
            if (sibling != null && !isOnLoop()) {
                sibling.awaitStart();
            }
            ClusterRun cluster = started().cluster();
            if (cluster != null && !isOnLoop()) {
                cluster.handover().awaitRejoin();
            }
        } catch (InterruptedException interrupt) {
            stop();
            throw unchecked(interrupt);
        }
    }

    /** Throws a {@link StorageError}, once, if the latest stop could not save the data. */
    public void checkSaved() {
        Server last = server;
        Persistence persistence = last == null || last == reported || last.isRunning()
                ? null
                : last.files().ifUsed();
        if (persistence != null && persistence.stopFailure() != null) {
            reported = last;
            throw new StorageError(persistence.stopFailure(), null);
        }
    }

    /** Saves as {@code SHUTDOWN} does with these options, and returns false if the server must go on. */
    public boolean tryShutDown(List<String> options) {
        try {
            return started().files().ifUsed() == null
                    || resultOf(this.<Boolean>begin((running, result) -> {
                        Consumer<Boolean> stop = goOn -> {
                            boolean stops = goOn && running.files().prepareToStop(options);
                            if (stops) {
                                running.shutDown();
                            }
                            result.complete(stops || !running.isRunning());
                        };
                        if (options.contains("now")) {
                            stop.accept(true);
                        } else {
                            running.drain(stop);
                        }
                    }));
        } catch (NotRunning stopped) {
            return true;
        }
    }

    public void stop() {
        if (isOnLoop()) {
            started().shutDown();
        } else {
            stopOffLoop();
        }
    }

    private synchronized void stopOffLoop() {
        Server last = server;
        if (last != null) {
            last.shutDown();
            last.awaitEnd();
        }
    }

    /** On the loop, the running command still needs the data, so they are left to the garbage collector. */
    public void close() {
        closed = true;
        if (isOnLoop()) {
            stop();
        } else {
            closeOffLoop();
        }
    }

    void checkOpen() {
        if (closed) {
            throw new IllegalStateException("The embedded Redis is closed");
        }
    }

    private synchronized void closeOffLoop() {
        stop();
        durable.keyspace().clear();
        durable.scripts().clear();
    }

    /** Waits until the server stops, for whatever reason. */
    public void awaitStop() {
        started().awaitEnd();
    }

    public boolean isRunning() {
        Server last = server;
        return last != null && last.isRunning();
    }

    /** Whether the latest run ended by a fault, and not on request. */
    public boolean hasFailed() {
        return started().hasFailed();
    }

    public Endpoint endpoint() {
        return started().endpoint();
    }

    public String password() {
        return Text.fromWire(password.text());
    }

    public ServerTime time() {
        return durable.time();
    }

    /** Runs a command as the calling thread's pseudo-client, and waits for as long as it blocks. */
    public ReplyNode call(Request request) {
        Thread caller = Thread.currentThread();
        CompletableFuture<ReplyNode> answer =
                begin((running, result) -> running.localClients().call(caller, request, result));
        try {
            return answer.get();
        } catch (ExecutionException failure) {
            throw unchecked(failure);
        } catch (InterruptedException interrupt) {
            return abandon(caller, answer).orElseThrow(() -> unchecked(interrupt));
        }
    }

    /** Ends an interrupted thread's wait. An answer that was already on its way is returned, since it may hold a popped element. */
    private Optional<ReplyNode> abandon(Thread caller, CompletableFuture<ReplyNode> answer) {
        try {
            Server running = started();
            running.execute(() -> running.localClients().interrupt(caller));
            return Optional.of(answer.get(1, TimeUnit.SECONDS));
        } catch (CancellationException
                | RejectedExecutionException
                | ExecutionException
                | TimeoutException
                | InterruptedException none) {
            return Optional.empty();
        } finally {
            caller.interrupt();
        }
    }

    public Figures figures(Duration timeout) throws TimeoutException {
        CompletableFuture<Figures> answer = begin((running, result) -> {
            if (!running.isHung()) {
                result.complete(running.figures());
            }
        });
        try {
            return answer.get(TimeUnit.NANOSECONDS.convert(timeout), TimeUnit.NANOSECONDS);
        } catch (TimeoutException silent) {
            throw new TimeoutException("The event loop did not answer within " + timeout.toMillis() + " ms");
        } catch (InterruptedException | ExecutionException failure) {
            throw unchecked(failure);
        }
    }

    /** Stops and starts. As in Redis, the cache of scripts is lost either way, and functions count as data. */
    public void restart(boolean keepData) throws IOException {
        if (isOnLoop()) {
            throw new IllegalStateException("The server's own thread cannot restart the server");
        }
        restartOffLoop(keepData);
    }

    private synchronized void restartOffLoop(boolean keepData) throws IOException {
        forget(keepData);
        start();
    }

    /** Stops, and drops what a restart loses. */
    synchronized void forget(boolean keepData) {
        stop();
        durable.scripts().flushCache();
        if (!keepData) {
            countUnsaved(durable.keyspace().size() + durable.scripts().libraryCount());
            durable.keyspace().clear();
            durable.scripts().flushLibraries();
            durable.rewindChance();
        }
    }

    /** Lets the next run's save points know of changes that are made while the server is stopped. */
    void countUnsaved(long changes) {
        Server last = server;
        if (last != null) {
            last.files().countChanges(changes);
        }
    }

    Setting replicaOf() {
        return replicaOf;
    }

    Durable durable() {
        return durable;
    }

    boolean isOnLoop() {
        Server last = server;
        return last != null && last.isOwnThread();
    }

    void change(Consumer<Server> whileRunning, Runnable whileStopped) {
        apply(running -> {
            if (running == null) {
                whileStopped.run();
            } else {
                whileRunning.accept(running);
            }
            return true;
        });
    }

    /** Runs work between two commands on the loop. If there is none, it gets null and runs here, and no start can come between. */
    <T> T apply(Function<@Nullable Server, T> work) {
        return apply(Server::runBetweenCommands, work);
    }

    /** Runs work that touches no data, and so need not wait for a busy script. */
    void applyAtOnce(Consumer<@Nullable Server> work) {
        apply((running, task) -> task.run(), running -> {
            work.accept(running);
            return true;
        });
    }

    private <T> T apply(BiConsumer<Server, Runnable> schedule, Function<@Nullable Server, T> work) {
        while (true) {
            try {
                return resultOf(this.<T>begin((running, result) -> schedule.accept(
                        running, () -> attempt(running, result, () -> result.complete(committed(running, work))))));
            } catch (NotRunning stopped) {
                synchronized (this) {
                    if (!isRunning()) {
                        stop();
                        return work.apply(null);
                    }
                }
            }
        }
    }

    private static <T> T committed(Server running, Function<@Nullable Server, T> work) {
        T result = work.apply(running);
        running.files().commit();
        return result;
    }

    private <T> CompletableFuture<T> begin(BiConsumer<Server, CompletableFuture<T>> work) {
        Server running = server;
        if (running != null && running.isOwnThread()) {
            throw new IllegalStateException("The server's own thread cannot wait for the server");
        }
        if (running == null || !running.isRunning()) {
            throw new NotRunning();
        }
        if (Thread.currentThread().isInterrupted()) {
            throw unchecked(new InterruptedException());
        }
        CompletableFuture<T> result = new CompletableFuture<>();
        try {
            running.execute(() -> attempt(running, result, () -> work.accept(running, result)));
        } catch (RejectedExecutionException stoppedMeanwhile) {
            throw new NotRunning();
        }
        return result;
    }

    private static void attempt(Server running, CompletableFuture<?> result, Runnable work) {
        try {
            if (!running.isRunning()) {
                throw new NotRunning();
            }
            work.run();
        } catch (RuntimeException | Error failure) {
            result.completeExceptionally(failure);
        }
    }

    static <T> T resultOf(CompletableFuture<T> result) {
        try {
            return result.get();
        } catch (InterruptedException | ExecutionException failure) {
            throw unchecked(failure);
        }
    }

    private static RuntimeException unchecked(Exception failure) {
        if (failure instanceof InterruptedException) {
            Thread.currentThread().interrupt();
            return new IllegalStateException("Interrupted while waiting for the embedded Redis", failure);
        }
        if (failure.getCause() instanceof IllegalArgumentException refusal) {
            return new IllegalArgumentException(refusal.getMessage(), refusal);
        }
        Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
        return cause instanceof NotRunning ? new NotRunning() : new IllegalStateException(cause.getMessage(), cause);
    }

    Server started() {
        Server last = server;
        if (last == null) {
            throw new IllegalStateException("The embedded Redis has not been started");
        }
        return last;
    }
}
