package io.github.embeddedredis.internal.lua.lib;

import io.github.embeddedredis.internal.lua.LuaBuffer;

/** Integers as the bytes of a Lua string. */
final class Binary {
    private Binary() {}

    /** Appends the low bytes of a value, which is taken to have zeros above its 64 bits. */
    static void write(LuaBuffer out, long value, int size, boolean bigEndian) {
        for (int i = 0; i < size; i++) {
            int rank = bigEndian ? size - 1 - i : i;
            out.appendByte(rank < Long.BYTES ? (int) (value >>> (Byte.SIZE * rank)) : 0);
        }
    }

    /** Returns the low 64 bits of an unsigned integer. */
    static long read(String data, int from, int size, boolean bigEndian) {
        long value = 0;
        for (int rank = 0; rank < Math.min(size, Long.BYTES); rank++) {
            value |= (long) data.charAt(from + (bigEndian ? size - 1 - rank : rank)) << (Byte.SIZE * rank);
        }
        return value;
    }

    /** Extends the sign of an integer. Past eight bytes the shift wraps around, as it does for Redis. */
    static long signed(long value, int size) {
        long signBits = -1L << (Byte.SIZE * size - 1);
        return (value & signBits) == 0 ? value : value | signBits;
    }
}
