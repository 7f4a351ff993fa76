package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.ae.TimeHandler;
import io.github.embeddedredis.internal.blocking.BlockedClients;
import io.github.embeddedredis.internal.blocking.Need;
import io.github.embeddedredis.internal.exec.Executor;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import org.jspecify.annotations.Nullable;

/** Ends the waits of blocked clients on the server's clock, with a timer of its own so that none waits for cron. */
final class BlockTimeouts implements TimeHandler {
    private static final long PAUSED_RETRY_MILLIS = 10;

    private final BlockedClients blocked;
    private final Executor executor;
    private final Keyspace keyspace;
    private long event = -1;
    private long armedFor = Need.FOREVER;

    BlockTimeouts(BlockedClients blocked, Executor executor, Keyspace keyspace) {
        this.blocked = blocked;
        this.executor = executor;
        this.keyspace = keyspace;
    }

    /** Times out who is overdue, and sets the timer for the next. It runs before each poll. */
    void check(EventLoop loop) {
        // A deadline's own millisecond must be over, or the wait could be shorter than was asked for.
        expireBefore(keyspace.now());
        long next = blocked.nextDeadline();
        if (next != armedFor) {
            loop.deleteTimeEvent(event);
            armedFor = next;
            if (next != Need.FOREVER) {
                event = loop.createTimeEvent(next - keyspace.now() + 1, this, null, null);
            }
        }
    }

    /** After a jump of the clock. A test that moves it by exactly a timeout expects the answer. */
    void catchUp(long jumpMillis) {
        if (jumpMillis < 0) {
            blocked.clockWentBack(-jumpMillis);
        }
        expireBefore(keyspace.now() + 1);
        armedFor = Need.FOREVER;
    }

    /** The timer only wakes the loop. The server's clock may not have kept pace, so {@link #check} decides. */
    @Override
    public long onTime(EventLoop loop, long id, @Nullable Object attachment) {
        keyspace.tick();
        armedFor = Need.FOREVER;
        return EventLoop.NO_MORE;
    }

    private void expireBefore(long limit) {
        while (blocked.nextDeadline() < limit) {
            if (!blocked.isReminderNext()) {
                executor.unblock(blocked.mostOverdue(), null);
            } else if (keyspace.isHeld()) {
                // The retry would write, and a pause promises that nothing does.
                blocked.postponeReminder(keyspace.now() + PAUSED_RETRY_MILLIS);
            } else {
                blocked.takeReminder();
                executor.serveBlocked();
            }
        }
    }
}
