package io.github.embeddedredis.internal.net;

import io.github.embeddedredis.internal.util.Text;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SocketChannel;

/** A socket that was accepted or dialled. It never blocks. */
public class Connection {
    private final SocketChannel channel;
    private final SocketAddress local;
    private final SocketAddress remote;

    /** Takes over the channel, and closes it if it cannot be set up. */
    Connection(SocketChannel channel, int keepaliveSeconds) throws IOException {
        this.channel = channel;
        try {
            channel.configureBlocking(false);
            local = channel.getLocalAddress();
            remote = channel.getRemoteAddress();
            if (!isUnix()) {
                channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
                keepAlive(keepaliveSeconds);
            }
        } catch (IOException failure) {
            channel.close();
            throw failure;
        }
    }

    /** Takes over another connection's socket. */
    Connection(Connection other) {
        this.channel = other.channel;
        this.local = other.local;
        this.remote = other.remote;
    }

    private void keepAlive(int seconds) throws IOException {
        if (seconds > 0) {
            channel.setOption(StandardSocketOptions.SO_KEEPALIVE, true);
            if (channel.supportedOptions().contains(jdk.net.ExtendedSocketOptions.TCP_KEEPIDLE)) {
                // Linux takes no more than a short.
                channel.setOption(jdk.net.ExtendedSocketOptions.TCP_KEEPIDLE, Math.min(seconds, Short.MAX_VALUE));
            }
        }
    }

    public SelectableChannel channel() {
        return channel;
    }

    /** Returns the number of bytes read, or -1 at the end of the stream. */
    public int read(ByteBuffer target) throws IOException {
        return channel.read(target);
    }

    public int write(ByteBuffer source) throws IOException {
        return channel.write(source);
    }

    /** Whether bytes that {@link #write} has taken, or those of a handshake, wait for room in the socket. */
    public boolean hasUnsent() {
        return false;
    }

    /** Sends as many of those bytes as the socket takes. */
    public void flush() throws IOException {}

    /** False until a handshake is over. Only a read can get it further, and nothing can be written before. */
    public boolean isEstablished() {
        return true;
    }

    void shutdownInput() throws IOException {
        channel.shutdownInput();
    }

    public boolean isUnix() {
        return !(local instanceof InetSocketAddress);
    }

    /** Whether the peer is on this machine. */
    public boolean isLocal() {
        return !(remote instanceof InetSocketAddress address)
                || address.getAddress().isLoopbackAddress();
    }

    public String remoteAddress() {
        return describe(isUnix() ? local : remote);
    }

    public String localAddress() {
        return describe(local);
    }

    public void close() {
        Listener.closeQuietly(channel);
    }

    private static String describe(SocketAddress address) {
        if (address instanceof InetSocketAddress inet) {
            String host = Addresses.text(inet.getAddress());
            return (host.contains(":") ? "[" + host + "]" : host) + ":" + inet.getPort();
        }
        return Text.toWire(Text.oneLine(address.toString())) + ":0";
    }
}
