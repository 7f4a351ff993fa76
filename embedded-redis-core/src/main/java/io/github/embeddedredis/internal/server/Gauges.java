package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.stats.Stats;

/** Reads a running server's figures, on its loop. */
final class Gauges {
    private Gauges() {}

    static Instance.Figures read(Durable durable, Parts parts, long uptimeMillis) {
        Stats stats = parts.sockets.stats();
        return new Instance.Figures(
                parts.clients.size(),
                durable.config().setting("maxclients").number(),
                parts.cron.hz(),
                durable.keyspace().size(),
                parts.memory.account().used(),
                stats.get(Counter.COMMANDS),
                stats.get(Counter.EXPIRED_KEYS),
                stats.get(Counter.EVICTED_KEYS),
                stats.get(Counter.LOOP_CYCLES),
                stats.get(Counter.LOOP_NANOS),
                uptimeMillis,
                !parts.acceptor.isRefusing(),
                parts.files.diskFailure());
    }
}
