package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.net.Connection;
import java.io.IOException;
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

    /** Reads once, and returns the number of bytes, or -1 at the end of the stream. {@link #settle} must follow. */
    int readFrom(Connection connection) throws IOException {
        ByteBuffer transfer = buffers.transfer();
        int count = connection.read(transfer);
        if (count > 0) {
            makeRoom(count);
            transfer.flip().get(bytes, end, count);
            end += count;
        }
        return count;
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

    private void makeRoom(int count) {
        if (bytes.length - end >= count) {
            return;
        }
        long needed = (long) size() + count;
        if (needed <= IoBuffers.SIZE) {
            moveTo(buffers.borrow());
            borrowed = true;
        } else {
            moveTo(new byte[(int) Math.max(needed, Math.min(needed + needed / 2, LIMIT))]);
        }
    }

    private void moveTo(byte[] target) {
        System.arraycopy(bytes, start, target, 0, size());
        end -= start;
        start = 0;
        bytes = target;
    }
}
