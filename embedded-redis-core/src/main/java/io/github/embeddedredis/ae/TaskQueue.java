package io.github.embeddedredis.ae;

import java.util.ArrayDeque;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** Work that other threads hand to a loop. A task that was accepted is always run, at the latest on closing. */
final class TaskQueue {
    private final ArrayDeque<Runnable> tasks = new ArrayDeque<>();
    private final Multiplexer multiplexer;
    private boolean closed;

    // Lets the loop skip the lock on the many passes that have no task.
    private volatile int size;

    TaskQueue(Multiplexer multiplexer) {
        this.multiplexer = multiplexer;
    }

    synchronized void add(Runnable task) {
        if (closed) {
            throw new RejectedExecutionException("The event loop is closed");
        }
        tasks.add(task);
        size = tasks.size();
        multiplexer.wakeup();
    }

    /** Wakes the loop under the lock, because waking a closed selector fails on some JDKs. */
    synchronized void wakeup() {
        if (!closed) {
            multiplexer.wakeup();
        }
    }

    boolean isEmpty() {
        return size == 0;
    }

    /** Runs only the tasks that are here now, so that a task which adds another cannot starve the channels. */
    void run(EventLoop loop) {
        for (int left = size; left > 0; left--) {
            Runnable task = take();
            if (task != null) {
                loop.runGuarded(task);
            }
        }
    }

    synchronized void refuseMore() {
        closed = true;
    }

    private synchronized @Nullable Runnable take() {
        Runnable task = tasks.poll();
        size = tasks.size();
        return task;
    }
}
