package io.github.embeddedredis.internal.resp;

/**
 * The heap that one server's unsent replies may take. The heap belongs to the host application, so a client that never
 * reads cannot be allowed to fill it.
 */
public final class BufferBudget {
    private final long heap;
    private long held;

    public BufferBudget(long maxHeapBytes) {
        this.heap = maxHeapBytes;
    }

    /** While this is true, a client with a backlog of replies must read them before its next command runs. */
    public boolean isTight() {
        return held > heap / 8;
    }

    /** The most that one client's replies, or its requests that have yet to run, may take. */
    public long clientLimit() {
        return heap / 4;
    }

    /** True when replies take so much that no backlog may grow any further. */
    boolean isExhausted() {
        return held > heap / 2;
    }

    void add(long bytes) {
        held += bytes;
    }
}
