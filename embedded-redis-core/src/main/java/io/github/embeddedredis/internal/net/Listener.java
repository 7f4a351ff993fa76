package io.github.embeddedredis.internal.net;

import java.io.Closeable;
import java.io.IOException;
import java.net.ConnectException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SelectableChannel;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import org.jspecify.annotations.Nullable;

/** A listening socket. */
public final class Listener {
    private final ServerSocketChannel channel;
    private final SocketAddress address;

    private Listener(ServerSocketChannel channel, SocketAddress wanted, int backlog) throws IOException {
        this.channel = channel;
        try {
            channel.bind(wanted, backlog).configureBlocking(false);
            address = channel.getLocalAddress();
        } catch (IOException | RuntimeException failure) {
            channel.close();
            throw failure;
        }
    }

    static Listener tcp(InetAddress address, int port, int backlog) throws IOException {
        boolean six = address instanceof Inet6Address;
        return new Listener(
                ServerSocketChannel.open(six ? StandardProtocolFamily.INET6 : StandardProtocolFamily.INET),
                new InetSocketAddress(address, port),
                backlog);
    }

    /** Listens on a Unix socket. The mode is its permission bits, or zero for the default. */
    public static Listener unix(Path path, int mode, int backlog) {
        Listener listener = null;
        try {
            removeStale(path);
            listener = new Listener(
                    ServerSocketChannel.open(StandardProtocolFamily.UNIX), UnixDomainSocketAddress.of(path), backlog);
            if (mode != 0) {
                StringBuilder letters = new StringBuilder();
                for (int bit = 8; bit >= 0; bit--) {
                    letters.append((mode >> bit & 1) == 0 ? '-' : "xwr".charAt(bit % 3));
                }
                Files.setPosixFilePermissions(path, PosixFilePermissions.fromString(letters.toString()));
            }
            return listener;
        } catch (IOException | UnsupportedOperationException failure) {
            if (listener != null) {
                listener.close();
            }
            throw new ListenError(
                    path.toString(),
                    ListenError.NO_PORT,
                    false,
                    "Failed opening Unix socket " + path + ": " + failure.getMessage(),
                    failure);
        }
    }

    /** A crashed server leaves its socket file behind. A live server's socket, or any other file, is left alone. */
    private static void removeStale(Path path) throws IOException {
        if (Files.exists(path, LinkOption.NOFOLLOW_LINKS) && isSocket(path)) {
            try {
                SocketChannel.open(UnixDomainSocketAddress.of(path)).close();
            } catch (ConnectException nobodyListens) {
                Files.delete(path);
            }
        }
    }

    private static boolean isSocket(Path path) throws IOException {
        if (!path.getFileSystem().supportedFileAttributeViews().contains("unix")) {
            return Files.readAttributes(path, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS)
                    .isOther();
        }
        // The file type is in the mode's top four bits.
        return ((int) Files.getAttribute(path, "unix:mode", LinkOption.NOFOLLOW_LINKS) & 0xF000) == 0xC000;
    }

    public SelectableChannel channel() {
        return channel;
    }

    public SocketAddress address() {
        return address;
    }

    /** Returns the next connection, or null if none waits. */
    public @Nullable Connection accept(int keepaliveSeconds) throws IOException {
        SocketChannel accepted = channel.accept();
        return accepted == null ? null : new Connection(accepted, keepaliveSeconds);
    }

    public void close() {
        closeQuietly(channel);
        if (address instanceof UnixDomainSocketAddress unix) {
            // A file that stays is only stale, and the next start removes it.
            unix.getPath().toFile().delete();
        }
    }

    static void closeQuietly(Closeable socket) {
        try {
            socket.close();
        } catch (IOException ignored) {
            // The descriptor is released all the same, and there is nobody left to tell.
        }
    }
}
