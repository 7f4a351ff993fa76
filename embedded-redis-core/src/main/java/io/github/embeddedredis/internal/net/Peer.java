package io.github.embeddedredis.internal.net;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.util.Slice;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A connection to another server that is used while the loop waits. No step takes longer than the timeout, and a stop of
 * this server ends it. Both are a {@link SocketTimeoutException}.
 */
public final class Peer implements Closeable {
    /** The database of a connection that has selected none, or not for sure. */
    public static final long UNKNOWN_DATABASE = Long.MIN_VALUE;

    private static final int WRITE_BYTES = 64 * 1024;
    private static final int LINE_BYTES = 1024;
    private static final long GLANCE_MILLIS = 20;

    private final MonotonicClock clock;
    private final BooleanSupplier stopping;
    private final ByteBuffer input = ByteBuffer.allocate(LINE_BYTES).flip();
    private final Selector selector;
    private @Nullable SelectionKey key;
    private @Nullable SocketChannel channel;
    private long timeoutNanos;
    private long stepStart;
    private long database = UNKNOWN_DATABASE;

    Peer(MonotonicClock clock, BooleanSupplier stopping) throws IOException {
        this.clock = clock;
        this.stopping = stopping;
        this.selector = Selector.open();
    }

    public long database() {
        return database;
    }

    public void setDatabase(long database) {
        this.database = database;
    }

    public void write(Slice bytes) throws IOException {
        for (int at = 0; at < bytes.length(); ) {
            int count = Math.min(WRITE_BYTES, bytes.length() - at);
            ByteBuffer part = ByteBuffer.wrap(bytes.array(), bytes.offset() + at, count);
            at += count;
            stepStart = clock.nanos();
            while (part.hasRemaining()) {
                checkPatience();
                if (channel().write(part) == 0) {
                    await(SelectionKey.OP_WRITE);
                }
            }
        }
    }

    /** Returns the start of the next line, with one character for each byte and without the line's end. */
    public String readLine() throws IOException {
        StringBuilder line = new StringBuilder();
        stepStart = clock.nanos();
        for (int next = read(); next != '\n'; next = read()) {
            if (next != '\r' && line.length() < LINE_BYTES) {
                line.append((char) next);
            }
        }
        return line.toString();
    }

    @Override
    public void close() throws IOException {
        try (selector) {
            if (channel != null) {
                channel.close();
            }
        }
    }

    void setTimeout(long millis) {
        timeoutNanos = TimeUnit.MILLISECONDS.toNanos(millis);
    }

    /** Returns the time since the last step began. */
    long idleNanos() {
        return clock.nanos() - stepStart;
    }

    void connect(String host, int port) throws IOException {
        stepStart = clock.nanos();
        InetSocketAddress address = new InetSocketAddress(resolve(host), port);
        SocketChannel opened = SocketChannel.open();
        channel = opened;
        opened.configureBlocking(false);
        opened.setOption(StandardSocketOptions.TCP_NODELAY, true);
        key = opened.register(selector, 0);
        for (boolean connected = opened.connect(address); !connected; connected = opened.finishConnect()) {
            checkPatience();
            await(SelectionKey.OP_CONNECT);
        }
    }

    /** The JDK's lookup can be neither limited nor cancelled, so it gets a thread that nobody has to wait for. */
    private InetAddress resolve(String host) throws IOException {
        FutureTask<InetAddress> lookup = new FutureTask<>(() -> InetAddress.getByName(host));
        Thread thread = new Thread(lookup, "embedded-redis-lookup");
        thread.setDaemon(true);
        thread.start();
        while (true) {
            try {
                return lookup.get(GLANCE_MILLIS, TimeUnit.MILLISECONDS);
            } catch (ExecutionException unknown) {
                throw new IOException(unknown.getCause());
            } catch (TimeoutException | InterruptedException notYet) {
                checkPatience();
            }
        }
    }

    private int read() throws IOException {
        while (!input.hasRemaining()) {
            checkPatience();
            int count = channel().read(input.clear());
            input.flip();
            if (count < 0) {
                throw new EOFException();
            } else if (count == 0) {
                await(SelectionKey.OP_READ);
            }
        }
        return input.get() & 0xFF;
    }

    private void await(int operation) throws IOException {
        Objects.requireNonNull(key).interestOps(operation);
        long leftMillis = TimeUnit.NANOSECONDS.toMillis(timeoutNanos - idleNanos());
        selector.select(Math.max(1, Math.min(leftMillis, GLANCE_MILLIS)));
        selector.selectedKeys().clear();
    }

    private void checkPatience() throws SocketTimeoutException {
        // An interrupt from the host is no order to stop, but would end every poll at once.
        Thread.interrupted();
        if (idleNanos() > timeoutNanos || stopping.getAsBoolean()) {
            throw new SocketTimeoutException();
        }
    }

    private SocketChannel channel() {
        return Objects.requireNonNull(channel);
    }
}
