package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.keyspace.KeyspaceImage;
import io.github.embeddedredis.internal.rdb.RdbError;
import io.github.embeddedredis.internal.util.ServerTime;
import io.github.embeddedredis.internal.util.Slice;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What Java code does to a running server's clock, data and clients. All of it runs on the loop. */
final class Interventions {
    private final Durable durable;
    private final Server server;
    private final Parts parts;
    private final CommandHost host;

    Interventions(Durable durable, Server server, Parts parts, CommandHost host) {
        this.durable = durable;
        this.server = server;
        this.parts = parts;
        this.host = host;
    }

    /** Moves the clock between two commands, and does at once all that its new time makes due. */
    void moveClock(Consumer<ServerTime> move, boolean hurryAlarms) {
        long before = durable.time().millis();
        move.accept(durable.time());
        durable.keyspace().tick();
        parts.interests.pause().catchUp(durable.keyspace().now() - before);
        parts.cron.catchUp();
        long jump = durable.keyspace().now() - before;
        parts.sockets.executor().serveBlocked();
        parts.timeouts.catchUp(jump);
        if (hurryAlarms && jump > 0) {
            durable.additions().alarms().skip(jump);
        }
        parts.sockets.flush();
    }

    /** Blocked clients see only the result, so one that waits on a consumer group of the image goes on waiting. */
    void replaceData(@Nullable KeyspaceImage image) {
        durable.keyspace().tick();
        parts.effects.flush(durable.keyspace().databases());
        if (image != null) {
            image.putBack();
            durable.keyspace().databases().forEach(parts.effects::refilled);
        }
        parts.files.dataReplaced();
        parts.replication.dataReplaced(image == null);
    }

    /** Returns a task that puts the data back as they are now. Listeners hear nothing of what it undoes. */
    Runnable checkpoint() {
        KeyspaceImage before = new KeyspaceImage(durable.keyspace());
        int untold = durable.additions().listeners().mark();
        return () -> {
            durable.additions().listeners().rewind(untold);
            replaceData(before);
        };
    }

    void reset(Runnable replaceData) {
        // What a fault or a pause held back was sent before the reset, and must leave nothing behind it.
        parts.interests.pause().end();
        durable.additions().faults().clear();
        parts.sockets.interceptor().update(parts.clients);
        parts.sockets.flush();
        parts.interests.pause().end();
        moveClock(
                time -> {
                    time.reset();
                    replaceData.run();
                },
                false);
        parts.localClients.reset();
        server.applyFaults();
    }

    /** Adds the keys and functions of an RDB file as one step, or returns why it changed nothing. */
    Optional<RdbError> addRdb(byte[] content, Predicate<Slice> wanted) {
        return parts.sockets.executor().atomically(() -> {
            RdbError error = new RdbFixture(durable, parts.effects, wanted).load(content, host, parts.memory.heap());
            if (error == null) {
                parts.files.dataReplaced();
                parts.replication.dataReplaced(false);
            }
            return Optional.ofNullable(error);
        });
    }

    <T> T atomically(Function<PseudoClient, T> work) {
        return parts.sockets.executor().atomically(() -> {
            try (PseudoClient client = new PseudoClient(parts.sockets, server::isStopping)) {
                return work.apply(client);
            }
        });
    }

    void disconnect(Predicate<Client> chosen) {
        parts.clients.all().stream()
                .filter(chosen)
                .forEach(client -> client.transport().close());
    }
}
