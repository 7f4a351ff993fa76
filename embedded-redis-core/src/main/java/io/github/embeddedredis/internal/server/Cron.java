package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.ae.TimeHandler;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.ClientType;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.config.Syntax;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.keyspace.Upkeep;
import io.github.embeddedredis.internal.persistence.Persistence;
import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.stats.LatencyEvents;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.tracking.Tracking;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** The periodic work: Redis's {@code serverCron}. */
final class Cron implements TimeHandler {
    private static final int CLIENTS_PER_TICK = 200;
    private static final long RESIZE_NANOS = 1_000_000;
    private static final long EXPIRY_MILLIS = 3;
    private static final long SAMPLE_NANOS = 100_000_000;
    private static final long TRIM_AFTER_MILLIS = 2000;

    private final Clients clients;
    private final Tracking tracking;
    private final Keyspace keyspace;
    private final Upkeep upkeep;
    private final Stats stats;
    private final LatencyEvents latency;
    private final MonotonicClock clock;
    private final Setting hz;
    private final Setting dynamicHz;
    private final Setting timeout;
    private final Setting effort;
    private final Setting rehashing;
    private final ArrayDeque<Client> unvisited = new ArrayDeque<>();
    private long event = -1;
    private long sampledAt;
    private @Nullable Persistence persistence;
    private @Nullable ServerReplication replication;
    private boolean catchingUp;
    private boolean paused;
    private boolean trimming = true;

    Cron(
            Config config,
            Clients clients,
            Tracking tracking,
            Keyspace keyspace,
            Upkeep upkeep,
            Stats stats,
            LatencyEvents latency,
            MonotonicClock clock) {
        this.latency = latency;
        this.tracking = tracking;
        this.clients = clients;
        this.keyspace = keyspace;
        this.upkeep = upkeep;
        this.stats = stats;
        this.clock = clock;
        this.hz = config.setting("hz");
        this.dynamicHz = config.setting("dynamic-hz");
        this.timeout = config.setting("timeout");
        this.effort = config.setting("active-expire-effort");
        this.rehashing = config.setting("activerehashing");
        this.sampledAt = clock.nanos();
    }

    void include(ServerReplication created) {
        replication = created;
    }

    void include(Persistence created) {
        persistence = created;
    }

    /** Starts the timer, or starts it again so that a new {@code hz} counts at once. */
    void schedule(EventLoop loop) {
        loop.deleteTimeEvent(event);
        event = loop.createTimeEvent(1000 / hz(), this, null, null);
    }

    /** While paused, the timer does nothing. */
    void setPaused(boolean paused) {
        this.paused = paused;
    }

    /** Sets whether idle clients give up their buffers. */
    void setTrimming(boolean trimming) {
        this.trimming = trimming;
    }

    /** Each client is visited once a second, so many clients call for more and shorter ticks. */
    int hz() {
        int rate = (int) hz.number();
        while (dynamicHz.isYes() && rate < Syntax.MAX_HZ && clients.size() / rate > CLIENTS_PER_TICK) {
            rate = Math.min(2 * rate, Syntax.MAX_HZ);
        }
        return rate;
    }

    @Override
    public long onTime(EventLoop loop, long id, @Nullable Object attachment) {
        int rate = hz();
        boolean finished = false;
        try {
            if (!paused) {
                tick(loop, rate);
            }
            finished = true;
            return 1000 / rate;
        } finally {
            // The loop ends a timer that throws, and this one must go on.
            if (!finished) {
                schedule(loop);
            }
        }
    }

    private void tick(EventLoop loop, int rate) {
        long now = clock.nanos();
        if (now - sampledAt >= SAMPLE_NANOS) {
            sampledAt = now;
            stats.sample(now);
        }
        keyspace.tick();
        if (unvisited.isEmpty()) {
            unvisited.addAll(clients.all());
        }
        int left = Math.max(5, clients.size() / rate + 1);
        while (left > 0 && !unvisited.isEmpty()) {
            Client client = unvisited.remove();
            // If those that have left took a turn, a crowd of them would hold up the next round for minutes.
            if (clients.find(client.id()) != null) {
                visit(client);
                left--;
            }
        }
        tracking.limitKeys();
        if (!catchingUp && expire()) {
            catchingUp = true;
            loop.createTimeEvent(restMillis(), (same, id, none) -> expireMore(), null, null);
        }
        if (rehashing.isYes()) {
            upkeep.resize(RESIZE_NANOS);
        }
        if (persistence != null) {
            persistence.cron();
        }
        if (replication != null) {
            replication.cron();
        }
        stats.add(Counter.CRON_NANOS, clock.nanos() - now);
    }

    /** Removes due keys for one slice, and tells whether more are due. */
    private boolean expire() {
        long start = clock.nanos();
        upkeep.expire(EXPIRY_MILLIS * 1_000_000);
        long nanos = clock.nanos() - start;
        latency.add("expire-cycle", nanos, keyspace.now());
        stats.add(Counter.EXPIRY_NANOS, nanos);
        stats.add(Counter.EXPIRY_TIME_CAPS, upkeep.isBehind() ? 1 : 0);
        return upkeep.isBehind();
    }

    private long expireMore() {
        // Cleared first, since the loop ends a timer that throws.
        catchingUp = false;
        catchingUp = !paused && expire();
        return catchingUp ? restMillis() : EventLoop.NO_MORE;
    }

    /** Expiry gets a quarter of the time at the default effort, and more with a higher one. Redis takes it in one piece. */
    private long restMillis() {
        return EXPIRY_MILLIS * 100 / (23 + 2 * effort.number()) - EXPIRY_MILLIS;
    }

    /** Does at once all that a jump of the clock has made due. */
    void catchUp() {
        upkeep.expireAll();
        for (Client client : clients.all()) {
            // After a jump back, a client's last activity would lie in the future.
            client.markActive(keyspace.now() - client.idleMillis(keyspace.now()));
            visit(client);
        }
    }

    private void visit(Client client) {
        clients.peaks().note(client.transport().buffers(), keyspace.now());
        client.transport().checkLimits();
        long idle = client.idleMillis(keyspace.now());
        boolean waitsOnPurpose = client.isBlocked() || client.type() != ClientType.NORMAL || client.isMonitor();
        if (timeout.number() > 0 && !waitsOnPurpose && idle > 1000 * timeout.number()) {
            client.transport().close();
        } else if (trimming && idle > TRIM_AFTER_MILLIS) {
            client.transport().trim();
        }
    }
}
