package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.client.Transport;
import io.github.embeddedredis.internal.exec.Executor;
import io.github.embeddedredis.internal.resp.ReplyCollector;
import io.github.embeddedredis.internal.resp.ReplyNode;
import io.github.embeddedredis.internal.resp.Request;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** The pseudo-clients of the Java API. Each calling thread is a connection of its own, so none sees another's state. */
final class LocalClients {
    private final Map<Thread, Caller> callers = new WeakHashMap<>();
    private final Clients clients;
    private final Executor executor;
    private final long replyLimit;

    LocalClients(Clients clients, Executor executor, long replyLimit) {
        this.clients = clients;
        this.executor = executor;
        this.replyLimit = replyLimit;
    }

    /** Runs a request. The reply is null if the command gives none. */
    @Nullable
    ReplyNode call(Thread thread, Request request) {
        Caller caller = callers.get(thread);
        if (caller == null || caller.client.isClosing()) {
            caller = new Caller(clients, replyLimit);
            callers.put(thread, caller);
        }
        executor.submit(caller.client, request);
        return caller.replies.take();
    }

    /** Forgets what the callers have selected. */
    void reset() {
        callers.clear();
    }

    private static final class Caller implements Transport {
        private final ReplyCollector replies;
        private final Client client;

        Caller(Clients clients, long replyLimit) {
            replies = new ReplyCollector(replyLimit);
            client = clients.createInProcess(this, replies);
        }

        @Override
        public void close() {
            client.closeAfterReply();
        }
    }
}
