package io.github.embeddedredis.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSession;
import javax.net.ssl.SSLSocket;

/** Connects over TLS. */
public final class TlsWire {
    private TlsWire() {}

    public static Wire connect(SSLContext context, int port) throws IOException {
        return new Wire(context.getSocketFactory().createSocket(), port);
    }

    /** Returns the session in which a PING was answered. */
    public static SSLSession ping(SSLContext context, int port, Consumer<SSLSocket> setup) throws IOException {
        SSLSocket socket = (SSLSocket) context.getSocketFactory().createSocket();
        setup.accept(socket);
        try (Wire wire = new Wire(socket, port)) {
            assertThat(wire.call("PING")).isEqualTo("+PONG\r\n");
            return socket.getSession();
        }
    }

    public static SSLSession ping(SSLContext context, int port) throws IOException {
        return ping(context, port, socket -> {});
    }

    /** The server must end the connection, so silence is no refusal. */
    public static void assertRefused(SSLContext context, int port, Consumer<SSLSocket> setup) {
        assertThatThrownBy(() -> ping(context, port, setup))
                .isInstanceOf(IOException.class)
                .isNotInstanceOfAny(java.net.SocketTimeoutException.class, java.net.ConnectException.class);
    }

    public static void assertRefused(SSLContext context, int port) {
        assertRefused(context, port, socket -> {});
    }
}
