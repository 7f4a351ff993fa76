package io.github.embeddedredis.internal.net;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.ae.FileHandler;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SocketChannel;
import java.util.Objects;
import java.util.concurrent.RejectedExecutionException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Opens one connection to another server without holding the loop. */
public final class Dialer implements FileHandler {
    /** Hears the result on the loop, unless the attempt is cancelled. */
    public interface Caller {
        void connected(Connection connection);

        void broken(String reason);
    }

    private static final Pattern LITERAL =
            Pattern.compile("(\\d{1,2}|1\\d\\d|2[0-4]\\d|25[0-5])(\\.(\\d{1,2}|1\\d\\d|2[0-4]\\d|25[0-5])){3}|::1");

    private final EventLoop loop;
    private final String source;
    private final @Nullable Tls tls;
    private final Caller caller;
    private @Nullable SocketChannel channel;
    private boolean over;

    /** The source is the address to connect from, or empty for any. */
    public Dialer(EventLoop loop, String source, @Nullable Tls tls, Caller caller) {
        this.source = source;
        this.loop = loop;
        this.tls = tls;
        this.caller = caller;
    }

    /** The JDK's lookup of a name can be neither limited nor cancelled, so it gets a thread that nobody has to wait for. */
    public void dial(String host, int port) {
        if (LITERAL.matcher(host).matches()) {
            connect(new InetSocketAddress(host, port));
            return;
        }
        Thread thread = new Thread(() -> lookUp(host, port), "embedded-redis-lookup");
        thread.setDaemon(true);
        thread.start();
    }

    private void lookUp(String host, int port) {
        InetSocketAddress address = new InetSocketAddress(host, port);
        try {
            loop.execute(() -> connect(address));
        } catch (RejectedExecutionException stopped) {
            // Nobody is left to tell.
        }
    }

    private void connect(InetSocketAddress address) {
        if (over) {
            return;
        }
        try {
            if (address.isUnresolved()) {
                throw new IOException("the host's name is unknown");
            }
            SocketChannel opened = SocketChannel.open();
            channel = opened;
            if (!source.isEmpty()) {
                opened.bind(new InetSocketAddress(source, 0));
            }
            opened.configureBlocking(false);
            if (opened.connect(address)) {
                finish(opened);
            } else {
                loop.createFileEvent(opened, EventLoop.WRITABLE, this, null);
            }
        } catch (IOException | IllegalStateException | IllegalArgumentException problem) {
            fail(problem);
        }
    }

    @Override
    public void onReady(EventLoop unused, SelectableChannel ready, @Nullable Object attachment, int mask) {
        SocketChannel opened = Objects.requireNonNull(channel);
        try {
            if (opened.finishConnect()) {
                loop.deleteFileEvent(opened, EventLoop.WRITABLE);
                finish(opened);
            }
        } catch (IOException problem) {
            fail(problem);
        }
    }

    private void finish(SocketChannel opened) throws IOException {
        // A socket can be given the very port that it dials, while nobody listens there, and would then keep it taken.
        if (opened.getLocalAddress().equals(opened.getRemoteAddress())) {
            throw new IOException("Connection refused");
        }
        Connection plain = new Connection(opened, 0);
        Connection connection = tls == null ? plain : tls.secureAsClient(plain);
        channel = null;
        over = true;
        caller.connected(connection);
    }

    private void fail(Exception problem) {
        cancel();
        caller.broken(Objects.requireNonNullElse(problem.getMessage(), problem.toString()));
    }

    public void cancel() {
        over = true;
        if (channel != null) {
            loop.deleteFileEvent(channel, EventLoop.WRITABLE);
            Listener.closeQuietly(channel);
            channel = null;
        }
    }
}
