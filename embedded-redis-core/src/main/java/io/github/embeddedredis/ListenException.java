package io.github.embeddedredis;

import io.github.embeddedredis.internal.net.ListenError;

/** The server could not listen on one of its addresses, and has not started. */
public final class ListenException extends EmbeddedRedisException {
    private static final long serialVersionUID = 1L;

    private final String address;
    private final int port;
    private final boolean portInUse;

    ListenException(ListenError error) {
        super(error.getMessage(), error.getCause());
        this.address = error.address();
        this.port = error.port();
        this.portInUse = error.isPortInUse();
    }

    /** Returns the address as it was configured, or the path of the Unix socket. */
    public String address() {
        return address;
    }

    /** Returns the TCP port, which is 0 if a free one was wanted and -1 for a Unix socket. */
    public int port() {
        return port;
    }

    /** Whether the address is fine and something else holds the port. */
    public boolean isPortInUse() {
        return portInUse;
    }
}
