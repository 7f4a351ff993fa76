package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.ae.FileHandler;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Transaction;
import io.github.embeddedredis.internal.client.Transport;
import io.github.embeddedredis.internal.net.Connection;
import io.github.embeddedredis.internal.resp.OutputBuffer;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.resp.RequestParser;
import io.github.embeddedredis.internal.resp.RespWriter;
import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.util.CommandError;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectableChannel;
import org.jspecify.annotations.Nullable;

/** One connection's read and write handlers: Redis's {@code readQueryFromClient} and {@code sendReplyToClient}. */
final class SocketClient implements Transport, FileHandler {
    private static final int MAX_WRITES_PER_TURN = 4;
    private static final int MAX_QUERY_BEFORE_AUTH = 1 << 20;

    private final Sockets sockets;
    private final Connection connection;
    private final InputBuffer input;
    private final OutputBuffer output;
    private final RequestParser parser = new RequestParser();
    private final Client client;
    private boolean queued;
    private boolean awaitsRoom;
    private boolean heldBack;
    private boolean woken;
    private boolean closed;

    SocketClient(Sockets sockets, Connection connection) {
        this.sockets = sockets;
        this.connection = connection;
        this.input = new InputBuffer(sockets.buffers());
        this.output = new OutputBuffer(sockets.buffers().budget(), this::queueFlush);
        this.client = sockets.clients().connect(this, new RespWriter(output));
    }

    @Override
    public void onReady(EventLoop loop, SelectableChannel channel, @Nullable Object attachment, int mask) {
        if (client.isRunning()) {
            // Its own script has re-entered the loop. The arguments are in the input, and the reply may be half
            // written.
            return;
        }
        try {
            if ((mask & EventLoop.READABLE) != 0) {
                read();
            }
            if ((mask & EventLoop.WRITABLE) != 0 && !closed) {
                write();
            }
        } catch (IOException gone) {
            lost();
        } catch (RuntimeException | OutOfMemoryError fault) {
            close();
            sockets.log().failure("Closed client " + client.id() + " after a failure", fault);
        }
    }

    @Override
    public void wake() {
        woken = true;
        queueFlush();
    }

    /** Answers with an error, and closes without running anything. */
    void refuse(String error) {
        client.reply().error(error);
        client.closeAfterReply();
        queueFlush();
    }

    /** Sends what was queued in this pass, unless the write handler is already waiting to. */
    void flush() {
        queued = false;
        if (!closed && (!awaitsRoom || woken || output.isOverflowing())) {
            onReady(sockets.loop(), connection.channel(), null, EventLoop.WRITABLE);
        }
    }

    private void read() throws IOException {
        int count = input.readFrom(connection);
        if (count < 0) {
            lost();
            return;
        }
        sockets.stats().increment(Counter.READS);
        sockets.stats().add(Counter.INPUT_BYTES, count);
        client.markActive(sockets.now());
        runRequests();
        Transaction transaction = client.transaction();
        long waiting = input.size() + (transaction == null ? 0 : transaction.bytes());
        if (waiting > 0 && waiting > (sockets.mustAuthenticate(client) ? MAX_QUERY_BEFORE_AUTH : sockets.maxQuery())) {
            drop(Counter.QUERY_LIMIT_DISCONNECTIONS, "its query buffer reached the limit");
        }
    }

    /** Runs every whole request, unless the client must first read its replies. */
    private void runRequests() {
        try {
            heldBack = false;
            while (input.size() > 0 && !client.isClosing() && !client.isBlocked() && !output.isOverflowing()) {
                heldBack = output.backlog() > IoBuffers.SIZE
                        && sockets.buffers().budget().isTight();
                if (heldBack || !runRequest()) {
                    break;
                }
            }
            if (client.isClosing()) {
                input.consume(input.size());
            }
        } finally {
            if (input.settle()) {
                parser.release();
            }
        }
        queueFlush();
    }

    /** Returns false if the next request is not whole, or a fault holds it back. */
    private boolean runRequest() {
        if (sockets.interceptor().isHung()) {
            return false;
        }
        int size;
        try {
            size = parser.parse(
                    input.array(),
                    input.start(),
                    input.end(),
                    sockets.maxBulkLength(),
                    !sockets.mustAuthenticate(client));
        } catch (CommandError protocolError) {
            sockets.log().verbose(protocolError.reply() + " from client " + client.id());
            sockets.executor().replyError(client, protocolError.reply());
            client.closeAfterReply();
            return false;
        }
        if (size == RequestParser.INCOMPLETE) {
            return false;
        }
        Request request = parser.request();
        if (request.count() > 0 && !sockets.interceptor().passes(client, request, sockets.now())) {
            return false;
        }
        input.consume(size);
        if (request.count() == 0) {
            client.finishCommand();
            return true;
        }
        if (request.get(0).is("post") || request.get(0).is("host:")) {
            // A web page can make a browser send this, with commands in the body.
            sockets.log().warning("Closed client " + client.id() + ", which sent an HTTP request");
            close();
            return false;
        }
        sockets.executor().submit(client, request);
        return true;
    }

    private void queueFlush() {
        if (!queued && (woken || hasUnsent() || client.isClosing() || output.isOverflowing())) {
            queued = true;
            sockets.queueFlush(this);
        }
    }

    private boolean hasUnsent() {
        return !output.isEmpty() || connection.hasUnsent();
    }

    private void write() throws IOException {
        if (output.isOverflowing()) {
            drop(Counter.OUTPUT_LIMIT_DISCONNECTIONS, "its unsent replies took too much of the heap");
            return;
        }
        if (sockets.interceptor().isHung()) {
            awaitRoom(false);
            return;
        }
        connection.flush();
        boolean full = false;
        for (int turn = 0; turn < MAX_WRITES_PER_TURN && !full && !output.isEmpty(); turn++) {
            ByteBuffer transfer = sockets.buffers().transfer();
            output.peek(transfer);
            int count = connection.write(transfer.flip());
            full = transfer.hasRemaining();
            output.consume(count);
            sockets.stats().increment(Counter.WRITES);
            sockets.stats().add(Counter.OUTPUT_BYTES, count);
            client.markActive(sockets.now());
        }
        if (!hasUnsent() && client.isClosing()) {
            close();
            return;
        }
        awaitRoom(connection.isEstablished() ? hasUnsent() : connection.hasUnsent());
        // What a client sent behind a blocking command runs once that has been answered.
        boolean resume = heldBack || (woken && input.size() > 0);
        woken = false;
        if (resume) {
            runRequests();
        }
    }

    private void awaitRoom(boolean wanted) throws IOException {
        if (wanted && !awaitsRoom) {
            sockets.loop().createFileEvent(connection.channel(), EventLoop.WRITABLE, this, null);
        } else if (!wanted && awaitsRoom) {
            sockets.loop().deleteFileEvent(connection.channel(), EventLoop.WRITABLE);
        }
        awaitsRoom = wanted;
    }

    /** The peer has gone. Redis would have run all that it sent, so what was held back runs now, unanswered. */
    private void lost() {
        try {
            while (heldBack) {
                output.clear();
                runRequests();
            }
        } finally {
            close();
        }
    }

    private void drop(Counter reason, String explanation) {
        close();
        sockets.stats().increment(reason);
        sockets.log().warning("Closed client " + client.id() + " at " + remoteAddress() + ": " + explanation);
    }

    @Override
    public void close() {
        if (closed) {
            return;
        }
        closed = true;
        client.closeAfterReply();
        output.clear();
        sockets.loop().deleteFileEvent(connection.channel(), EventLoop.READABLE | EventLoop.WRITABLE);
        connection.close();
        sockets.clients().remove(client);
        sockets.executor().release(client);
        sockets.interceptor().release(client);
        if (sockets.log().isVerbose()) {
            sockets.log().verbose("Client " + client.id() + " at " + remoteAddress() + " has gone");
        }
    }

    @Override
    public void trim() {
        output.trim();
        parser.release();
    }

    @Override
    public String remoteAddress() {
        return connection.remoteAddress();
    }

    @Override
    public String localAddress() {
        return connection.localAddress();
    }

    @Override
    public boolean isUnixSocket() {
        return connection.isUnix();
    }

    @Override
    public boolean isLocal() {
        return connection.isLocal();
    }

    @Override
    public Buffers buffers() {
        return new Buffers(
                input.size(),
                input.free(),
                output.tailCapacity(),
                output.size() - output.backlog(),
                output.chunkCount(),
                output.backlog(),
                awaitsRoom);
    }
}
