package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.exec.Executor;
import io.github.embeddedredis.internal.resp.OutputBuffer;

/**
 * Stands between one connection's replies and its socket, so that none promises a write that a crash could still lose.
 * Where Redis would exit because the write cannot be kept, only this client is affected.
 */
final class ReplyGate {
    private final Executor executor;
    private final Client client;
    private final OutputBuffer output;
    // At least as many as there are replies in the output, whole or in part.
    private int replies;

    ReplyGate(Executor executor, Client client, OutputBuffer output) {
        this.executor = executor;
        this.client = client;
        this.output = output;
    }

    void countRequest() {
        replies++;
    }

    /** A push may tell of a busy script's writes, which reach the disk only when that has ended. */
    boolean isShut() {
        return executor.propagation().owesStrictSink() && executor.getsPushes(client);
    }

    /** Commits what is pending, and tells whether the replies may leave as they are. It changes none of them. */
    boolean isOpen() {
        return !isShut() && executor.propagation().commit(client.lastWrite()) == null;
    }

    /** Commits what is pending. If the client's write is not safe, an error replaces its reply, or else it must be closed. */
    boolean commit() {
        String error = executor.commit(client);
        if (error == null) {
            return true;
        }
        // Among several replies and pushes, there is no telling which are the writes'.
        if (replies > 1 || executor.getsPushes(client)) {
            return false;
        }
        if (!output.isEmpty()) {
            output.clear();
            executor.replyError(client, error);
        }
        return true;
    }

    void sent() {
        replies = output.isEmpty() ? 0 : 2;
    }
}
