package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.stats.Stats;

/** Reads a running server's figures, on its loop. */
final class Gauges {
    private Gauges() {}

    static Instance.Figures read(Server server, Durable durable, Sockets sockets, long usedMemory, boolean accepts) {
        Stats stats = sockets.stats();
        return new Instance.Figures(
                sockets.clients().size(),
                durable.config().setting("maxclients").number(),
                server.hz(),
                durable.keyspace().size(),
                usedMemory,
                stats.get(Counter.COMMANDS),
                stats.get(Counter.EXPIRED_KEYS),
                stats.get(Counter.EVICTED_KEYS),
                stats.get(Counter.LOOP_CYCLES),
                stats.get(Counter.LOOP_NANOS),
                server.uptimeMillis(),
                accepts,
                server.files().diskFailure());
    }
}
