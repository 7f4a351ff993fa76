package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.exec.Executor;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.resp.ReplyCollector;
import io.github.embeddedredis.internal.resp.ReplyNode;
import io.github.embeddedredis.internal.resp.Request;
import java.util.Objects;
import java.util.function.BooleanSupplier;

/** A client for Java code that is already on the loop. It is used inside {@link Executor#atomically}, where nothing blocks. */
public final class PseudoClient implements Fixture.Target, AutoCloseable {
    private final Executor executor;
    private final ReplyCollector replies;
    private final Client client;
    private final BooleanSupplier stopping;

    PseudoClient(Sockets sockets, BooleanSupplier stopping) {
        this.stopping = stopping;
        this.executor = sockets.executor();
        this.replies = new ReplyCollector(sockets.buffers().budget().clientLimit());
        this.client = sockets.clients().createInProcess(() -> {}, replies);
    }

    public void select(Database database) {
        client.select(database);
    }

    @Override
    public ReplyNode call(Request request) {
        if (stopping.getAsBoolean()) {
            executor.propagation().abandon();
            executor.replyError(client, "ERR the server is stopping");
        } else {
            executor.submit(client, request);
        }
        return Objects.requireNonNullElse(replies.take(), ReplyNode.nil());
    }

    @Override
    public boolean isInTransaction() {
        return client.transaction() != null;
    }

    @Override
    public void close() {
        executor.release(client);
    }
}
