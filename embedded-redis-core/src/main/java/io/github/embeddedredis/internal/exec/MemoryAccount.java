package io.github.embeddedredis.internal.exec;

import io.github.embeddedredis.internal.keyspace.Keyspace;
import java.util.function.LongSupplier;

/** One server's own account of the heap that it holds: INFO's {@code used_memory}. Every figure takes constant time. */
public final class MemoryAccount {
    /** What a server without data or clients holds: its parameters, statistics, loop and shared buffers. */
    public static final long STARTUP_BYTES = 160 * 1024;

    private final Keyspace keyspace;
    private final StoredScripts scripts;
    private final LongSupplier clients;
    private long peak;

    public MemoryAccount(Keyspace keyspace, StoredScripts scripts, LongSupplier clients) {
        this.keyspace = keyspace;
        this.scripts = scripts;
        this.clients = clients;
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
        long used = counted();
        peak = Math.max(peak, used);
        return used;
    }

    public long peak() {
        return Math.max(peak, counted());
    }

    /** Returns what keys, scripts and functions took when the account was last settled. */
    public long stored() {
        return keyspace.footprint() + scripts.footprint();
    }

    public long clients() {
        return clients.getAsLong();
    }

    StoredScripts scripts() {
        return scripts;
    }

    long counted() {
        return STARTUP_BYTES + stored() + clients();
    }
}
