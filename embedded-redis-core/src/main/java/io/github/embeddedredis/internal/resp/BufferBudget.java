package io.github.embeddedredis.internal.resp;

import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The heap that one server's clients may take together. The heap belongs to the host application, so clients that never
 * read, or never finish a request, cannot be allowed to fill it. "Requests" are here all that clients have sent and the
 * server still keeps for them: unread input, queued commands, subscriptions, watches, prefixes and names.
 */
public final class BufferBudget {
    /** Tells what the stored data take. */
    public interface Data {
        long stored();
    }

    private final long heap;
    private final Set<OutputBuffer> holders = new HashSet<>();
    private long replies;
    private long requests;
    private @Nullable Data data;

    public BufferBudget(long maxHeapBytes) {
        this.heap = maxHeapBytes;
    }

    /** Makes clients give way, so that they and the data together stay within three quarters of the heap. */
    public void yieldTo(Data stored) {
        data = stored;
    }

    /** While this is true, a client with a backlog of replies must read them before its next command runs. */
    public boolean isTight() {
        return replies > heap / 8;
    }

    /** Whether clients may keep their empty reply buffers for the next command. */
    public boolean isRoomy() {
        return replies < heap / 32;
    }

    /** The most that one client's replies may take. */
    public long clientLimit() {
        return heap / 4;
    }

    /** The most for one array. A collector may fail to find a larger gap in a heap that is only half full. */
    public long arrayLimit() {
        return heap / 8;
    }

    public long used() {
        return replies + requests;
    }

    /**
     * Returns by how much all requests may still grow. Their share is small, since a collector can round a large array up
     * to twice its size. Replies cannot take the last of it, or nobody could ask.
     */
    public long roomForRequests() {
        return Math.max(heap / 32, Math.min(heap / 6, sharedLimit() - replies)) - requests;
    }

    public void addRequests(long bytes) {
        requests += bytes;
    }

    /** Frees the reply buffers that are empty. */
    public void trim() {
        for (OutputBuffer buffer : List.copyOf(holders)) {
            buffer.trim();
        }
    }

    /** Called when the memory of a buffer changes. */
    void resized(OutputBuffer buffer, long before, long after) {
        replies += after - before;
        if (after == 0) {
            holders.remove(buffer);
        } else if (before == 0) {
            holders.add(buffer);
        }
    }

    /** Called before a buffer grows. The largest one gives way, and not the one that happens to cross the line. */
    void makeRoom(OutputBuffer growing, int bytes) {
        if (growing.backlog() + bytes > clientLimit()) {
            growing.overflow();
        }
        while (used() + bytes > sharedLimit() && !growing.isOverflowing() && !holders.isEmpty()) {
            OutputBuffer largest = Collections.max(holders, Comparator.comparingLong(OutputBuffer::memory));
            if (largest.isEmpty()) {
                largest.trim();
            } else {
                largest.overflow();
            }
        }
    }

    private long sharedLimit() {
        long left = data == null ? heap : heap / 4 * 3 - data.stored();
        return Math.max(heap / 8, Math.min(heap / 3, left));
    }
}
