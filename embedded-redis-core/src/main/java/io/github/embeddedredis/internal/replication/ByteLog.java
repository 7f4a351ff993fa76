package io.github.embeddedredis.internal.replication;

import io.github.embeddedredis.internal.util.Slice;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** A window on a stream of bytes that grows at its end and is trimmed at its start. Any number of readers share it. */
final class ByteLog {
    private static final int BLOCK = 16 * 1024;

    private final List<byte[]> blocks = new ArrayList<>();
    // The position of the first block's first byte.
    private long base;
    private long start;
    private long end;

    ByteLog(long position) {
        base = position;
        start = position;
        end = position;
    }

    long start() {
        return start;
    }

    long end() {
        return end;
    }

    long size() {
        return end - start;
    }

    long memory() {
        return (long) BLOCK * blocks.size();
    }

    void append(Slice bytes) {
        for (int done = 0; done < bytes.length(); ) {
            if (end - base == memory()) {
                blocks.add(new byte[BLOCK]);
            }
            int at = (int) ((end - base) % BLOCK);
            int count = Math.min(BLOCK - at, bytes.length() - done);
            System.arraycopy(bytes.array(), bytes.offset() + done, blocks.get(blocks.size() - 1), at, count);
            done += count;
            end += count;
        }
    }

    /** Copies the bytes from a position on, as many as fit. */
    void read(long from, ByteBuffer target) {
        for (long position = from; position < end && target.hasRemaining(); ) {
            int at = (int) ((position - base) % BLOCK);
            int count = (int) Math.min(Math.min(BLOCK - at, target.remaining()), end - position);
            target.put(blocks.get((int) ((position - base) / BLOCK)), at, count);
            position += count;
        }
    }

    /** Lets go of what lies before a position. */
    void trim(long position) {
        start = Math.max(start, Math.min(position, end));
        int unused = (int) ((start - base) / BLOCK);
        if (unused > 0) {
            blocks.subList(0, unused).clear();
            base += (long) BLOCK * unused;
        }
    }

    /** Returns a stream that trims what it has read. */
    InputStream drain() {
        return new InputStream() {
            @Override
            public int read() {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
            }

            @Override
            public int read(byte[] target, int offset, int length) {
                int count = (int) Math.min(length, size());
                ByteLog.this.read(start, ByteBuffer.wrap(target, offset, count));
                trim(start + count);
                return count == 0 && length > 0 ? -1 : count;
            }
        };
    }
}
