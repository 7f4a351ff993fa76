package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.ServerStatus;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeoutException;

/** One health check, in terms that both generations of Actuator can report. */
record ServerHealth(String status, Map<String, Object> details) {

    static final String NAME = "embedded-redis";

    private static final Duration TIMEOUT = Duration.ofSeconds(2);

    /** Asks the event loop itself, since a thread that is alive may still be stuck. */
    static ServerHealth check(EmbeddedRedis redis) {
        Map<String, Object> details = new LinkedHashMap<>();
        details.put("address", redis.uri().getRawAuthority());
        try {
            ServerStatus status = redis.status(TIMEOUT);
            details.put("clients", status.clients());
            details.put("maxclients", status.maxclients());
            details.put("hz", status.hz());
            details.put("keys", status.keys());
            details.put(
                    "uptime", status.uptime().truncatedTo(ChronoUnit.SECONDS).toString());
            return new ServerHealth("UP", details);
        } catch (TimeoutException e) {
            details.put("error", "The event loop did not answer within " + TIMEOUT.toSeconds() + " seconds");
        } catch (IllegalStateException e) {
            details.put("error", "The server is stopped");
        }
        return new ServerHealth("DOWN", details);
    }
}
