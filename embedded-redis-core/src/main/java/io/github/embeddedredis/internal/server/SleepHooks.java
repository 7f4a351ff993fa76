package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.exec.Interests;
import io.github.embeddedredis.internal.exec.MemoryLimits;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.keyspace.Upkeep;
import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.stats.Stats;
import java.util.function.Consumer;

/** What runs on either side of the poll: Redis's {@code beforeSleep} and {@code afterSleep}. */
final class SleepHooks {
    private static final long EXPIRY_NANOS = 1_000_000;

    private final Sockets sockets;
    private final Interests interests;
    private final BlockTimeouts timeouts;
    private final Keyspace keyspace;
    private final Upkeep upkeep;
    private final MemoryLimits memory;
    private final ServerReplication replication;
    private final Stats stats;
    private final MonotonicClock clock;
    private long wokeAt;
    private long expiredAt;
    private long commandsAtWake;

    SleepHooks(
            Sockets sockets,
            Interests interests,
            BlockTimeouts timeouts,
            Keyspace keyspace,
            Upkeep upkeep,
            MemoryLimits memory,
            ServerReplication replication,
            Stats stats,
            MonotonicClock clock) {
        this.sockets = sockets;
        this.interests = interests;
        this.timeouts = timeouts;
        this.keyspace = keyspace;
        this.upkeep = upkeep;
        this.memory = memory;
        this.replication = replication;
        this.stats = stats;
        this.clock = clock;
        this.wokeAt = clock.nanos();
        this.expiredAt = wokeAt;
    }

    // Classes and not lambdas, since linking the first lambda would add to every cold start.
    void install(EventLoop loop) {
        loop.setErrorHandler(new Consumer<Exception>() {
            @Override
            public void accept(Exception failure) {
                sockets.log().failure("An event handler failed", failure);
            }
        });
        loop.setBeforeSleep(new Runnable() {
            @Override
            public void run() {
                beforeSleep(loop);
            }
        });
        loop.setAfterSleep(new Runnable() {
            @Override
            public void run() {
                wokeAt = clock.nanos();
                commandsAtWake = stats.get(Counter.COMMANDS);
                keyspace.tick();
            }
        });
    }

    private void beforeSleep(EventLoop loop) {
        sockets.readPutOff();
        interests.pause().endIfDue();
        // Only when cron has fallen behind, and for at most half of the time, so that clients are still served.
        if (upkeep.isBehind() && wokeAt - expiredAt > 2 * EXPIRY_NANOS) {
            expiredAt = wokeAt;
            upkeep.expire(EXPIRY_NANOS);
        }
        boolean evicting = memory.evictPending();
        // Expiry can end a wait too.
        sockets.executor().serveBlocked();
        timeouts.check(loop);
        interests.tracking().broadcast();
        // A reply commits for itself. This is for the changes that nobody waits for, and for WAITAOF.
        sockets.executor().propagation().commit(0);
        replication.beforeSleep();
        sockets.executor().serveConditions();
        sockets.flush();
        sockets.eviction().enforce();
        // A client that the flush resumed may have blocked again.
        timeouts.check(loop);
        loop.setDontWait(evicting
                || sockets.hasQueued()
                || replication.hasRequests()
                || interests.tracking().hasBroadcasts()
                || sockets.executor().hasUntoldChanges());
        stats.increment(Counter.LOOP_CYCLES);
        long nanos = clock.nanos() - wokeAt;
        stats.add(Counter.LOOP_NANOS, nanos);
        stats.raise(Counter.LONGEST_CYCLE_NANOS, nanos);
        stats.raise(Counter.MOST_COMMANDS_IN_A_CYCLE, stats.get(Counter.COMMANDS) - commandsAtWake);
    }
}
