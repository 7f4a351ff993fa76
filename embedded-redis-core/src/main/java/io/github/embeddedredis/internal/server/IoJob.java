package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.net.Connection;
import io.github.embeddedredis.internal.net.IoThreads;
import io.github.embeddedredis.internal.resp.OutputBuffer;
import io.github.embeddedredis.internal.resp.RequestParser;
import io.github.embeddedredis.internal.util.Slice;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** One client's read or write on an I/O thread. That thread only moves and parses bytes, and the loop books the result. */
final class IoJob implements IoThreads.Job {
    private enum State {
        IDLE,
        TO_READ,
        READ,
        TO_WRITE
    }

    private final SocketClient socket;
    private final Connection connection;
    private final RequestParser parser;
    private final OutputBuffer output;
    private final Slice bytes = Slice.empty();
    private State state = State.IDLE;
    // Zero if the bytes go behind others, and so cannot be parsed yet.
    private long maxBulkLength;
    private int count;
    private @Nullable Throwable failure;

    IoJob(SocketClient socket, Connection connection, RequestParser parser, OutputBuffer output) {
        this.socket = socket;
        this.connection = connection;
        this.parser = parser;
        this.output = output;
    }

    SocketClient socket() {
        return socket;
    }

    void prepareRead(long bulkLimit) {
        state = State.TO_READ;
        maxBulkLength = bulkLimit;
    }

    void prepareWrite() {
        state = State.TO_WRITE;
        count = 0;
    }

    @Override
    public void run(IoThreads.Scratch scratch) {
        try {
            if (state == State.TO_WRITE) {
                ByteBuffer transfer = scratch.transfer();
                output.peek(transfer);
                connection.flush();
                count = connection.write(transfer.flip());
            } else if (scratch.hasRoom()) {
                state = State.READ;
                count = connection.read(scratch.transfer());
                scratch.keep(bytes);
                if (count > 0 && maxBulkLength > 0) {
                    parser.parseAhead(bytes, maxBulkLength);
                }
            }
        } catch (IOException | RuntimeException | Error problem) {
            failure = problem;
        }
    }

    /** Whether it holds bytes, or the end of the stream, which come before whatever the socket has now. */
    boolean hasRead() {
        return state == State.READ;
    }

    /** Moves what was read into a buffer, as a read of the connection would. */
    int takeRead(ByteBuffer target) throws IOException {
        int read = take();
        target.put(bytes.array(), bytes.offset(), bytes.length());
        bytes.clear();
        return read;
    }

    /** Returns how many bytes were read or written, or throws what went wrong. */
    int take() throws IOException {
        state = State.IDLE;
        Throwable problem = failure;
        failure = null;
        if (problem instanceof IOException gone) {
            throw gone;
        } else if (problem != null) {
            throw new IllegalStateException("An I/O thread failed", problem);
        }
        return count;
    }
}
