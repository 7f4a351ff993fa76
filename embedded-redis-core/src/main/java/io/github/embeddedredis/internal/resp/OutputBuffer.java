package io.github.embeddedredis.internal.resp;

import io.github.embeddedredis.internal.util.Slice;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;

/**
 * A client's unsent bytes: a tail that is being filled, and the full chunks before it. The tail starts empty and grows
 * with use. Once a client's share of the budget is spent, further bytes are dropped and the client must be closed.
 */
public final class OutputBuffer {
    /** The client whose bytes they are. */
    public interface Owner {
        /** This can be called in the middle of another client's command, so it may only arrange for the closing. */
        void overflowed();

        /** Whether the client's own limits let that many bytes wait. */
        default boolean allows(long backlog) {
            return true;
        }
    }

    private static final int CHUNK = 16 * 1024;
    private static final int SMALLEST = 256;
    private static final byte[] NONE = {};

    private final ArrayDeque<Slice> chunks = new ArrayDeque<>(0);
    private final BufferBudget budget;
    private final Owner owner;
    private byte[] tail = NONE;
    private int sent;
    private int filled;
    private int peak;
    private long chunked;
    private long memory;
    private boolean overflowing;

    public OutputBuffer(BufferBudget budget, Owner owner) {
        this.owner = owner;
        this.budget = budget;
    }

    public long size() {
        return chunked + filled - sent;
    }

    public boolean isEmpty() {
        return size() == 0;
    }

    public boolean isOverflowing() {
        return overflowing;
    }

    public int chunkCount() {
        return chunks.size();
    }

    /** Returns the bytes that wait behind the tail. */
    public long backlog() {
        return chunked;
    }

    /** Returns what counts against the owner's limits: nothing while there is only a tail, and then every chunk whole. */
    public long backlogMemory() {
        return chunked == 0 ? 0 : chunked + CHUNK;
    }

    public int tailCapacity() {
        return tail.length;
    }

    /** Returns the most that the tail has held since it was last given up. */
    public int tailPeak() {
        return Math.max(peak, filled);
    }

    /** Returns the heap that it takes. */
    public long memory() {
        return memory;
    }

    /** Overflows if the owner's limits say so. */
    public void checkLimit() {
        if (!overflowing && chunked > 0 && !owner.allows(backlogMemory())) {
            overflow();
        }
    }

    /** Copies the oldest bytes into the target, as many as fit, and keeps them until {@link #consume}. */
    public void peek(ByteBuffer target) {
        if (!chunks.isEmpty()) {
            for (Slice chunk : chunks) {
                target.put(chunk.array(), chunk.offset(), Math.min(chunk.length(), target.remaining()));
                if (!target.hasRemaining()) {
                    return;
                }
            }
        }
        target.put(tail, sent, Math.min(filled - sent, target.remaining()));
    }

    /** Drops the oldest bytes, which the socket has taken. */
    public void consume(int count) {
        peak = tailPeak();
        int left = count;
        while (left > 0 && !chunks.isEmpty()) {
            Slice chunk = chunks.getFirst();
            int taken = Math.min(left, chunk.length());
            chunk.set(chunk.array(), chunk.offset() + taken, chunk.length() - taken);
            account(-taken);
            left -= taken;
            if (chunk.isEmpty()) {
                chunks.removeFirst();
            }
        }
        sent += left;
        if (sent == filled) {
            sent = 0;
            filled = 0;
        }
    }

    /** Gives up the tail's memory if nothing waits. */
    public void trim() {
        if (isEmpty()) {
            clear();
        }
    }

    public void clear() {
        chunks.clear();
        tail = NONE;
        sent = 0;
        filled = 0;
        peak = 0;
        account(-chunked);
    }

    /** Drops what waits, and all that is written from now on. */
    public void close() {
        overflowing = true;
        clear();
    }

    /** Returns a buffer for bytes that will follow these. If it overflows, so does this one. */
    OutputBuffer newSideBuffer() {
        return new OutputBuffer(budget, this::overflow);
    }

    /** Moves all of another buffer's bytes to the end of this one. */
    void takeOver(OutputBuffer other) {
        while (!other.chunks.isEmpty()) {
            Slice chunk = other.chunks.removeFirst();
            other.account(-chunk.length());
            append(chunk.array(), chunk.offset(), chunk.length());
        }
        append(other.tail, other.sent, other.filled - other.sent);
        other.clear();
    }

    /** Returns an array with room for {@code count} bytes at {@link #position()}. */
    byte[] reserve(int count) {
        if (tail.length - filled < count) {
            if (filled + count <= CHUNK) {
                int capacity = Math.min(CHUNK, Math.max(SMALLEST, 2 * (filled + count)));
                makeRoom(capacity - tail.length);
                tail = Arrays.copyOf(tail, capacity);
            } else {
                seal();
                makeRoom(Math.max(CHUNK, count));
                tail = new byte[Math.max(CHUNK, count)];
            }
            account(0);
        }
        return tail;
    }

    int position() {
        return filled;
    }

    void commit(int position) {
        filled = position;
    }

    void append(byte[] bytes, int offset, int length) {
        for (int done = 0; done < length && !overflowing; ) {
            int room = filled < CHUNK ? CHUNK - filled : CHUNK;
            int count = Math.min(length - done, room);
            System.arraycopy(bytes, offset + done, reserve(count), filled, count);
            filled += count;
            done += count;
        }
    }

    /** Drops the newest bytes until {@code size} are left. */
    void truncate(long size) {
        while (size < chunked) {
            Slice last = chunks.removeLast();
            tail = last.array();
            account(-last.length());
            sent = last.offset();
        }
        filled = overflowing ? sent : sent + (int) (size - chunked);
    }

    void overflow() {
        close();
        owner.overflowed();
    }

    private void makeRoom(int bytes) {
        if (!overflowing) {
            budget.makeRoom(this, bytes);
        }
    }

    private void seal() {
        int length = overflowing ? 0 : filled - sent;
        if (length > 0) {
            chunks.add(new Slice(tail, sent, length));
        }
        peak = tailPeak();
        tail = NONE;
        sent = 0;
        filled = 0;
        account(length);
        checkLimit();
    }

    private void account(long bytes) {
        chunked += bytes;
        long before = memory;
        memory = overflowing ? 0 : chunked + tail.length;
        budget.resized(this, before, memory);
    }
}
