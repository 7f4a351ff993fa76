package io.github.embeddedredis.internal.server;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.ae.FileHandler;
import io.github.embeddedredis.internal.acl.Users;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.ConfigError;
import io.github.embeddedredis.internal.net.Connection;
import io.github.embeddedredis.internal.net.Listener;
import io.github.embeddedredis.internal.net.TcpBinding;
import io.github.embeddedredis.internal.net.Tls;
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
    private static final String DENIED = "DENIED Redis is running in protected mode: with no password, it takes "
            + "connections only from this machine. Set requirepass, or set protected-mode to no.";

    private final EventLoop loop;
    private final Sockets sockets;
    private final Config config;
    private final Users users;
    private final Ports ports;
    private final List<Listener> tcp = new ArrayList<>();
    private final List<Listener> secure = new ArrayList<>();
    private final List<Listener> unix = new ArrayList<>();
    private @Nullable Tls tls;
    private boolean failing;
    private String host = "127.0.0.1";
    private boolean refusing;
    private volatile Endpoint endpoint = new Endpoint(host, 0, 0);

    Acceptor(Sockets sockets, Config config, Users users, Ports ports) {
        this.users = users;
        this.loop = sockets.loop();
        this.sockets = sockets;
        this.config = config;
        this.ports = ports;
    }

    Endpoint endpoint() {
        return endpoint;
    }

    /** Returns what the parameters and their files say now, or null if TLS is off. */
    @Nullable
    Tls loadTls() {
        return ports.hasTls(config) ? Tls.load(config, ports.context(), tls, sockets.log()) : null;
    }

    @Nullable
    Tls tls() {
        return tls;
    }

    /** Sets what further connections to the TLS port get. */
    void use(@Nullable Tls next) {
        tls = next;
    }

    void open() {
        Path socket = config.path("unixsocket");
        if (socket != null) {
            int mode = Integer.parseInt(config.setting("unixsocketperm").text(), 8);
            unix.add(Listener.unix(socket, mode, backlog()));
            watch(unix.get(0));
        }
        bindTcp(true, true);
        if (tcp.isEmpty() && secure.isEmpty() && unix.isEmpty()) {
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

    /** Listens on the configured addresses in place of the current ones, for the plain port, that for TLS, or both. */
    void bindTcp(boolean plain, boolean encrypted) {
        // Both are closed first, since one may take over the other's port.
        if (plain) {
            close(tcp);
        }
        if (encrypted) {
            close(secure);
        }
        // This one first, so that a plain port that is picked cannot be the one it wants.
        if (encrypted && ports.hasTls(config)) {
            bind("tls-port", secure);
        }
        if (plain && ports.hasPlain(config)) {
            bind("port", tcp);
        }
        if (!Text.words(config.setting("bind").text()).isEmpty()) {
            endpoint = new Endpoint(host, port("port"), port("tls-port"));
            ports.bound(config);
        }
    }

    private void bind(String parameter, List<Listener> listeners) {
        List<String> addresses = Text.words(config.setting("bind").text());
        if (addresses.isEmpty()) {
            return;
        }
        TcpBinding binding = TcpBinding.open(addresses, port(parameter), backlog());
        listeners.addAll(binding.listeners());
        for (Listener listener : listeners) {
            watch(listener);
        }
        // Kept, so that CONFIG GET tells the truth and a restart takes the same port.
        config.set(parameter, Integer.toString(binding.port()));
        host = binding.host();
    }

    private int port(String parameter) {
        return (int) config.setting(parameter).number();
    }

    void close() {
        close(tcp);
        close(secure);
        close(unix);
    }

    @Override
    public void onReady(EventLoop unused, SelectableChannel channel, @Nullable Object attachment, int mask) {
        Listener listener = (Listener) Objects.requireNonNull(attachment);
        Tls wrapper = secure.contains(listener) ? Objects.requireNonNull(tls) : null;
        // Handshakes take milliseconds of the loop each, so a burst of them is spread over passes.
        long most = wrapper == null
                ? MAX_ACCEPTS_PER_CALL
                : config.setting("max-new-tls-connections-per-cycle").number();
        try {
            for (int i = 0; i < most; i++) {
                Connection connection =
                        listener.accept((int) config.setting("tcp-keepalive").number());
                if (connection == null) {
                    return;
                }
                failing = false;
                admit(connection, wrapper);
            }
        } catch (IOException failure) {
            // Out of descriptors, the listener stays ready, and trying again at once would spin the loop.
            loop.deleteFileEvent(channel, EventLoop.READABLE);
            loop.createTimeEvent(PAUSE_MILLIS, (l, id, none) -> resume(listener), null, null);
            if (!failing) {
                failing = true;
                report(failure);
            }
        }
    }

    private void report(IOException failure) {
        try {
            sockets.log().warning("Could not accept a connection, and will keep trying: " + failure.getMessage());
        } catch (Error loggerNeedsAFile) {
            // A logger's first line opens files, such as the time zones. That must not stop the server.
        }
    }

    private long resume(Listener listener) {
        if (listener.channel().isOpen()) {
            watch(listener);
        }
        return EventLoop.NO_MORE;
    }

    private void admit(Connection connection, @Nullable Tls wrapper) throws IOException {
        boolean allowed = users.mayConnect(connection.isLocal());
        boolean full = sockets.clients().size() >= config.setting("maxclients").number();
        if (allowed && !full) {
            sockets.stats().increment(Counter.CONNECTIONS_RECEIVED);
            if (sockets.log().isVerbose()) {
                sockets.log().verbose("Accepted " + connection.remoteAddress());
            }
            sockets.adopt(wrapper == null ? connection : wrapper.secure(connection));
            return;
        }
        sockets.stats().increment(Counter.CONNECTIONS_REJECTED);
        if (wrapper == null) {
            refuse(connection, allowed ? "ERR max number of clients reached" : DENIED);
        } else if (full) {
            // Saying why would take a handshake, and that takes a client's place.
            connection.close();
        } else {
            sockets.adopt(wrapper.secure(connection)).refuse(DENIED);
        }
    }

    private void refuse(Connection connection, String error) {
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
