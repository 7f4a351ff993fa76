package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.internal.exec.Admission;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import java.util.ArrayList;
import java.util.List;

/**
 * Keeps the loop alive from inside a slow script: Redis's {@code processEventsWhileBlocked}. Its passes have no hooks and
 * no timers, so nothing expires, no waiter is served and the time stands still.
 */
final class BusyLoop {
    private final EventLoop loop;
    private final Admission admission;
    private final Keyspace keyspace;
    private final List<Runnable> deferred = new ArrayList<>();
    private boolean active;

    BusyLoop(EventLoop loop, Admission admission, Keyspace keyspace) {
        this.loop = loop;
        this.admission = admission;
        this.keyspace = keyspace;
    }

    /** Whether the running script has become busy. */
    boolean isActive() {
        return active;
    }

    /** Until the next pass, all commands are the script's own, or those of an extension that it has called. */
    void returnToScript() {
        admission.setBusy(null);
    }

    void pass(String refusal) {
        active = true;
        admission.setBusy(refusal);
        keyspace.refreshMicros();
        loop.processEvents(EventLoop.FILE_EVENTS | EventLoop.DONT_WAIT);
    }

    /** The deferred tasks go back to the loop, since the script may be only a step of a transaction. */
    void end() {
        active = false;
        admission.setBusy(null);
        for (Runnable task : deferred) {
            loop.execute(() -> runBetweenCommands(task));
        }
        deferred.clear();
    }

    /** Runs a task that changes data now, or once the busy script has ended. */
    void runBetweenCommands(Runnable task) {
        if (admission.isBusy()) {
            deferred.add(task);
        } else {
            task.run();
        }
    }
}
