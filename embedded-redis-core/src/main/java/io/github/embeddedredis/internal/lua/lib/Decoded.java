package io.github.embeddedredis.internal.lua.lib;

import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaTable;

/**
 * Charges what a decoder has built to the memory limit. No script can reach that yet, so a measurement would miss it,
 * and one byte of input can become a whole table.
 */
final class Decoded {
    private static final int VALUE_BYTES = 32;
    private static final int TABLE_BYTES = 96;

    private final Lua lua;
    private long bytes;
    private long granted;

    Decoded(Lua lua) {
        this.lua = lua;
    }

    LuaTable newTable() {
        add(TABLE_BYTES);
        return lua.newTable();
    }

    /** Counts a value that is not a table, and returns it. */
    Object count(Object scalar) {
        add(VALUE_BYTES + (scalar instanceof String text ? (long) text.length() : 0));
        return scalar;
    }

    private void add(long more) {
        lua.tick();
        bytes += more;
        if (bytes > granted) {
            granted = bytes + bytes / 8;
            lua.allocate(granted);
        }
    }
}
