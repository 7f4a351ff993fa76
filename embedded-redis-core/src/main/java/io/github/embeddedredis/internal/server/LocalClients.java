package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.client.Transport;
import io.github.embeddedredis.internal.exec.Executor;
import io.github.embeddedredis.internal.resp.ReplyCollector;
import io.github.embeddedredis.internal.resp.ReplyNode;
import io.github.embeddedredis.internal.resp.Request;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The pseudo-clients of the Java API. Each calling thread is a connection of its own, so none sees another's state. */
final class LocalClients {
    private final Map<Thread, Caller> callers = new HashMap<>();
    private final Clients clients;
    private final Executor executor;
    private final long replyLimit;
    private int sweepAt = 16;

    LocalClients(Clients clients, Executor executor, long replyLimit) {
        this.clients = clients;
        this.executor = executor;
        this.replyLimit = replyLimit;
    }

    /** Runs a request, and completes the answer now or when the command no longer blocks. */
    void call(Thread thread, Request request, CompletableFuture<ReplyNode> answer) {
        Caller caller = callers.get(thread);
        if (caller != null && caller.client.isRunning()) {
            // The thread was interrupted while it waited for a script, which is still using its client.
            Caller standIn = new Caller();
            standIn.submit(request, answer);
            standIn.close();
            return;
        }
        if (caller == null || caller.client.isClosing()) {
            drop(thread);
            sweep();
            caller = new Caller();
            callers.put(thread, caller);
        }
        caller.submit(request, answer);
    }

    /** Ends the call that a thread is blocked in, if any, so that it takes nothing later. */
    void interrupt(Thread thread) {
        Caller caller = callers.get(thread);
        if (caller != null && caller.answer != null) {
            caller.answer.cancel(false);
            executor.unblock(caller.client, null);
        }
    }

    private void drop(Thread thread) {
        Caller caller = callers.remove(thread);
        if (caller != null) {
            caller.close();
        }
    }

    /** Forgets what the callers have selected, watched and queued. Those that are blocked go on waiting. */
    void reset() {
        dropIf(thread -> !Objects.requireNonNull(callers.get(thread)).client.isBlocked());
    }

    void close() {
        for (Caller caller : callers.values()) {
            caller.close();
        }
        callers.clear();
    }

    private void sweep() {
        if (callers.size() >= sweepAt) {
            dropIf(thread -> !thread.isAlive());
            sweepAt = 2 * callers.size() + 16;
        }
    }

    private void dropIf(Predicate<Thread> test) {
        callers.keySet().stream().filter(test).toList().forEach(this::drop);
    }

    private final class Caller implements Transport {
        private final ReplyCollector replies = new ReplyCollector(replyLimit);
        private final Client client = clients.createInProcess(this, replies);
        private @Nullable CompletableFuture<ReplyNode> answer;

        void submit(Request request, CompletableFuture<ReplyNode> result) {
            answer = result;
            executor.submit(client, request);
            wake();
        }

        @Override
        public void wake() {
            if (answer != null && !client.isBlocked()) {
                CompletableFuture<ReplyNode> waiting = answer;
                answer = null;
                ReplyNode reply = Objects.requireNonNullElse(replies.take(), ReplyNode.nil());
                String unsafe = executor.commit(client);
                if (unsafe != null) {
                    executor.replyError(client, unsafe);
                }
                waiting.complete(Objects.requireNonNullElse(replies.take(), reply));
            }
        }

        @Override
        public void close() {
            client.closeAfterReply();
            executor.release(client);
            if (answer != null) {
                answer.completeExceptionally(new NotRunning());
            }
        }
    }
}
