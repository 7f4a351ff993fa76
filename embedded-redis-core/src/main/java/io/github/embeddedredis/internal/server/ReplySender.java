package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.client.Transport;
import io.github.embeddedredis.internal.net.Connection;
import io.github.embeddedredis.internal.resp.OutputBuffer;
import io.github.embeddedredis.internal.stats.Counter;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** One connection's unsent replies: it applies the limits of the client's class to them, and writes them out. */
final class ReplySender implements OutputBuffer.Owner {
    private static final int MAX_WRITES_PER_TURN = 4;
    // A replica gets what all clients write, and must not fall behind only for lack of turns.
    private static final int MAX_OUTFLOW_WRITES = 64;
    private static final long NEVER = Long.MIN_VALUE;

    private final Sockets sockets;
    private final SocketClient socket;
    private final OutputBuffer output;
    private long overSoftLimitSince = NEVER;
    private boolean overLimit;
    private Transport.@Nullable Outflow outflow;

    ReplySender(Sockets sockets, SocketClient socket) {
        this.sockets = sockets;
        this.socket = socket;
        this.output = new OutputBuffer(sockets.buffers().budget(), this);
    }

    OutputBuffer output() {
        return output;
    }

    Transport.@Nullable Outflow outflow() {
        return outflow;
    }

    void setOutflow(Transport.Outflow outflow) {
        this.outflow = outflow;
    }

    boolean hasUnsent() {
        return !output.isEmpty() || (outflow != null && !outflow.isEmpty());
    }

    /** Whether the client must be closed, since too much waits for it. */
    boolean isOverflowing() {
        return output.isOverflowing()
                || (outflow != null
                        && (!allows(outflow.backlog())
                                || outflow.backlog()
                                        > sockets.buffers().budget().arrayLimit()));
    }

    @Override
    public void overflowed() {
        socket.wake();
    }

    /** As in Redis, the time over the soft limit is counted in ticks of the second. */
    @Override
    public boolean allows(long backlog) {
        OutputLimits.Limit limit = sockets.outputLimits().of(socket.client().type());
        long second = sockets.now() / 1000;
        if (limit.soft() == 0 || backlog < limit.soft()) {
            overSoftLimitSince = NEVER;
        } else if (overSoftLimitSince == NEVER || overSoftLimitSince > second) {
            overSoftLimitSince = second;
        }
        overLimit |= (limit.hard() > 0 && backlog >= limit.hard())
                || (overSoftLimitSince != NEVER && second - overSoftLimitSince > limit.softSeconds());
        return !overLimit;
    }

    /** Says why the buffer is overflowing. */
    String excess() {
        return overLimit
                ? "its unsent replies reached client-output-buffer-limit"
                : "its unsent replies took too much of the heap";
    }

    /** Writes a bounded amount, and tells whether there was anything to write. */
    boolean writeTo(Connection connection) throws IOException {
        boolean any = !output.isEmpty();
        boolean full = false;
        for (int turn = 0; turn < MAX_WRITES_PER_TURN && !full && !output.isEmpty(); turn++) {
            ByteBuffer transfer = sockets.buffers().transfer();
            output.peek(transfer);
            int count = connection.write(transfer.flip());
            full = transfer.hasRemaining();
            consume(count);
        }
        for (int turn = 0;
                outflow != null && turn < MAX_OUTFLOW_WRITES && !full && output.isEmpty() && !outflow.isEmpty();
                turn++) {
            ByteBuffer transfer = sockets.buffers().transfer();
            outflow.peek(transfer);
            int count = connection.write(transfer.flip());
            full = transfer.hasRemaining();
            outflow.consume(count);
            count(count);
        }
        if (overSoftLimitSince != NEVER
                && outflow == null
                && output.backlogMemory()
                        < sockets.outputLimits().of(socket.client().type()).soft()) {
            overSoftLimitSince = NEVER;
        }
        if (!sockets.buffers().budget().isRoomy()) {
            output.trim();
        }
        return any;
    }

    /** Drops the replies that the socket has taken. */
    void consume(int bytes) {
        output.consume(bytes);
        count(bytes);
    }

    private void count(int bytes) {
        sockets.stats().increment(Counter.WRITES);
        sockets.stats().add(Counter.OUTPUT_BYTES, bytes);
    }
}
