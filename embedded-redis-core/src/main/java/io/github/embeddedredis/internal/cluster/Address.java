package io.github.embeddedredis.internal.cluster;

/**
 * Where a node is. Zero is no port.
 *
 * @param ip the address that clients are told
 * @param hostname the name that they are told, or an empty one
 * @param port the plain port that they are told
 * @param tlsPort the port for TLS that they are told
 */
public record Address(String ip, String hostname, int port, int tlsPort) {
    static final Address UNKNOWN = new Address("", "", 0, 0);

    /** Returns the port of that kind, or the other if there is none. */
    public int port(boolean tls) {
        return (tls && tlsPort != 0) || port == 0 ? tlsPort : port;
    }
}
