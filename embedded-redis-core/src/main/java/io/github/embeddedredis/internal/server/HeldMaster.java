package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.resp.ReplyNode;
import io.github.embeddedredis.internal.resp.Request;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A master whose loop does nothing but one other thread's work, as a single step. Holding several makes one step across
 * nodes. A cluster lets only one thread hold its masters, so no two can wait for each other.
 */
final class HeldMaster implements AutoCloseable {
    private final Server server;
    private final Durable durable;
    // An empty one lets the loop go.
    private final BlockingQueue<Optional<Runnable>> work = new LinkedBlockingQueue<>();
    private final CompletableFuture<Optional<PseudoClient>> held = new CompletableFuture<>();
    private final CompletableFuture<Boolean> released = new CompletableFuture<>();

    private HeldMaster(Instance instance) {
        this.server = instance.started();
        this.durable = instance.durable();
    }

    /** Returns null if the node is stopped, or is ceasing to be a master. */
    static @Nullable HeldMaster hold(Instance instance) {
        HeldMaster master = new HeldMaster(instance);
        try {
            master.server.execute(() -> master.server.runBetweenCommands(master::serve));
            return master.held.get().isPresent() ? master : null;
        } catch (RejectedExecutionException | ExecutionException stopped) {
            return null;
        } catch (InterruptedException interrupt) {
            master.work.add(Optional.empty());
            Thread.currentThread().interrupt();
            throw new IllegalStateException("Interrupted while waiting for the embedded Redis", interrupt);
        }
    }

    private void serve() {
        try {
            if (server.isRunning() && run().staysMaster()) {
                server.interventions().atomically(client -> {
                    held.complete(Optional.of(client));
                    for (Optional<Runnable> task = next(); task.isPresent(); task = next()) {
                        task.get().run();
                    }
                    return true;
                });
                server.files().commit();
            }
        } finally {
            held.complete(Optional.empty());
            released.complete(true);
        }
    }

    private Optional<Runnable> next() {
        while (true) {
            try {
                return work.take();
            } catch (InterruptedException noOrderToStop) {
                // The holder always lets go.
            }
        }
    }

    /** Runs a task on the loop, and waits for it. */
    <T> T apply(Supplier<T> task) {
        try {
            return CompletableFuture.supplyAsync(task, step -> work.add(Optional.of(step)))
                    .join();
        } catch (CompletionException failure) {
            Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
            throw new IllegalStateException(cause.getMessage(), cause);
        }
    }

    ReplyNode call(Request request) {
        return apply(() -> held.join().orElseThrow().call(request));
    }

    /** Returns a task that puts the data back as they are now. */
    Runnable checkpoint() {
        Runnable undo = apply(server.interventions()::checkpoint);
        return () -> apply(() -> {
            undo.run();
            return true;
        });
    }

    Server server() {
        return server;
    }

    ClusterRun run() {
        return Objects.requireNonNull(server.cluster());
    }

    Durable durable() {
        return durable;
    }

    Database database() {
        return durable.keyspace().database(0);
    }

    @Override
    public void close() {
        work.add(Optional.empty());
        released.join();
    }
}
