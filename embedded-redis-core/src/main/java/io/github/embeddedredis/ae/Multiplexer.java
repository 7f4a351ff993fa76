package io.github.embeddedredis.ae;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.SelectableChannel;

/**
 * Tells a loop which channels are ready. Only {@link #wakeup()} is called from other threads. Tests pass a scripted
 * one to decide what fires, and when.
 */
public interface Multiplexer extends Closeable {
    /** The timeout of a poll that waits until a channel is ready or {@link #wakeup()} is called. */
    long FOREVER = -1;

    /**
     * Opens a multiplexer on the JDK's {@link java.nio.channels.Selector}, which picks epoll, kqueue or wepoll.
     *
     * @throws IOException if the selector cannot be opened
     */
    static Multiplexer open() throws IOException {
        return new SelectorMultiplexer();
    }

    /**
     * Sets the directions to watch on a channel, replacing the earlier ones.
     *
     * @param channel a non-blocking channel
     * @param mask {@link EventLoop#READABLE}, {@link EventLoop#WRITABLE}, both, or {@link EventLoop#NONE} to let go
     * @throws IOException if the channel cannot be watched
     */
    void watch(SelectableChannel channel, int mask) throws IOException;

    /**
     * Waits for readiness and reports each ready channel once. An error or hang-up is reported as both directions.
     *
     * @param timeoutNanos the longest wait: zero for none, or {@link #FOREVER}
     * @param ready receives the ready channels, in the order in which they will be dispatched
     * @throws IOException if polling fails
     */
    void poll(long timeoutNanos, Sink ready) throws IOException;

    /** Makes the current poll, or else the next one, return at once. */
    void wakeup();

    /** Returns the mechanism's name, such as {@code epoll}. */
    String name();

    /** Collects the results of one poll. */
    @FunctionalInterface
    interface Sink {
        /**
         * Notes one ready channel.
         *
         * @param channel the channel
         * @param mask the directions that are ready
         */
        void ready(SelectableChannel channel, int mask);
    }
}
