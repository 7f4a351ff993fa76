package io.github.embeddedredis.ae;

import java.io.IOException;
import java.nio.channels.SelectableChannel;
import org.jspecify.annotations.Nullable;

/** Reacts to a channel that has become ready. It runs on the loop's thread and must not block. */
@FunctionalInterface
public interface FileHandler {
    /**
     * Handles readiness.
     *
     * @param loop the loop that fired the event
     * @param channel the channel that is ready
     * @param attachment what was last registered with the channel
     * @param mask the directions that are ready: {@link EventLoop#READABLE}, {@link EventLoop#WRITABLE} or both
     * @throws IOException which the loop passes to its error handler
     */
    void onReady(EventLoop loop, SelectableChannel channel, @Nullable Object attachment, int mask) throws IOException;
}
