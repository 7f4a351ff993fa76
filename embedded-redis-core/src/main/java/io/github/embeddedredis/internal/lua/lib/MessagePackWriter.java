package io.github.embeddedredis.internal.lua.lib;

import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaBuffer;
import io.github.embeddedredis.internal.lua.LuaTable;
import io.github.embeddedredis.internal.lua.Values;
import org.jspecify.annotations.Nullable;

/** Writes values as MessagePack, each in its shortest form. What the format has no type for becomes nil. */
final class MessagePackWriter {
    // A table this deep is written as nil, which is how Redis gets out of a cycle.
    private static final int MAX_DEPTH = 16;

    private final Lua lua;
    private final LuaBuffer out;

    MessagePackWriter(Lua lua) {
        this.lua = lua;
        this.out = new LuaBuffer(lua);
    }

    void write(@Nullable Object value, int depth) {
        lua.tick();
        if (value instanceof String text) {
            string(text);
        } else if (value instanceof Double number) {
            number(number);
        } else if (value instanceof Boolean flag) {
            out.appendByte(flag ? 0xC3 : 0xC2);
        } else if (value instanceof LuaTable table && depth < MAX_DEPTH) {
            table(table, depth + 1);
        } else {
            out.appendByte(0xC0);
        }
    }

    private void string(String text) {
        if (text.length() < 32) {
            out.appendByte(0xA0 | text.length());
        } else {
            sized(0xD9, 1, text.length(), bitsOf(text.length()));
        }
        out.append(text);
    }

    private void number(double number) {
        long whole = Values.toLong(number);
        if ((double) whole == number) {
            integer(whole);
        } else if ((float) number == number) {
            sized(0xCA, Float.BYTES, Float.floatToRawIntBits((float) number), Float.SIZE);
        } else {
            sized(0xCB, Double.BYTES, Double.doubleToRawLongBits(number), Double.SIZE);
        }
    }

    private void integer(long value) {
        if (value >= -32 && value < 128) {
            out.appendByte((int) value);
        } else if (value > 0) {
            sized(0xCC, 1, value, bitsOf(value));
        } else {
            sized(0xD0, 1, value, bitsOf(~value) + 1);
        }
    }

    private void table(LuaTable table, int depth) {
        int entries = 0;
        for (int at = table.next(0); at != 0; at = table.next(at)) {
            entries++;
        }
        int sequence = 0;
        while (table.get(sequence + 1) != null) {
            sequence++;
        }
        boolean array = sequence == entries;
        if (entries < 16) {
            out.appendByte((array ? 0x90 : 0x80) | entries);
        } else {
            sized(array ? 0xDC : 0xDE, 2, entries, bitsOf(entries));
        }
        if (array) {
            for (int index = 1; index <= entries; index++) {
                write(table.get(index), depth);
            }
        } else {
            for (int at = table.next(0); at != 0; at = table.next(at)) {
                write(table.key(at), depth);
                write(table.value(at), depth);
            }
        }
    }

    /** Writes a tag and a value. The tags of one type follow each other, and each has twice the bytes of the last. */
    private void sized(int firstTag, int firstSize, long value, int bits) {
        int step = 0;
        while ((firstSize << step) * Byte.SIZE < bits) {
            step++;
        }
        out.appendByte(firstTag + step);
        Binary.write(out, value, firstSize << step, true);
    }

    private static int bitsOf(long value) {
        return Long.SIZE - Long.numberOfLeadingZeros(value);
    }

    @Override
    public String toString() {
        return out.toString();
    }
}
