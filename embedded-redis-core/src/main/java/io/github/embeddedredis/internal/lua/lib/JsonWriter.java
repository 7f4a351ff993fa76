package io.github.embeddedredis.internal.lua.lib;

import io.github.embeddedredis.internal.lua.Args;
import io.github.embeddedredis.internal.lua.LuaBuffer;
import io.github.embeddedredis.internal.lua.LuaError;
import io.github.embeddedredis.internal.lua.LuaTable;
import io.github.embeddedredis.internal.lua.NumberText;
import io.github.embeddedredis.internal.lua.Values;
import io.github.embeddedredis.internal.util.Doubles;
import java.util.ArrayDeque;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Writes one value as JSON. It keeps its own stack, since a script can allow more nesting than the JVM's would hold. */
final class JsonWriter {
    private static final int DEFAULT_PRECISION = 14;

    private final Args args;
    private final JsonSettings settings;
    private final LuaBuffer out;
    private final ArrayDeque<Level> levels = new ArrayDeque<>();

    /** A table that is being written. */
    private static final class Level {
        final LuaTable table;
        // Zero for an object.
        final int length;
        // What Redis would have on Lua's stack by now, whose size is the other limit on nesting.
        final int slots;
        int position;

        Level(LuaTable table, int length, int outerSlots) {
            this.table = table;
            this.length = length;
            this.slots = outerSlots + (length > 0 ? 1 : 2);
        }
    }

    JsonWriter(Args args, JsonSettings settings) {
        this.args = args;
        this.settings = settings;
        this.out = new LuaBuffer(args.lua());
    }

    String write(@Nullable Object root) {
        value(root);
        for (Level level = levels.peek(); level != null; level = levels.peek()) {
            args.lua().tick();
            boolean array = level.length > 0;
            int next = array ? level.position + 1 : level.table.next(level.position);
            if (array ? level.position == level.length : next == 0) {
                out.appendByte(array ? ']' : '}');
                levels.pop();
                continue;
            }
            if (level.position > 0) {
                out.appendByte(',');
            }
            level.position = next;
            if (!array) {
                key(level.table.key(next));
            }
            value(array ? level.table.get(next) : level.table.value(next));
        }
        return out.toString();
    }

    private void value(@Nullable Object value) {
        if (value instanceof String text) {
            string(text);
        } else if (value instanceof Double number) {
            out.append(spell(number));
        } else if (value instanceof LuaTable table) {
            open(table);
        } else if (value instanceof Boolean) {
            out.append(value.toString());
        } else if (value == null || value == JsonLibrary.NULL) {
            out.append("null");
        } else {
            throw refuse(value, "type not supported");
        }
    }

    private void key(Object key) {
        if (key instanceof String text) {
            string(text);
        } else if (key instanceof Double number) {
            string(spell(number));
        } else {
            throw refuse(key, "table key must be a number or string");
        }
        out.appendByte(':');
    }

    private void open(LuaTable table) {
        int slots = levels.isEmpty() ? 0 : levels.element().slots;
        if (levels.size() >= settings.encodeDepth.value() || !args.hasRoom(slots + 3L)) {
            throw args.error("Cannot serialise, excessive nesting (" + (levels.size() + 1) + ")");
        }
        int length = arrayLength(table);
        levels.push(new Level(table, length, slots));
        out.appendByte(length > 0 ? '[' : '{');
    }

    /** Returns the greatest key if all are whole and positive and close enough together, and otherwise zero. */
    private int arrayLength(LuaTable table) {
        int length = 0;
        int entries = 0;
        for (int at = table.next(0); at != 0; at = table.next(at)) {
            if (!(table.key(at) instanceof Double index) || index < 1 || index != Math.floor(index)) {
                return 0;
            }
            // On x86 a key past 32 bits, such as a time in milliseconds, makes Redis forget the keys before it.
            length = index > Integer.MAX_VALUE ? 0 : Math.max(length, index.intValue());
            entries++;
            args.lua().tick();
        }
        int ratio = settings.sparseRatio.value();
        if (ratio == 0 || length <= entries * ratio || length <= settings.sparseSafeLength.value()) {
            return length;
        }
        if (settings.sparseAsObject.isOff()) {
            throw refuse(table, "excessively sparse array");
        }
        return 0;
    }

    private String spell(double number) {
        if (Double.isFinite(number)) {
            int precision = settings.precision.value();
            return precision == DEFAULT_PRECISION
                    ? NumberText.format(number)
                    : Doubles.formatGeneral(number, precision);
        } else if (settings.encodeInvalidNumbers.isOff()) {
            throw refuse(number, "must not be NaN or Inf");
        } else if (settings.encodeInvalidNumbers.isOn()) {
            return Double.isNaN(number) ? "nan" : NumberText.format(number);
        }
        return "null";
    }

    private void string(String text) {
        out.appendByte('"');
        int plainFrom = 0;
        for (int at = 0; at < text.length(); at++) {
            char c = text.charAt(at);
            if (c < ' ' || c == '"' || c == '\\' || c == '/' || c == 0x7F) {
                out.append(text, plainFrom, at).appendByte('\\');
                int known = JsonScanner.ESCAPED.indexOf(c);
                if (known >= 0) {
                    out.appendByte(JsonScanner.ESCAPES.charAt(known));
                } else {
                    out.appendByte('u').append(HexFormat.of().toHexDigits(c));
                }
                plainFrom = at + 1;
            }
        }
        out.append(text, plainFrom, text.length()).appendByte('"');
    }

    private LuaError refuse(Object value, String reason) {
        return args.error("Cannot serialise " + Values.typeName(value) + ": " + reason);
    }
}
