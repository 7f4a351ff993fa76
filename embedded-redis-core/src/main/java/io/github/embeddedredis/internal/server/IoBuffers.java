package io.github.embeddedredis.internal.server;

import io.github.embeddedredis.internal.resp.BufferBudget;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The buffers that all of a server's clients use in turn, so that an idle connection holds none. */
final class IoBuffers {
    static final int SIZE = 64 * 1024;

    private final BufferBudget budget;
    private @Nullable ByteBuffer transfer;
    private byte @Nullable [] shared;

    IoBuffers(BufferBudget budget) {
        this.budget = budget;
    }

    BufferBudget budget() {
        return budget;
    }

    /** The most that one request may take, and about the size of the largest input buffer. */
    long maxRequest() {
        return Math.min(budget.arrayLimit(), InputBuffer.LIMIT);
    }

    /** Returns the empty direct buffer that goes to the kernel. Nothing may stay in it between calls. */
    ByteBuffer transfer() {
        if (transfer == null) {
            transfer = ByteBuffer.allocateDirect(SIZE);
        }
        return transfer.clear();
    }

    /** Lends the read buffer. A command that re-enters the loop still has its arguments in it, so others get a new one. */
    byte[] borrow() {
        byte[] buffer = shared == null ? new byte[SIZE] : shared;
        shared = null;
        return buffer;
    }

    void giveBack(byte[] buffer) {
        shared = buffer;
    }
}
