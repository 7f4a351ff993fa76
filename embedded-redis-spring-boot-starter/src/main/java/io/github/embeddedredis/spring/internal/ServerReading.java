package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.ServerStatus;
import java.time.Duration;
import java.util.List;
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
                    status.acceptsConnections()
                            ? status.diskFailure().orElseGet(() -> missing(redis))
                            : "The server refuses connections");
        } catch (TimeoutException e) {
            return new ServerReading(null, "The event loop did not answer within " + TIMEOUT.toSeconds() + " seconds");
        } catch (IllegalStateException e) {
            return new ServerReading(null, "The server is stopped");
        }
    }

    /** A topology serves its clients without a replica, but not without a master, or with no Sentinel to name it. */
    private static @Nullable String missing(EmbeddedRedis redis) {
        List<? extends EmbeddedRedis> sentinels = Nodes.sentinels(redis);
        if (!sentinels.isEmpty() && sentinels.stream().noneMatch(EmbeddedRedis::isRunning)) {
            return "All Sentinels are stopped";
        }
        return Nodes.masters(redis).stream()
                .filter(master -> !master.isRunning())
                .findFirst()
                .map(master -> "The master on " + master.uri().getRawAuthority() + " is stopped")
                .orElse(null);
    }

    String upOrDown() {
        return error == null ? "UP" : "DOWN";
    }
}
