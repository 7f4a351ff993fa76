package io.github.embeddedredis.internal.exec;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.struct.HeapSize;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.function.LongFunction;

/**
 * How much of the JVM's heap a server may take, whatever {@code maxmemory} says. An {@link OutOfMemoryError} can strike
 * any thread of the host, or end the JVM, so what cannot fit is refused before it is tried.
 */
public final class HeapShare {
    private final MemoryAccount account;
    private final long heap;
    private final Setting outputLimits;

    HeapShare(MemoryAccount account, long heapBytes, Config config) {
        this.outputLimits = config.setting("client-output-buffer-limit");
        this.account = account;
        this.heap = heapBytes;
    }

    /** Returns the most that the whole heap can grow to. */
    public long size() {
        return heap;
    }

    /** Returns by how much the data pass half of the heap, from where no write starts. */
    long excess() {
        return account.stored() - heap / 2;
    }

    /** Whether even a script or transaction that is under way must stop. The margin lets an ordinary one end whole. */
    boolean isSpent() {
        return excess() > heap / 16;
    }

    /** Throws unless a command may hold that many bytes beside the data. It is cheap enough to ask as a result grows. */
    public void hold(long bytes) {
        if (bytes > room()) {
            throw MemoryLimits.refusal();
        }
    }

    /** Likewise for what is about to be allocated at once, for which the host must have left room too. */
    public void reserve(long bytes) {
        if (bytes > heap / 32) {
            hold(bytes);
            if (!isFree(bytes) && collect() && !isFree(bytes)) {
                throw MemoryLimits.refusal();
            }
        }
    }

    /**
     * Likewise for one array, which needs a gap between those that the collector never moves. An eighth of the heap is taken to be there, and more only if the worst arrangement of the rest leaves it.
     *
     * @param source how much of the data is known to be a single array
     */
    public void reserveArray(long bytes, long source) {
        if (bytes > heap / 8) {
            long held = account.stored() + account.clients();
            long gaps = 1 + Math.min(1, HeapSize.mostPinned(source)) + HeapSize.mostPinned(Math.max(0, held - source));
            if (bytes > (heap - held) / gaps) {
                throw MemoryLimits.refusal();
            }
        }
        reserve(bytes);
    }

    /** Likewise for a list of that many views of elements. */
    public void reserveViews(long count) {
        reserve(Math.min(count, heap) * HeapSize.LISTED_SLICE);
    }

    /**
     * Gathers up to {@code count} things whose number is not known beforehand, or throws if they are too many to hold.
     *
     * @param held what the command holds already
     * @param finder returns the first things, up to a number
     */
    public <T> List<T> gather(long count, long bytesEach, long held, LongFunction<List<T>> finder) {
        List<T> found = finder.apply(Math.min(count, Math.max(0, room() - held) / bytesEach + 1));
        hold(held + found.size() * bytesEach);
        return found;
    }

    /**
     * Throws if a reply of that many elements is sure to outgrow the quarter of the heap that a client may have. Under a
     * hard {@code client-output-buffer-limit} it is left to close the client, as it does in Redis.
     */
    public void reserveReply(long elements) {
        if (elements > heap / 4 / "$0\r\n\r\n".length() && outputLimits.text().startsWith("normal 0 ")) {
            throw MemoryLimits.refusal();
        }
    }

    /**
     * A command may hold five eighths of the heap with the data, and three quarters with the clients too. A little is always allowed, so that reads go on.
     */
    private long room() {
        return Math.max(heap / 32, Math.min(heap / 8, heap / 4 - account.clients()) - excess());
    }

    private boolean isFree(long bytes) {
        Runtime jvm = Runtime.getRuntime();
        return jvm.maxMemory() - jvm.totalMemory() + jvm.freeMemory() >= bytes + heap / 16;
    }

    /** Garbage counts as used until a collection. Returns false if the JVM ignores the request for one. */
    private static boolean collect() {
        WeakReference<Object> garbage = new WeakReference<>(new Object());
        System.gc();
        return garbage.refersTo(null);
    }
}
