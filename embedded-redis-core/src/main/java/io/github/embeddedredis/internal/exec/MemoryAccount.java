package io.github.embeddedredis.internal.exec;

import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.resp.BufferBudget;
import org.jspecify.annotations.Nullable;

/** One server's own account of the heap that it holds: INFO's {@code used_memory}. Every figure takes constant time. */
public final class MemoryAccount implements BufferBudget.Data {
    /** The memory of the clients, which lie in a layer above. */
    public interface ClientMemory {
        long used();

        /** Frees the buffers that are kept only for speed. */
        void trim();
    }

    /** The replication backlog, which lies in a layer above. */
    public interface Backlog {
        /** Returns what it holds up to {@code repl-backlog-size}. */
        long keptBytes();

        /** Returns what it holds besides: for replicas that are behind, and because it grows in whole blocks. */
        long extraBytes();

        boolean hasReplicas();
    }

    /** What a server without data or clients holds: its parameters, statistics, loop and shared buffers. */
    public static final long STARTUP_BYTES = 112 * 1024;

    private final Keyspace keyspace;
    private final StoredScripts scripts;
    private @Nullable ClientMemory clients;
    private @Nullable Backlog backlog;
    private long peak;

    public MemoryAccount(Keyspace keyspace, StoredScripts scripts) {
        this.keyspace = keyspace;
        this.scripts = scripts;
    }

    public void include(ClientMemory clientMemory) {
        clients = clientMemory;
    }

    public void include(Backlog replicas) {
        backlog = replicas;
    }

    public long backlog() {
        return backlog == null ? 0 : backlog.keptBytes() + backlog.extraBytes() - replicas();
    }

    public long replicas() {
        return backlog != null && backlog.hasReplicas() ? backlog.extraBytes() : 0;
    }

    /** Returns the part of those two that causes no eviction, since the deletions would only add to it. */
    public long notCounted() {
        return backlog == null ? 0 : backlog.extraBytes();
    }

    /** Counts what has changed. No handler may be in the middle of changing a value. */
    public void settle() {
        if (keyspace.settle()) {
            peak = Math.max(peak, counted());
        }
    }

    /** Settles the account and returns all of it. */
    public long used() {
        keyspace.settle();
        long used = counted() + notCounted();
        peak = Math.max(peak, used);
        return used;
    }

    public long peak() {
        return Math.max(peak, counted() + notCounted());
    }

    /** Returns what keys, scripts and functions took when the account was last settled. */
    @Override
    public long stored() {
        return keyspace.footprint() + scripts.footprint();
    }

    public long clients() {
        return clients == null ? 0 : clients.used();
    }

    void trimClients() {
        if (clients != null) {
            clients.trim();
        }
    }

    StoredScripts scripts() {
        return scripts;
    }

    long counted() {
        return STARTUP_BYTES + stored() + clients() + (backlog == null ? 0 : backlog.keptBytes());
    }
}
