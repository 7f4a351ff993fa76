package io.github.embeddedredis.internal.replication;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.ae.FileHandler;
import io.github.embeddedredis.internal.net.Connection;
import io.github.embeddedredis.internal.propagation.CommandBuffer;
import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.util.Slice;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectableChannel;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A replica's connection to its master: the bytes that have come and not been used, and the requests that have yet to leave. */
final class Channel implements FileHandler {
    /** Hears of what happens to it. */
    interface Owner {
        void received();

        void broken(String reason);
    }

    private static final int READ_BYTES = 64 * 1024;
    private static final int LONGEST_LINE = 64 * 1024;
    private static final int READS_PER_TURN = 16;

    private final Node node;
    private final Connection connection;
    private final Owner owner;
    private final CommandBuffer output = new CommandBuffer();
    private byte[] input = new byte[2 * READ_BYTES];
    private int start;
    private int end;
    private int written;
    private int events;
    private boolean reading = true;
    private boolean locked;
    private boolean closed;
    private long heardAt;

    Channel(Node node, Connection connection, Owner owner) {
        this.node = node;
        this.connection = connection;
        this.owner = owner;
        this.heardAt = node.millis();
    }

    Connection connection() {
        return connection;
    }

    long heardAt() {
        return heardAt;
    }

    /** Returns a view of the unused bytes, which is valid until the next read. */
    Slice unused() {
        return new Slice(input, start, end - start);
    }

    void consume(int count) {
        start += count;
    }

    /** Takes the next line without its end, or returns null if it is not whole. */
    @Nullable
    String line() throws IOException {
        for (int at = start; at < end; at++) {
            if (input[at] == '\n') {
                String line =
                        new Slice(input, start, at - start - (at > start && input[at - 1] == '\r' ? 1 : 0)).toString();
                start = at + 1;
                return line;
            }
        }
        if (end - start > LONGEST_LINE) {
            throw new IOException("the master's answer is no line of Redis's protocol");
        }
        return null;
    }

    void send(String... words) {
        output.command(words.length);
        Arrays.stream(words).forEach(output::word);
        flush();
    }

    /** Sends an empty line, which only says that the sender is alive. */
    void keepAlive() {
        output.append(Slice.of("\n"));
        flush();
    }

    boolean hasUnsent() {
        return output.size() > 0;
    }

    /** While its bytes cannot be used, they are left to the master's limits instead of filling the heap. */
    void setReading(boolean wanted) {
        if (reading != wanted) {
            reading = wanted;
            heardAt = node.millis();
            flush();
        }
    }

    /** While locked it reads nothing, so that views of its bytes stay valid. */
    void setLocked(boolean locked) {
        this.locked = locked;
    }

    boolean isReading() {
        return reading;
    }

    @Override
    public void onReady(EventLoop loop, SelectableChannel channel, @Nullable Object attachment, int mask) {
        try {
            boolean more = (mask & EventLoop.READABLE) != 0 && !locked;
            for (int turn = 0; more && reading && !closed && turn < READS_PER_TURN; turn++) {
                more = read();
            }
            flush();
        } catch (IOException problem) {
            owner.broken(String.valueOf(problem.getMessage()));
        } catch (RuntimeException | OutOfMemoryError fault) {
            node.log().failure("The link to the master failed", fault);
            owner.broken(fault.toString());
        }
    }

    private boolean read() throws IOException {
        makeRoom();
        int count = connection.read(ByteBuffer.wrap(input, end, READ_BYTES));
        if (count < 0) {
            throw new EOFException("the master closed the connection");
        }
        end += count;
        heardAt = node.millis();
        node.stats().add(Counter.INPUT_BYTES, count);
        node.stats().add(Counter.REPLICATION_INPUT_BYTES, count);
        owner.received();
        return count == READ_BYTES;
    }

    private void makeRoom() throws IOException {
        int size = end - start;
        if (input.length - end >= READ_BYTES && (size > 0 || input.length == 2 * READ_BYTES)) {
            return;
        }
        long most = Math.min(node.storage().heapBytes() / 8, Integer.MAX_VALUE - 16);
        if (size + READ_BYTES > most) {
            throw new IOException("a command or transaction of the master's does not fit in the heap");
        }
        int capacity = (int) Math.min(most, 2L * Math.max(size, READ_BYTES));
        byte[] target = capacity == input.length ? input : new byte[capacity];
        System.arraycopy(input, start, target, 0, size);
        input = target;
        start = 0;
        end = size;
    }

    /** Also brings the file event up to date. */
    private void flush() {
        if (closed) {
            return;
        }
        try {
            connection.flush();
            if (hasUnsent()) {
                Slice rest = output.view(written, output.size());
                written += connection.write(ByteBuffer.wrap(rest.array(), rest.offset(), rest.length()));
            }
            if (written == output.size()) {
                written = 0;
                output.clear();
            }
            boolean full = connection.hasUnsent() || (hasUnsent() && connection.isEstablished());
            listen((reading ? EventLoop.READABLE : 0) | (full ? EventLoop.WRITABLE : 0));
        } catch (IOException | IllegalStateException problem) {
            owner.broken(String.valueOf(problem.getMessage()));
        }
    }

    private void listen(int wanted) throws IOException {
        if ((wanted & ~events) != 0) {
            node.loop().createFileEvent(connection.channel(), wanted & ~events, this, null);
        }
        if ((events & ~wanted) != 0) {
            node.loop().deleteFileEvent(connection.channel(), events & ~wanted);
        }
        events = wanted;
    }

    void close() {
        closed = true;
        node.loop().deleteFileEvent(connection.channel(), EventLoop.READABLE | EventLoop.WRITABLE);
        connection.close();
    }
}
