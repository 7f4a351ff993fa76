package io.github.embeddedredis.spring;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.SocketTimeoutException;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Stands in for the production Redis on loopback, and fails any test during which something connects to it. */
final class Decoy implements AfterEachCallback {

    private final ServerSocket listener;

    Decoy() {
        try {
            listener = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
            listener.setSoTimeout(1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    int port() {
        return listener.getLocalPort();
    }

    String address() {
        return "127.0.0.1:" + port();
    }

    /** Splits {@code a=1; b=DECOY} into properties, with the decoy's address for DECOY and its port for PORT. */
    String[] properties(String text) {
        return text.replace("DECOY", address()).replace("PORT", "" + port()).split(";\\s*");
    }

    /** The kernel queues a connection until it is accepted, even one that has been closed since. */
    int takeConnections() throws IOException {
        for (int count = 0; ; count++) {
            try {
                listener.accept().close();
            } catch (SocketTimeoutException e) {
                return count;
            }
        }
    }

    @Override
    public void afterEach(ExtensionContext context) throws IOException {
        try (listener) {
            assertThat(takeConnections()).as("connections to the decoy").isZero();
        }
    }
}
