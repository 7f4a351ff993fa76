package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.ServerStatus;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * One question to the event loop itself, since a thread that is alive may still be stuck.
 *
 * @param status its answer, if it gave one
 * @param error why clients cannot use the server, if they cannot
 */
record ServerReading(
        @Nullable ServerStatus status, @Nullable String error) {

    private static final Duration TIMEOUT = Duration.ofSeconds(2);

    static ServerReading take(EmbeddedRedis redis) {
        try {
            ServerStatus status = redis.status(TIMEOUT);
            return new ServerReading(
                    status,
                    status.acceptsConnections() ? status.diskFailure().orElse(null) : "The server refuses connections");
        } catch (TimeoutException e) {
            return new ServerReading(null, "The event loop did not answer within " + TIMEOUT.toSeconds() + " seconds");
        } catch (IllegalStateException e) {
            return new ServerReading(null, "The server is stopped");
        }
    }

    String upOrDown() {
        return error == null ? "UP" : "DOWN";
    }
}
