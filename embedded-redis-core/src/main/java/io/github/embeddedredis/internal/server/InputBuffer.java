package io.github.embeddedredis.internal.server;

import java.nio.ByteBuffer;

/**
 * A client's bytes that were read and have not run yet. Usually they lie in the shared buffer for the length of one
 * read event, and only an unfinished request is copied into an array of the client's own.
 */
final class InputBuffer {
    /** The most that an array can hold, with room for one more read. */
    static final int LIMIT = Integer.MAX_VALUE - 2 * IoBuffers.SIZE;

    private static final byte[] NONE = {};

    private final IoBuffers buffers;
    private byte[] bytes = NONE;
    private int start;
    private int end;
    private boolean borrowed;

    InputBuffer(IoBuffers buffers) {
        this.buffers = buffers;
    }

    byte[] array() {
        return bytes;
    }

    int start() {
        return start;
    }

    int end() {
        return end;
    }

    int size() {
        return end - start;
    }

    /** Returns the unused part of the client's own array. */
    int free() {
        return borrowed ? 0 : bytes.length - end;
    }

    /** Returns the size of the client's own array. */
    int capacity() {
        return borrowed ? 0 : bytes.length;
    }

    /** Returns by how much {@link #append} would make the client's own array grow. */
    long growthFor(int count, long knownSize) {
        long needed = (long) size() + count;
        return bytes.length - end >= count || needed <= IoBuffers.SIZE
                ? 0
                : capacityFor(needed, knownSize) - capacity();
    }

    /** Takes what was read. {@link #settle} must follow. */
    void append(ByteBuffer read, long knownSize) {
        int count = read.remaining();
        if (count > 0) {
            makeRoom(count, knownSize);
            read.get(bytes, end, count);
            end += count;
        }
    }

    /** Drops everything. The shared buffer may still hold a command's arguments, so it waits for {@link #settle}. */
    void clear() {
        start = 0;
        end = 0;
        if (!borrowed) {
            bytes = NONE;
        }
    }

    void consume(int count) {
        start += count;
    }

    /** Gives up the shared buffer, or an own one that is mostly spent. Returns true if an own array was dropped. */
    boolean settle() {
        if (borrowed) {
            byte[] shared = bytes;
            moveTo(start == end ? NONE : new byte[size()]);
            buffers.giveBack(shared);
            borrowed = false;
        } else if (size() < bytes.length / 4) {
            moveTo(start == end ? NONE : new byte[size()]);
            return true;
        }
        return false;
    }

    private void makeRoom(int count, long knownSize) {
        if (bytes.length - end >= count) {
            return;
        }
        long needed = (long) size() + count;
        if (needed <= IoBuffers.SIZE) {
            moveTo(buffers.borrow());
            borrowed = true;
        } else {
            moveTo(new byte[capacityFor(needed, knownSize)]);
        }
    }

    /**
     * An array is at most twice what has arrived, and a read. It doubles towards the size that a long argument is known
     * to need, so that the last copy is of half of it, and leaves room for the read that completes it. So
     * what such a request takes in the end does not depend on the pieces in which it came.
     */
    private int capacityFor(long needed, long knownSize) {
        long capacity = needed + needed / 2;
        if (knownSize > size()) {
            capacity = knownSize;
            while (capacity / 2 >= needed) {
                capacity /= 2;
            }
            capacity += IoBuffers.SIZE;
        }
        return (int) Math.max(needed, Math.min(capacity, buffers.maxRequest() + IoBuffers.SIZE));
    }

    private void moveTo(byte[] target) {
        System.arraycopy(bytes, start, target, 0, size());
        end -= start;
        start = 0;
        bytes = target;
    }
}
