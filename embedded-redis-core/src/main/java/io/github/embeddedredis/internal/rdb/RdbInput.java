package io.github.embeddedredis.internal.rdb;

import io.github.embeddedredis.internal.util.Slice;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads lengths and strings, and sums up what it has read. Room for a long string grows as its bytes arrive, so a false
 * length costs nothing.
 */
final class RdbInput {
    /** About the heap that an element of a collection takes besides its bytes. */
    static final int ELEMENT_BYTES = 64;

    private static final int BUFFER_BYTES = 1 << 16;
    private static final String NAME_LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

    private final @Nullable InputStream source;
    private final byte[] buffer;
    private final Crc64 checksum = new Crc64();
    private final LongConsumer room;
    // Estimates of the heap that what was read takes, and of the most that room was asked for.
    private long claimed;
    private long granted;
    private int position;
    private int limit;
    // The buffer's bytes before this place are in the checksum.
    private int summed;
    // The offset in the data of the buffer's first byte.
    private long origin;

    /** The room hears of the heap that all which was read is about to take, as that grows, and throws to refuse it. */
    RdbInput(InputStream source, LongConsumer room) {
        this.room = room;
        this.source = source;
        this.buffer = new byte[BUFFER_BYTES];
    }

    /** Reads bytes that are all there, in place. */
    RdbInput(Slice data, LongConsumer room) {
        this.room = room;
        this.source = null;
        this.buffer = data.array();
        this.position = data.offset();
        this.limit = position + data.length();
        this.summed = position;
        this.origin = -position;
    }

    long offset() {
        return origin + position;
    }

    /** Returns the checksum of all that was read. */
    long checksum() {
        checksum.update(buffer, summed, position - summed);
        summed = position;
        return checksum.value();
    }

    int next() {
        if (position == limit) {
            fill(1);
        }
        return buffer[position++] & 0xFF;
    }

    /** Reads a signed number with its lowest byte first. */
    long littleEndian(int width) {
        return Long.reverseBytes(bigEndian(width)) >> (Long.SIZE - 8 * width);
    }

    long bigEndian(int width) {
        long number = 0;
        for (int i = 0; i < width; i++) {
            number = (number << 8) | next();
        }
        return number;
    }

    long millis() {
        return littleEndian(Long.BYTES);
    }

    /** Reads an unsigned number of up to 64 bits, in the form of a length. */
    long number() {
        return number(next());
    }

    /** Reads the number of the things that follow. Nothing may be reserved by it. */
    int count() {
        return bounded(number());
    }

    /** Returns a view that is valid until the next read. */
    Slice string() {
        claim(ELEMENT_BYTES);
        int first = next();
        return switch (first) {
            case Format.INTEGER_8, Format.INTEGER_16, Format.INTEGER_32 ->
                Slice.of(littleEndian(1 << (first - Format.INTEGER_8)));
            case Format.COMPRESSED -> expand();
            default -> plain(bounded(number(first)));
        };
    }

    /** Asks for heap that stays taken. Compressed and packed data can take thousands of times their size. */
    void claim(long bytes) {
        claimed += bytes;
        borrow(0);
    }

    /** Asks for heap that is needed only until the next read. */
    void borrow(long bytes) {
        if (claimed + bytes > granted + BUFFER_BYTES) {
            room.accept(claimed + bytes);
            granted = claimed + bytes;
        }
    }

    /** Returns an array of the caller's own with a string that was just read, without a copy if it already is one. */
    byte[] keep(Slice string) {
        return string.array() == buffer ? string.toBytes() : string.array();
    }

    /** Returns a view that is valid until the next read. */
    Slice bytes(int length) {
        if (length > limit - position) {
            if (source != null && length > buffer.length) {
                return Slice.of(gather(length));
            }
            fill(length);
        }
        position += length;
        return new Slice(buffer, position - length, length);
    }

    void require(boolean sound, String fault) {
        if (!sound) {
            throw corrupt(fault);
        }
    }

    RdbError corrupt(String fault) {
        return new RdbError(offset(), "corrupt data: " + fault);
    }

    /** Takes the id that starts a module's data: nine letters of six bits, and ten bits of version. */
    RdbError module(long id) {
        StringBuilder name = new StringBuilder();
        for (int shift = 58; shift >= 10; shift -= 6) {
            name.append(NAME_LETTERS.charAt((int) (id >>> shift) & 63));
        }
        return new RdbError(offset(), "data of the module '" + name + "', and modules are not included");
    }

    private long number(int first) {
        if (first < Format.LENGTH_14) {
            return first;
        } else if (first < Format.LENGTH_32) {
            return ((first & 0x3FL) << 8) | next();
        }
        require(first <= Format.LENGTH_64, "a length of an unknown kind");
        return bigEndian(first == Format.LENGTH_32 ? 4 : 8);
    }

    private int bounded(long length) {
        if (length < 0 || length > Format.MAX_BYTES) {
            throw corrupt("a length of " + Long.toUnsignedString(length));
        }
        return (int) length;
    }

    private Slice plain(int length) {
        Slice string = bytes(length);
        claim(length);
        return string;
    }

    private Slice expand() {
        int compressedLength = count();
        int length = count();
        Slice compressed = bytes(compressedLength);
        require(Lzf.expandedLength(compressed) == length, "a compressed string does not expand to its length");
        claim(length);
        return Slice.of(Lzf.expand(compressed, length));
    }

    private byte[] gather(int length) {
        byte[] gathered = new byte[buffer.length];
        for (int have = 0; have < length; ) {
            if (position == limit) {
                fill(1);
            }
            int count = Math.min(limit - position, length - have);
            if (count > gathered.length - have) {
                int capacity = (int) Math.min(length, 2L * gathered.length);
                borrow(capacity);
                gathered = Arrays.copyOf(gathered, capacity);
            }
            System.arraycopy(buffer, position, gathered, have, count);
            position += count;
            have += count;
        }
        return gathered;
    }

    /** Has the buffer hold that many unread bytes, which must fit into it. */
    private void fill(int wanted) {
        if (source == null) {
            throw truncated();
        }
        checksum();
        System.arraycopy(buffer, position, buffer, 0, limit - position);
        origin += position;
        limit -= position;
        position = 0;
        summed = 0;
        try {
            while (limit < wanted) {
                int count = source.read(buffer, limit, buffer.length - limit);
                if (count < 0) {
                    throw truncated();
                }
                limit += count;
            }
        } catch (IOException failure) {
            RdbError error = new RdbError(origin + limit, "reading failed: " + failure);
            error.initCause(failure);
            throw error;
        }
    }

    private RdbError truncated() {
        return new RdbError(origin + limit, "truncated data: the end comes too early");
    }
}
