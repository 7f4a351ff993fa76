package io.github.embeddedredis.ae;

import org.jspecify.annotations.Nullable;

/** Reacts to a timer that has fallen due. It runs on the loop's thread and must not block. */
@FunctionalInterface
public interface TimeHandler {
    /**
     * Handles one run of the timer.
     *
     * @param loop the loop that fired the event
     * @param id the event's id
     * @param attachment what the event was created with
     * @return the milliseconds from now until the next run, or {@link EventLoop#NO_MORE}
     */
    long onTime(EventLoop loop, long id, @Nullable Object attachment);
}
