package io.github.embeddedredis.internal.replication;

import io.github.embeddedredis.internal.aof.AppendOnlyFile;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Transport;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.resp.ErrorsOnly;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.resp.RequestParser;
import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.io.IOException;
import java.util.ArrayDeque;

/**
 * The client as which a master's stream runs. Its bytes count, and are passed on, only once they have had their effect: a
 * transaction that a broken link cuts short is asked for again.
 */
final class MasterClient implements Transport {
    private static final int MOST_UNSYNCED_MARKS = 256;

    /** The stream up to the offset is on the disk once this step of the AOF is. */
    private record Mark(long step, long offset) {}

    private final Node node;
    private final Channel channel;
    private final History history;
    private final Replicas replicas;
    private final Channel.Owner link;
    private final ErrorsOnly replies = new ErrorsOnly();
    private final RequestParser parser;
    private final Client client;
    private final ArrayDeque<Mark> unsynced = new ArrayDeque<>();
    // How many of the unused bytes belong to the open transaction.
    private int queued;
    private long onDisk = -1;
    private boolean asked;
    private boolean closed;

    MasterClient(Node node, Channel channel, History history, Replicas replicas, Channel.Owner link) {
        this.node = node;
        this.channel = channel;
        this.history = history;
        this.replicas = replicas;
        this.link = link;
        this.parser = new RequestParser(node.storage().heapBytes() / 4);
        this.client = node.clients().connectMaster(this, replies);
        client.select(node.storage().keyspace().database(history.database()));
        mark();
    }

    /** Runs the whole commands that have come. */
    void advance() throws IOException {
        long before = history.offset();
        while (!closed
                && !client.isBlocked()
                && channel.unused().length() > queued
                && node.host().takesRequests()
                && runNext()) {
            // Each call runs or queues one command.
        }
        if (closed) {
            return;
        }
        if (history.offset() != before) {
            mark();
            node.storage().memory().reconsider();
            parser.release();
        }
        if (asked) {
            acknowledge();
        }
        if (client.isClosing()) {
            close();
        }
    }

    private boolean runNext() throws IOException {
        Slice unused = channel.unused();
        int size;
        try {
            size = parser.parse(
                    unused.array(),
                    unused.offset() + queued,
                    unused.offset() + unused.length(),
                    Integer.MAX_VALUE,
                    true);
        } catch (CommandError garbled) {
            throw diverged(garbled.reply());
        }
        if (size == RequestParser.TOO_LARGE) {
            throw diverged("a command of the master's does not fit in the heap");
        }
        if (size == RequestParser.INCOMPLETE || (parser.request().count() > 0 && !run(parser.request()))) {
            return false;
        }
        queued += size;
        if (client.transaction() == null && history.hasBacklog()) {
            replicas.append(unused.sub(0, queued));
            history.setDatabase(client.database().index());
            channel.consume(queued);
            queued = 0;
        }
        return true;
    }

    /** Returns false if a pause holds the request. */
    private boolean run(Request request) throws IOException {
        asked |= request.count() > 1
                && request.get(0).is("replconf")
                && request.get(1).is("getack");
        // A slow command can re-enter the loop, and its arguments lie in the channel's buffer.
        channel.setLocked(true);
        try {
            node.executor().submit(client, request);
        } finally {
            channel.setLocked(false);
        }
        String error = replies.take();
        if (error != null) {
            failed(request, error);
        }
        return !client.isPaused();
    }

    private void failed(Request request, String error) throws IOException {
        CommandSpec command = client.lastCommand();
        node.stats().increment(Counter.UNEXPECTED_ERROR_REPLIES);
        node.log()
                .warning("== CRITICAL == This replica is sending an error to its master: '"
                        + Text.fromWire(Text.cut(error, 4096)) + "' after processing the command '"
                        + (command == null ? "<unknown>" : command.name()) + "'");
        String behavior = node.setting("propagation-error-behavior").text();
        if (behavior.equals("panic")
                || (behavior.equals("panic-on-replicas")
                        && node.setting("replica-read-only").isYes())) {
            node.log().warning("The server stops, as propagation-error-behavior asks");
            node.host().shutDown();
        } else if (error.startsWith("OOM")) {
            throw diverged("'" + Text.fromWire(Text.quoted(request.get(0), 64)) + "' did not fit in the heap");
        }
    }

    /** To go on from here would meet the same fault again, or hide it. */
    private IOException diverged(String reason) {
        replicas.diverged();
        return new IOException(reason);
    }

    private void mark() {
        if (unsynced.size() == MOST_UNSYNCED_MARKS) {
            unsynced.removeLast();
        }
        unsynced.add(new Mark(node.effects().propagation().steps(), history.offset()));
    }

    /** Tells the master at once when more of its stream is on the disk, since a {@code WAITAOF} may wait for that. */
    void followDisk() {
        if (catchUpWithDisk()) {
            acknowledge();
        }
    }

    private boolean catchUpWithDisk() {
        AppendOnlyFile aof = node.host().aofIfUsed();
        long before = onDisk;
        while (aof != null
                && aof.isEnabled()
                && !unsynced.isEmpty()
                && aof.appender().isOnDisk(unsynced.getFirst().step())) {
            onDisk = unsynced.removeFirst().offset();
        }
        return onDisk != before;
    }

    void acknowledge() {
        asked = false;
        catchUpWithDisk();
        // A master that does not read has no use for more of them.
        if (channel.hasUnsent()) {
            return;
        }
        String offset = Long.toString(history.offset());
        if (onDisk < 0) {
            channel.send("REPLCONF", "ACK", offset);
        } else {
            channel.send("REPLCONF", "ACK", offset, "FACK", Long.toString(onDisk));
        }
    }

    boolean isPaused() {
        return client.isBlocked();
    }

    /** Forgets it, with its open transaction. */
    void release() {
        closed = true;
        client.closeAfterReply();
        node.clients().remove(client);
        node.executor().release(client);
    }

    @Override
    public void close() {
        if (!closed) {
            link.broken("the connection was closed on request");
        }
    }

    @Override
    public String remoteAddress() {
        return channel.connection().remoteAddress();
    }

    @Override
    public String localAddress() {
        return channel.connection().localAddress();
    }

    @Override
    public boolean isLocal() {
        return channel.connection().isLocal();
    }

    @Override
    public Buffers buffers() {
        return new Buffers(channel.unused().length(), 0, 0, 0, 0, 0, 0, 0, false);
    }
}
