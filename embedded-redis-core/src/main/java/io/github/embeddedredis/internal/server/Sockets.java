package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.exec.Admission;
import io.github.embeddedredis.internal.exec.Executor;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.net.Connection;
import io.github.embeddedredis.internal.resp.BufferBudget;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.util.Log;
import java.io.IOException;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** What a server's socket clients have in common, and the list of those that have replies to send. */
final class Sockets {
    private final EventLoop loop;
    private final Clients clients;
    private final Admission admission;
    private final Executor executor;
    private final Keyspace keyspace;
    private final Stats stats;
    private final Log log;
    private final IoBuffers buffers;
    private final Interceptor interceptor;
    private final OutputLimits outputLimits;
    private final ClientEviction eviction;
    private final Setting maxBulkLength;
    private final Setting maxQuery;
    private final ArrayDeque<SocketClient> toFlush = new ArrayDeque<>();
    private @Nullable ThreadedIo threads;
    private boolean halted;

    Sockets(EventLoop loop, Clients clients, Admission admission, Executor executor, Stats stats, Durable durable) {
        this.loop = loop;
        this.clients = clients;
        this.admission = admission;
        this.executor = executor;
        this.stats = stats;
        this.keyspace = durable.keyspace();
        this.log = durable.log();
        this.interceptor = new Interceptor(durable.additions());
        this.buffers = new IoBuffers(new BufferBudget(durable.heapBytes()));
        this.outputLimits = new OutputLimits(durable.config());
        this.eviction = new ClientEviction(clients, buffers.budget(), durable.config());
        this.maxBulkLength = durable.config().setting("proto-max-bulk-len");
        this.maxQuery = durable.config().setting("client-query-buffer-limit");
    }

    /** Makes a client of an accepted connection. */
    SocketClient adopt(Connection connection) {
        SocketClient client = new SocketClient(this, connection);
        try {
            loop.createFileEvent(connection.channel(), EventLoop.READABLE, client, null);
        } catch (IOException | IllegalStateException failure) {
            client.close();
            log.failure("Could not register a client", failure);
        }
        return client;
    }

    void startThreads(Config config) {
        if (config.setting("io-threads").number() > 1) {
            threads = new ThreadedIo(config, stats);
        }
    }

    /** Whether a client's read waits for {@link #readPutOff}. A busy loop has no hooks, and so reads at once. */
    boolean readsLater(SocketClient client) {
        if (threads == null || admission.isBusy()) {
            return false;
        }
        threads.readLater(client);
        return true;
    }

    void readPutOff() {
        if (threads != null) {
            threads.read();
        }
    }

    /** For a busy loop, which may have begun in the middle of the reads that were put off. */
    void readRest() {
        if (threads != null) {
            threads.serveRest();
        }
    }

    /** For a loop that has ended: runs one more pass, which waits at most a millisecond. */
    void serveOnePass() {
        loop.createTimeEvent(1, (same, id, none) -> EventLoop.NO_MORE, null, null);
        loop.processEvents(EventLoop.ALL_EVENTS | EventLoop.CALL_BEFORE_SLEEP | EventLoop.CALL_AFTER_SLEEP);
    }

    /** Closes every client, and ends the I/O threads. */
    void close() {
        for (Client client : clients.all()) {
            client.transport().close();
        }
        if (threads != null) {
            threads.close();
        }
    }

    /** From now on no request runs, so that none is answered after the last save. Replies still leave. */
    void halt() {
        halted = true;
    }

    boolean takesRequests() {
        return !halted && !interceptor.isHung();
    }

    void queueFlush(SocketClient client) {
        toFlush.add(client);
    }

    /** Writes straight to the sockets, which saves a poll for each reply. */
    void flush() {
        if (threads != null && !admission.isBusy() && !interceptor.isHung()) {
            threads.write(toFlush);
        }
        // A flush can resume a client whose script then flushes the others.
        for (int left = toFlush.size(); left > 0 && !toFlush.isEmpty(); left--) {
            toFlush.remove().flush();
        }
    }

    /** True after a flush that let a client run more commands, whose replies need another pass. */
    boolean hasQueued() {
        return !toFlush.isEmpty();
    }

    EventLoop loop() {
        return loop;
    }

    Clients clients() {
        return clients;
    }

    Executor executor() {
        return executor;
    }

    Interceptor interceptor() {
        return interceptor;
    }

    Stats stats() {
        return stats;
    }

    Log log() {
        return log;
    }

    IoBuffers buffers() {
        return buffers;
    }

    long now() {
        return keyspace.now();
    }

    boolean mustAuthenticate(Client client) {
        return admission.mustAuthenticate(client);
    }

    long maxBulkLength() {
        return maxBulkLength.number();
    }

    long maxQuery() {
        return Math.min(maxQuery.number(), InputBuffer.LIMIT);
    }

    long maxRequest() {
        return buffers.maxRequest();
    }

    OutputLimits outputLimits() {
        return outputLimits;
    }

    ClientEviction eviction() {
        return eviction;
    }
}
