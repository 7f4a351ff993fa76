package io.github.embeddedredis.internal.server;

/** The server was not running, or stopped before it could answer. */
final class NotRunning extends IllegalStateException {
    private static final long serialVersionUID = 1L;

    NotRunning() {
        super("The embedded Redis is not running");
    }
}
