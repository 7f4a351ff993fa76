package io.github.embeddedredis.internal.lua.lib;

import io.github.embeddedredis.internal.lua.Args;
import io.github.embeddedredis.internal.lua.LuaTable;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * Reads MessagePack without its binary and extension types, which Redis does not know. A declared length reserves
 * nothing, and nesting takes none of the JVM's stack.
 */
final class MessagePackReader {
    private final Args args;
    private final String data;
    private final Decoded decoded;
    private final ArrayDeque<Level> levels = new ArrayDeque<>();
    private int position;

    /** An array or map that is being filled. A map's items are its keys and values in turn. */
    private static final class Level {
        final LuaTable table;
        final boolean array;
        final long items;
        final int outerSlots;
        int stored;

        @Nullable
        Object key;

        Level(LuaTable table, boolean array, long length, int outerSlots) {
            this.table = table;
            this.array = array;
            this.items = array ? length : 2 * length;
            this.outerSlots = outerSlots;
        }

        /** Returns what Redis would have on Lua's stack by now, whose size is the limit on nesting. */
        int slots() {
            return outerSlots + (array ? 2 : 1 + stored % 2);
        }

        void store(@Nullable Object item) {
            stored++;
            if (array) {
                table.set(stored, item);
            } else if (stored % 2 == 1) {
                key = item;
            } else {
                table.set(key, item);
            }
        }
    }

    MessagePackReader(Args args, String data, int position) {
        this.args = args;
        this.data = data;
        this.position = position;
        this.decoded = new Decoded(args.lua());
    }

    int position() {
        return position;
    }

    /** Reads a whole value, when so many slots of Lua's stack are taken beside the arguments. */
    @Nullable
    Object read(int slots) {
        Object item = item(slots);
        while (item instanceof Level || !levels.isEmpty()) {
            if (item instanceof Level opened) {
                levels.push(opened);
            } else {
                levels.element().store(item);
            }
            Level level = levels.element();
            item = level.stored == level.items ? levels.pop().table : item(level.slots());
        }
        return item;
    }

    void requireRoom(int slots, String complaint) {
        if (!args.hasRoom(slots)) {
            throw args.error("stack overflow (" + complaint + ")");
        }
    }

    /** Returns a scalar, or a level whose items come next. */
    private @Nullable Object item(int slots) {
        int tag = (int) unsigned(1);
        requireRoom(slots + 1, "too many return values at once; use unpack_one or unpack_limit instead.");
        if (tag >= 0x80 && tag < 0xA0) {
            return open(tag >= 0x90, tag & 0x0F, slots);
        } else if (tag >= 0xDC && tag < 0xE0) {
            return open(tag < 0xDE, unsigned(2 << (tag & 1)), slots);
        } else if (tag == 0xC0) {
            args.lua().tick();
            return null;
        }
        return decoded.count(scalar(tag));
    }

    private Level open(boolean array, long length, int slots) {
        if (array) {
            requireRoom(slots + 2, "in function mp_decode_to_lua_array");
        }
        return new Level(decoded.newTable(), array, length, slots);
    }

    private Object scalar(int tag) {
        if (tag < 0x80 || tag >= 0xE0) {
            return (double) (byte) tag;
        } else if (tag < 0xC0) {
            return string(tag & 0x1F);
        }
        int size = 1 << (tag & 3);
        return switch (tag) {
            case 0xC2, 0xC3 -> tag == 0xC3;
            case 0xCA -> (double) Float.intBitsToFloat((int) unsigned(Float.BYTES));
            case 0xCB -> Double.longBitsToDouble(unsigned(Double.BYTES));
            // From 2^63 on these come out negative, in Redis too.
            case 0xCC, 0xCD, 0xCE, 0xCF -> (double) unsigned(size);
            case 0xD0, 0xD1, 0xD2, 0xD3 -> (double) Binary.signed(unsigned(size), size);
            case 0xD9, 0xDA, 0xDB -> string(unsigned(size / 2));
            default -> throw args.error("Bad data format in input.");
        };
    }

    private long unsigned(int size) {
        return Binary.read(data, skip(size), size, true);
    }

    private String string(long length) {
        int from = skip(length);
        return data.substring(from, position);
    }

    /** Moves past bytes that must be there, and returns where they start. */
    private int skip(long length) {
        if (length > data.length() - position) {
            throw args.error("Missing bytes in input.");
        }
        int from = position;
        position += (int) length;
        return from;
    }
}
