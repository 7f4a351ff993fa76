package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.ServerStatus;
import java.util.LinkedHashMap;
import java.util.Map;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;

/** The server's figures for Actuator. It shows no key, value or password, and changes nothing. */
@Endpoint(id = "embeddedredis")
public final class EmbeddedRedisEndpoint {

    private final EmbeddedRedis redis;

    EmbeddedRedisEndpoint(EmbeddedRedis redis) {
        this.redis = redis;
    }

    @ReadOperation
    public Map<String, Object> figures() {
        ServerReading reading = ServerReading.take(redis);
        Map<String, Object> figures = new LinkedHashMap<>();
        figures.put("status", reading.upOrDown());
        figures.putAll(ServerHealth.of(redis, reading).details());
        ServerStatus status = reading.status();
        if (status != null) {
            figures.put("usedMemory", status.usedMemory());
            figures.put("commands", status.commands());
            figures.put("expiredKeys", status.expiredKeys());
            figures.put("evictedKeys", status.evictedKeys());
            figures.put("loopCycles", status.loopCycles());
            figures.put("loopDuration", status.loopDuration().toString());
        }
        return figures;
    }
}
