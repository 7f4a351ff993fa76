package io.github.embeddedredis.internal.server;

/** Where a client on this machine reaches the server over TCP. Zero is no port. */
public record Endpoint(String host, int plainPort, int tlsPort) {
    /** Returns the plain port, or the one for TLS if there is no other. */
    public int port() {
        return plainPort != 0 ? plainPort : tlsPort;
    }
}
