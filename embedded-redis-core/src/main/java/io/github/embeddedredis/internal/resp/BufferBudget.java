package io.github.embeddedredis.internal.resp;

import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Set;

/**
 * The heap that one server's unsent replies may take. The heap belongs to the host application, so a client that never
 * reads cannot be allowed to fill it.
 */
public final class BufferBudget {
    private final long heap;
    private final Set<OutputBuffer> backlogged = new HashSet<>();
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

    /** Called after a buffer's backlog has changed by that much. */
    void add(OutputBuffer buffer, long bytes) {
        held += bytes;
        if (buffer.backlog() == 0) {
            backlogged.remove(buffer);
        } else if (buffer.backlog() == bytes) {
            backlogged.add(buffer);
        }
    }

    /** Called before a backlog grows. The largest backlog gives way, and not the one that happens to cross the line. */
    void makeRoom(OutputBuffer growing) {
        if (growing.backlog() > clientLimit()) {
            growing.overflow();
        } else if (held > heap / 2) {
            Collections.max(backlogged, Comparator.comparingLong(OutputBuffer::backlog))
                    .overflow();
        }
    }
}
