package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.ServerStatus;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.Map;

/** One health check, in terms that both generations of Actuator can report. */
record ServerHealth(String status, Map<String, Object> details) {

    static final String NAME = "embedded-redis";

    static ServerHealth check(EmbeddedRedis redis) {
        return of(redis, ServerReading.take(redis));
    }

    static ServerHealth of(EmbeddedRedis redis, ServerReading reading) {
        Map<String, Object> details = new LinkedHashMap<>();
        details.put("address", redis.uri().getRawAuthority());
        ServerStatus status = reading.status();
        if (status != null) {
            details.put("clients", status.clients());
            details.put("maxclients", status.maxclients());
            details.put("hz", status.hz());
            details.put("keys", status.keys());
            details.put(
                    "uptime", status.uptime().truncatedTo(ChronoUnit.SECONDS).toString());
        }
        String error = reading.error();
        if (error != null) {
            details.put("error", error);
        }
        return new ServerHealth(reading.upOrDown(), details);
    }
}
