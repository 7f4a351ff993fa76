package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.EmbeddedRedisTopology;
import io.github.embeddedredis.ServerStatus;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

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
        if (redis instanceof EmbeddedRedisTopology) {
            details.put("nodes", roles(redis));
        }
        String error = reading.error();
        if (error != null) {
            details.put("error", error);
        }
        return new ServerHealth(reading.upOrDown(), details);
    }

    private static Map<String, String> roles(EmbeddedRedis redis) {
        Map<String, String> roles = new LinkedHashMap<>();
        List<? extends EmbeddedRedis> masters = Nodes.masters(redis);
        BiConsumer<EmbeddedRedis, String> add =
                (node, role) -> roles.put(node.uri().getRawAuthority(), node.isRunning() ? role : "stopped " + role);
        Nodes.of(redis).forEach(node -> add.accept(node, masters.contains(node) ? "master" : "replica"));
        Nodes.sentinels(redis).forEach(sentinel -> add.accept(sentinel, "sentinel"));
        return roles;
    }
}
