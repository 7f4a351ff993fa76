package io.github.embeddedredis;

import io.github.embeddedredis.internal.server.Instance;
import java.time.Duration;
import java.util.Optional;

/**
 * A server's figures at one moment, from {@link EmbeddedRedis#status}. As in {@code INFO}, the totals count from the
 * latest start or {@code CONFIG RESETSTAT}.
 */
public final class ServerStatus {
    private final Instance.Figures figures;

    ServerStatus(Instance.Figures figures) {
        this.figures = figures;
    }

    /** A replica's keys are its master's, and must not count twice. */
    ServerStatus withoutKeys() {
        return new ServerStatus(figures.withoutKeys());
    }

    ServerStatus plus(ServerStatus other) {
        return new ServerStatus(figures.plus(other.figures));
    }

    /** Returns the number of connected clients. */
    public int clients() {
        return figures.clients();
    }

    /** Returns the limit on connected clients that is in force. */
    public int maxclients() {
        return (int) Math.min(figures.maxclients(), Integer.MAX_VALUE);
    }

    /** Returns how many times a second the background work runs. With many clients, {@code dynamic-hz} raises it. */
    public int hz() {
        return figures.hz();
    }

    /** Returns the number of keys in all databases. */
    public long keys() {
        return figures.keys();
    }

    /** Returns the bytes that {@code INFO} reports as {@code used_memory}. */
    public long usedMemory() {
        return figures.usedMemory();
    }

    /** Returns how many commands have run. */
    public long commands() {
        return figures.commands();
    }

    /** Returns how many keys have expired. */
    public long expiredKeys() {
        return figures.expiredKeys();
    }

    /** Returns how many keys have been evicted to stay within {@code maxmemory}. */
    public long evictedKeys() {
        return figures.evictedKeys();
    }

    /** Returns how many passes the event loop has made. */
    public long loopCycles() {
        return figures.loopCycles();
    }

    /** Returns the real time that those passes took, without the waits between them. */
    public Duration loopDuration() {
        return Duration.ofNanos(figures.loopNanos());
    }

    /** False while a {@linkplain Faults#refuseConnections() fault} keeps new clients out. */
    public boolean acceptsConnections() {
        return figures.acceptsConnections();
    }

    /** Returns why the data cannot be put on the disk, while writes are refused with {@code MISCONF} for that. */
    public Optional<String> diskFailure() {
        return Optional.ofNullable(figures.diskFailure());
    }

    /** Returns the real time since the latest start. */
    public Duration uptime() {
        return Duration.ofMillis(figures.uptimeMillis());
    }

    @Override
    public String toString() {
        return "ServerStatus[clients=" + clients() + ", maxclients=" + maxclients() + ", hz=" + hz() + ", keys="
                + keys() + ", uptime=" + uptime() + "]";
    }
}
