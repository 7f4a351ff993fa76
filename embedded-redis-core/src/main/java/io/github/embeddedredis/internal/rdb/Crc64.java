package io.github.embeddedredis.internal.rdb;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** The checksum of RDB files and {@code DUMP} payloads: CRC-64 with Jones's polynomial, reflected, from zero. */
public final class Crc64 {
    private static final long POLYNOMIAL = 0x95AC9329AC4BC9B5L;
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    // Row n has the effect of a byte that n more bytes follow, so that eight are taken at a time.
    private static final long[] TABLE = table();

    private long value;

    public void update(byte[] bytes, int offset, int length) {
        long crc = value;
        int at = offset;
        int end = offset + length;
        for (; at <= end - Long.BYTES; at += Long.BYTES) {
            long word = crc ^ (long) WORDS.get(bytes, at);
            crc = effect(7, word)
                    ^ effect(6, word >>> 8)
                    ^ effect(5, word >>> 16)
                    ^ effect(4, word >>> 24)
                    ^ effect(3, word >>> 32)
                    ^ effect(2, word >>> 40)
                    ^ effect(1, word >>> 48)
                    ^ effect(0, word >>> 56);
        }
        for (; at < end; at++) {
            crc = effect(0, crc ^ bytes[at]) ^ (crc >>> 8);
        }
        value = crc;
    }

    /** Files and payloads store it with the lowest byte first. */
    public long value() {
        return value;
    }

    private static long effect(int row, long lowByte) {
        return TABLE[(row << 8) | ((int) lowByte & 0xFF)];
    }

    private static long[] table() {
        long[] table = new long[Long.BYTES << 8];
        for (int i = 0; i < table.length; i++) {
            long crc = i < 256 ? i : table[i - 256];
            for (int bit = 0; bit < Byte.SIZE; bit++) {
                crc = (crc >>> 1) ^ (-(crc & 1) & POLYNOMIAL);
            }
            table[i] = crc;
        }
        return table;
    }
}
