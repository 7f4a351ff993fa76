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
    /** About what a connection takes on the heap without any buffer. */
    static final int IDLE_BYTES = 1400;

    private static final int MAX_READS_PER_TURN = 64;
    private static final int MAX_QUERY_BEFORE_AUTH = 1 << 20;
    private static final String NO_ROOM = "OOM the request does not fit in the heap";

    private final Sockets sockets;
    private final Connection connection;
    private final InputBuffer input;
    private final ReplySender sender;
    private final OutputBuffer output;
    private final RequestParser parser;
    private final Client client;
    private final ReplyGate gate;
    // The heap that its input takes, and that its commands have left behind. Both are in the budget.
    private long inputMemory;
    private long heldMemory;
    private @Nullable IoJob job;
    private boolean queued;
    private boolean awaitsRoom;
    private boolean heldBack;
    private boolean woken;
    private boolean offeredBefore;
    private boolean closed;

    SocketClient(Sockets sockets, Connection connection) {
        this.sockets = sockets;
        this.connection = connection;
        this.input = new InputBuffer(sockets.buffers());
        this.parser = new RequestParser(sockets.maxRequest());
        this.sender = new ReplySender(sockets, this);
        this.output = sender.output();
        this.client = sockets.clients().connect(this, new RespWriter(output));
        this.gate = new ReplyGate(sockets.executor(), client, output);
    }

    Client client() {
        return client;
    }

    @Override
    public void onReady(EventLoop loop, SelectableChannel channel, @Nullable Object attachment, int mask) {
        boolean putOff = (mask & EventLoop.READABLE) != 0 && sockets.readsLater(this);
        serve(putOff ? mask & ~EventLoop.READABLE : mask);
    }

    void readNow() {
        serve(EventLoop.READABLE);
    }

    /** Returns its next read for an I/O thread, or null if it has none. */
    @Nullable
    IoJob readJob() {
        if (closed || job().hasRead()) {
            return null;
        }
        boolean parses = input.size() == 0 && !parser.isSkipping() && !sockets.mustAuthenticate(client);
        job().prepareRead(parses ? sockets.maxBulkLength() : 0);
        return job;
    }

    /** Likewise for a write, if nothing stands in the way of its replies. */
    @Nullable
    IoJob writeJob() {
        if (closed
                || awaitsRoom
                || output.isEmpty()
                || sender.isOverflowing()
                || client.isRunning()
                || !gate.isOpen()) {
            return null;
        }
        job().prepareWrite();
        return job;
    }

    /** Books an I/O thread's write, and returns false if it failed. */
    boolean written(IoJob done) {
        try {
            sender.consume(done.take());
            client.markActive(sockets.now());
            gate.sent();
            return true;
        } catch (IOException | IllegalStateException gone) {
            return false;
        }
    }

    private IoJob job() {
        if (job == null) {
            job = new IoJob(this, connection, parser, output);
        }
        return job;
    }

    private void serve(int mask) {
        if (client.isRunning()) {
            // Its own script has re-entered the loop, so its input is in use and its reply may be half written.
            return;
        }
        try {
            if ((mask & EventLoop.READABLE) != 0) {
                for (int turn = 0; turn < MAX_READS_PER_TURN && read(); turn++) {
                    sockets.eviction().enforce();
                }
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

    @Override
    public void send(Outflow outflow) {
        sender.setOutflow(outflow);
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
        if (!closed && (!awaitsRoom || woken)) {
            serve(EventLoop.WRITABLE);
        }
    }

    /** Reads once. Returns true if that was only a piece of one long request, and more of it may be waiting. */
    private boolean read() throws IOException {
        if (closed) {
            return false;
        }
        ByteBuffer transfer = sockets.buffers().transfer();
        int count = job != null && job.hasRead() ? job.takeRead(transfer) : connection.read(transfer);
        if (count < 0) {
            lost();
            return false;
        }
        sockets.stats().increment(Counter.READS);
        sockets.stats().add(Counter.INPUT_BYTES, count);
        client.markActive(sockets.now());
        long growth = input.growthFor(count, parser.sizeWithLongArgument());
        if (growth > 0 && (input.size() > sockets.maxRequest() || !makeRoom(growth))) {
            giveWay();
        }
        input.append(transfer.flip(), parser.sizeWithLongArgument());
        runRequests();
        Transaction transaction = client.transaction();
        long waiting = input.size() + (transaction == null ? 0 : transaction.bytes());
        if (waiting > 0 && waiting > (sockets.mustAuthenticate(client) ? MAX_QUERY_BEFORE_AUTH : sockets.maxQuery())) {
            drop(Counter.QUERY_LIMIT_DISCONNECTIONS, "its query buffer reached the limit");
        } else if (sockets.eviction().isOverLimit(client, parser.knownSize())) {
            drop(Counter.EVICTED_CLIENTS, "its request is larger than maxmemory-clients");
        }
        return count == IoBuffers.SIZE && parser.knownSize() > IoBuffers.SIZE;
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
                input.clear();
            }
        } finally {
            if (input.settle() || parser.isBulky()) {
                parser.release();
            }
        }
        if (countInput() > 0 && !makeRoom(0)) {
            giveWay();
        }
        queueFlush();
    }

    /** Returns false if the next request is not whole, or is held back. */
    private boolean runRequest() {
        if (!sockets.takesRequests()) {
            return false;
        }
        int size;
        try {
            if (parser.isSkipping()) {
                input.consume(parser.skip(input.array(), input.start(), input.end(), sockets.maxBulkLength()));
                return !parser.isSkipping();
            }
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
        if (size == RequestParser.TOO_LARGE) {
            refuseRequest();
            return true;
        }
        if (size > sockets.maxQuery()) {
            // Its last read made it whole before the limit could be checked.
            drop(Counter.QUERY_LIMIT_DISCONNECTIONS, "its query buffer reached the limit");
            return false;
        }
        return size != RequestParser.INCOMPLETE && submit(parser.request(), size);
    }

    private boolean submit(Request request, int size) {
        if (request.count() == 0) {
            if (sender.outflow() != null) {
                sender.outflow().heard();
            }
            input.consume(size);
            client.finishCommand();
            return true;
        }
        if (!offeredBefore && !client.isReplica() && !sockets.interceptor().passes(client, request, sockets.now())) {
            return false;
        }
        if (request.get(0).is("post") || request.get(0).is("host:")) {
            // A web page can make a browser send this, with commands in the body.
            sockets.log().warning("Closed client " + client.id() + ", which sent an HTTP request");
            close();
            return false;
        }
        countInput();
        sockets.eviction().enforce();
        if (!closed) {
            gate.countRequest();
            sockets.executor().submit(client, request);
        }
        offeredBefore = client.isPaused();
        if (!offeredBefore && !closed) {
            input.consume(size);
        }
        return true;
    }

    /** Answers the unfinished request with an error. The rest of it is read and dropped, so the connection can go on. */
    private void refuseRequest() {
        input.consume(parser.beginSkipping(input.size()));
        sockets.executor().refuseUnread(client, NO_ROOM);
        sockets.log().warning("Refused a request of client " + client.id() + ", since it does not fit in the heap");
    }

    /** Gives up the heap that its requests take: the unfinished one if that is most of it, or else the connection. */
    void giveWay() {
        if (parser.isUnfinished() && input.size() >= heldMemory) {
            refuseRequest();
            input.settle();
            parser.release();
            countInput();
            wake();
            return;
        }
        sockets.stats()
                .increment(inputMemory > heldMemory ? Counter.QUERY_LIMIT_DISCONNECTIONS : Counter.EVICTED_CLIENTS);
        sockets.log()
                .warning("Closed client " + client.id() + " at " + remoteAddress() + ": it held too much of the heap");
        sockets.executor().replyError(client, "OOM this connection holds too much of the heap, and is closed");
        letGo();
        queueFlush();
    }

    /** Brings the budget up to date, and returns by how much the input has grown. */
    private long countInput() {
        long growth = input.capacity() + parser.memory() - inputMemory;
        if (growth != 0) {
            inputMemory += growth;
            sockets.buffers().budget().addRequests(growth);
        }
        return growth;
    }

    @Override
    public boolean makeRoom(long bytes) {
        return sockets.eviction().makeRoom(this, bytes);
    }

    @Override
    public void hold(long bytes) {
        heldMemory += bytes;
        sockets.buffers().budget().addRequests(bytes);
    }

    long requestMemory() {
        return inputMemory + heldMemory;
    }

    @Override
    public long memory() {
        return IDLE_BYTES + requestMemory() + output.memory();
    }

    private void queueFlush() {
        if (!queued && (woken || hasUnsent() || client.isClosing())) {
            queued = true;
            sockets.queueFlush(this);
        }
    }

    private boolean hasUnsent() {
        return sender.hasUnsent() || connection.hasUnsent();
    }

    private void write() throws IOException {
        if (sender.isOverflowing()) {
            drop(Counter.OUTPUT_LIMIT_DISCONNECTIONS, sender.excess());
            return;
        }
        if (sockets.interceptor().isHung()) {
            awaitRoom(false);
            return;
        }
        if (gate.isShut()) {
            queueFlush();
            return;
        }
        if (!gate.commit()) {
            close();
            return;
        }
        connection.flush();
        // What a client sent behind a blocking command runs once that has been answered.
        boolean resume = heldBack || (woken && input.size() > 0);
        woken = false;
        if (sender.writeTo(connection)) {
            client.markActive(sockets.now());
        }
        gate.sent();
        if (!hasUnsent() && client.isClosing()) {
            close();
            return;
        }
        awaitRoom(connection.isEstablished() ? hasUnsent() : connection.hasUnsent());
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
    void lost() {
        try {
            while (heldBack) {
                output.clear();
                runRequests();
            }
        } finally {
            close();
        }
    }

    void drop(Counter reason, String explanation) {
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
        output.close();
        sockets.loop().deleteFileEvent(connection.channel(), EventLoop.READABLE | EventLoop.WRITABLE);
        connection.close();
        sockets.clients().remove(client);
        if (sender.outflow() != null) {
            sender.outflow().closed();
        }
        letGo();
        if (sockets.log().isVerbose()) {
            sockets.log().verbose("Client " + client.id() + " at " + remoteAddress() + " has gone");
        }
    }

    /** Ends its commands, and frees all that it holds but its replies. */
    private void letGo() {
        client.closeAfterReply();
        client.dropLabels();
        sockets.executor().release(client);
        sockets.interceptor().release(client);
        input.clear();
        if (!client.isRunning()) {
            parser.reset();
        }
        countInput();
    }

    @Override
    public void trim() {
        output.trim();
        parser.release();
        countInput();
    }

    @Override
    public void checkLimits() {
        output.checkLimit();
        if (client.isReplica()) {
            wake();
        }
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
                Math.max(0, input.size() - parser.parsedSize()),
                input.free(),
                client.isRunning() ? parser.request().bytes() : parser.parsedSize(),
                output.tailCapacity(),
                output.tailPeak(),
                output.size() - output.backlog(),
                output.chunkCount(),
                output.backlogMemory(),
                awaitsRoom);
    }
}
