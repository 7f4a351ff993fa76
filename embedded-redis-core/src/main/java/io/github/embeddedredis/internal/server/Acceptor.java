package io.github.embeddedredis.internal.server;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.ae.FileHandler;
import io.github.embeddedredis.internal.acl.DefaultUser;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.ConfigError;
import io.github.embeddedredis.internal.net.Connection;
import io.github.embeddedredis.internal.net.Listener;
import io.github.embeddedredis.internal.net.TcpBinding;
import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.util.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.SelectableChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The listening sockets and their handler: Redis's {@code acceptTcpHandler}. */
final class Acceptor implements FileHandler {
    private static final int MAX_ACCEPTS_PER_CALL = 1000;
    private static final int PAUSE_MILLIS = 100;

    private final EventLoop loop;
    private final Sockets sockets;
    private final Config config;
    private final DefaultUser user;
    private final boolean freePort;
    private final List<Listener> tcp = new ArrayList<>();
    private final List<Listener> unix = new ArrayList<>();
    private boolean refusing;
    private volatile Endpoint endpoint = new Endpoint("127.0.0.1", 0);

    /** With {@code freePort}, port zero picks a free port. Without, it means no TCP, as it does in Redis. */
    Acceptor(Sockets sockets, Config config, DefaultUser user, boolean freePort) {
        this.user = user;
        this.loop = sockets.loop();
        this.sockets = sockets;
        this.config = config;
        this.freePort = freePort;
    }

    Endpoint endpoint() {
        return endpoint;
    }

    void open() {
        Path socket = config.path("unixsocket");
        if (socket != null) {
            int mode = Integer.parseInt(config.setting("unixsocketperm").text(), 8);
            unix.add(Listener.unix(socket, mode, backlog()));
            watch(unix.get(0));
        }
        bindTcp();
        if (tcp.isEmpty() && unix.isEmpty()) {
            throw new ConfigError("bind", "Configured to not listen anywhere: set port and bind, or unixsocket");
        }
    }

    /** Stops listening, or listens again on the same port. */
    void setRefusing(boolean wanted) {
        if (wanted) {
            close();
        } else if (refusing) {
            close();
            open();
        }
        refusing = wanted;
    }

    boolean isRefusing() {
        return refusing;
    }

    /** Listens on the configured port and addresses, in place of the current ones. */
    void bindTcp() {
        close(tcp);
        List<String> addresses = Text.words(config.setting("bind").text());
        int port = (int) config.setting("port").number();
        if (addresses.isEmpty() || (port == 0 && !freePort)) {
            return;
        }
        TcpBinding binding = TcpBinding.open(addresses, port, backlog());
        tcp.addAll(binding.listeners());
        for (Listener listener : tcp) {
            watch(listener);
        }
        // Kept, so that CONFIG GET tells the truth and a restart takes the same port.
        config.set("port", Integer.toString(binding.port()));
        endpoint = new Endpoint(binding.host(), binding.port());
    }

    void close() {
        close(tcp);
        close(unix);
    }

    @Override
    public void onReady(EventLoop unused, SelectableChannel channel, @Nullable Object attachment, int mask) {
        Listener listener = (Listener) Objects.requireNonNull(attachment);
        try {
            for (int i = 0; i < MAX_ACCEPTS_PER_CALL; i++) {
                Connection connection =
                        listener.accept((int) config.setting("tcp-keepalive").number());
                if (connection == null) {
                    return;
                }
                admit(connection);
            }
        } catch (IOException failure) {
            // Out of descriptors, the listener stays ready, and trying again at once would spin the loop.
            sockets.log().warning("Could not accept a connection: " + failure.getMessage());
            loop.deleteFileEvent(channel, EventLoop.READABLE);
            loop.createTimeEvent(PAUSE_MILLIS, (l, id, none) -> resume(listener), null, null);
        }
    }

    private long resume(Listener listener) {
        if (listener.channel().isOpen()) {
            watch(listener);
        }
        return EventLoop.NO_MORE;
    }

    private void admit(Connection connection) {
        if (!user.mayConnect(connection.isLocal())) {
            refuse(
                    connection,
                    "DENIED Redis is running in protected mode: with no password, it takes connections only "
                            + "from this machine. Set requirepass, or set protected-mode to no.");
        } else if (sockets.clients().size() >= config.setting("maxclients").number()) {
            refuse(connection, "ERR max number of clients reached");
        } else {
            sockets.stats().increment(Counter.CONNECTIONS_RECEIVED);
            if (sockets.log().isVerbose()) {
                sockets.log().verbose("Accepted " + connection.remoteAddress());
            }
            sockets.adopt(connection);
        }
    }

    private void refuse(Connection connection, String error) {
        sockets.stats().increment(Counter.CONNECTIONS_REJECTED);
        try {
            connection.write(sockets.buffers()
                    .transfer()
                    .put(("-" + error + "\r\n").getBytes(US_ASCII))
                    .flip());
            // Closing over unread bytes resets the connection, which could overtake the error.
            connection.read(sockets.buffers().transfer());
        } catch (IOException gone) {
            sockets.log().verbose("A refused client had already gone");
        }
        connection.close();
    }

    private void watch(Listener listener) {
        try {
            loop.createFileEvent(listener.channel(), EventLoop.READABLE, this, listener);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private void close(List<Listener> listeners) {
        for (Listener listener : listeners) {
            loop.deleteFileEvent(listener.channel(), EventLoop.READABLE);
            listener.close();
        }
        listeners.clear();
    }

    private int backlog() {
        return (int) config.setting("tcp-backlog").number();
    }
}
