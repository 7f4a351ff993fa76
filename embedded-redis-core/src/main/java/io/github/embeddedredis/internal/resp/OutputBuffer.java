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
    private static final int CHUNK = 16 * 1024;
    private static final int SMALLEST = 256;
    private static final byte[] NONE = {};

    private final ArrayDeque<Slice> chunks = new ArrayDeque<>(0);
    private final BufferBudget budget;
    private final Runnable onOverflow;
    private byte[] tail = NONE;
    private int sent;
    private int filled;
    private long chunked;
    private boolean overflowing;

    /** The callback can run in the middle of another client's command, so it may only arrange for the closing. */
    public OutputBuffer(BufferBudget budget, Runnable onOverflow) {
        this.onOverflow = onOverflow;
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

    public int tailCapacity() {
        return tail.length;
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
            tail = NONE;
        }
    }

    public void clear() {
        account(-chunked);
        chunks.clear();
        tail = NONE;
        sent = 0;
        filled = 0;
    }

    /** Returns an array with room for {@code count} bytes at {@link #position()}. */
    byte[] reserve(int count) {
        if (tail.length - filled < count) {
            if (filled + count <= CHUNK) {
                tail = Arrays.copyOf(tail, Math.min(CHUNK, Math.max(SMALLEST, 2 * (filled + count))));
            } else {
                seal();
                tail = new byte[Math.max(CHUNK, count)];
            }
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
            account(-last.length());
            tail = last.array();
            sent = last.offset();
        }
        filled = overflowing ? sent : sent + (int) (size - chunked);
    }

    void overflow() {
        overflowing = true;
        clear();
        onOverflow.run();
    }

    private void seal() {
        if (!overflowing) {
            budget.makeRoom(this);
        }
        if (!overflowing && filled > sent) {
            chunks.add(new Slice(tail, sent, filled - sent));
            account(filled - sent);
        }
        sent = 0;
        filled = 0;
    }

    private void account(long bytes) {
        chunked += bytes;
        budget.add(this, bytes);
    }
}
