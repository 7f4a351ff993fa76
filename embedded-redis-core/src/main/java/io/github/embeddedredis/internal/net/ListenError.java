package io.github.embeddedredis.internal.net;

import io.github.embeddedredis.internal.util.Text;
import org.jspecify.annotations.Nullable;

/** An address that could not be listened on. */
public final class ListenError extends RuntimeException {
    /** The port of a Unix socket. */
    public static final int NO_PORT = -1;

    private static final long serialVersionUID = 1L;

    private final String address;
    private final int port;
    private final boolean portInUse;

    ListenError(String address, int port, boolean portInUse, String message, @Nullable Exception cause) {
        super(Text.oneLine(message), cause);
        this.address = address;
        this.port = port;
        this.portInUse = portInUse;
    }

    public String address() {
        return address;
    }

    public int port() {
        return port;
    }

    public boolean isPortInUse() {
        return portInUse;
    }
}
