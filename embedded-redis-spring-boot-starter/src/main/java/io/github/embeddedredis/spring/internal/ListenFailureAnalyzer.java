package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.ListenException;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** Explains why the server could not listen. */
final class ListenFailureAnalyzer extends AbstractFailureAnalyzer<ListenException> {

    @Override
    protected FailureAnalysis analyze(Throwable failure, ListenException cause) {
        if (cause.port() < 0) {
            return new FailureAnalysis(
                    "Embedded Redis could not start: " + cause.getMessage(),
                    "Set embedded-redis.config.unixsocket to an unused path in a directory that this user may write to.",
                    cause);
        }
        if (cause.isPortInUse()) {
            return new FailureAnalysis(
                    "Embedded Redis could not start: port " + cause.port() + " is already in use on " + cause.address()
                            + ".",
                    "Stop the process that listens on port " + cause.port()
                            + ", or set embedded-redis.port to another port (0 picks a free one). If that process is"
                            + " the Redis you want, set embedded-redis.enabled=false. The port for TLS is"
                            + " embedded-redis.config.tls-port.",
                    cause);
        }
        return new FailureAnalysis(
                "Embedded Redis could not start: " + cause.getMessage(),
                "Set embedded-redis.bind to addresses of this machine, and embedded-redis.port to a port that this"
                        + " user may open (0 picks a free one).",
                cause);
    }
}
