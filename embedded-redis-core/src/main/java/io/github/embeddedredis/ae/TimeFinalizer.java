package io.github.embeddedredis.ae;

import org.jspecify.annotations.Nullable;

/** Releases what a time event held. It runs once, on the loop's thread, and never while the event's handler runs. */
@FunctionalInterface
public interface TimeFinalizer {
    /**
     * Called after the event has ended or was deleted, or when the loop closes.
     *
     * @param loop the loop that held the event
     * @param attachment what the event was created with
     */
    void onFinalize(EventLoop loop, @Nullable Object attachment);
}
