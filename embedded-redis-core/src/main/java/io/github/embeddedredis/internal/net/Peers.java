package io.github.embeddedredis.internal.net;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.ae.TimeHandler;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The connections of {@code MIGRATE}. Each is kept for the next use, until it has been idle for ten seconds. */
public final class Peers implements TimeHandler {
    private static final int MOST_KEPT = 64;
    private static final int LAST_PORT = 65535;
    private static final long IDLE_NANOS = 10_000_000_000L;
    private static final long SWEEP_MILLIS = 1000;

    private final EventLoop loop;
    private final MonotonicClock clock;
    private final BooleanSupplier stopping;
    // By host and port, from the one that was used longest ago.
    private final Map<String, Peer> kept = new LinkedHashMap<>(16, 0.75f, true);
    private boolean sweeping;

    public Peers(EventLoop loop, MonotonicClock clock, BooleanSupplier stopping) {
        this.loop = loop;
        this.clock = clock;
        this.stopping = stopping;
    }

    public int size() {
        return kept.size();
    }

    /** Returns the kept connection to a server, or a new one, with this timeout for each step. */
    public Peer open(String host, long port, long timeoutMillis) throws IOException {
        // The JDK would take no name at all for this machine's.
        if (host.isEmpty() || port < 1 || port > LAST_PORT) {
            throw new IOException("No such address");
        }
        Peer peer = kept.get(host + ":" + port);
        if (peer != null) {
            peer.setTimeout(timeoutMillis);
            return peer;
        }
        if (kept.size() == MOST_KEPT) {
            drop(kept.values().iterator().next());
        }
        peer = new Peer(clock, stopping);
        kept.put(host + ":" + port, peer);
        boolean connected = false;
        try {
            peer.setTimeout(timeoutMillis);
            peer.connect(host, (int) port);
            connected = true;
        } finally {
            if (!connected) {
                drop(peer);
            }
        }
        if (!sweeping) {
            sweeping = true;
            loop.createTimeEvent(SWEEP_MILLIS, this, null, null);
        }
        return peer;
    }

    /** Closes a connection, as must be done with one that has failed or has replies unread. */
    public void drop(Peer peer) {
        kept.values().remove(peer);
        try {
            peer.close();
        } catch (IOException alreadyBroken) {
            // Nothing is left to do with it.
        }
    }

    public void dropAll() {
        List.copyOf(kept.values()).forEach(this::drop);
    }

    @Override
    public long onTime(EventLoop source, long id, @Nullable Object attachment) {
        for (Peer peer : List.copyOf(kept.values())) {
            if (peer.idleNanos() > IDLE_NANOS) {
                drop(peer);
            }
        }
        sweeping = !kept.isEmpty();
        return sweeping ? SWEEP_MILLIS : EventLoop.NO_MORE;
    }
}
