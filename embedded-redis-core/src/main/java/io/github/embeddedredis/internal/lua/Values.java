package io.github.embeddedredis.internal.lua;

import java.util.HexFormat;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What holds for every Lua value: its type, its truth, and the coercions between numbers and strings. */
public final class Values {
    /** Marks a register whose value is the unboxed number beside it. */
    static final Object NUMBER = new Object();

    private Values() {}

    public static String typeName(@Nullable Object value) {
        if (value == null) {
            return "nil";
        } else if (value instanceof Boolean) {
            return "boolean";
        } else if (value instanceof Double) {
            return "number";
        } else if (value instanceof String) {
            return "string";
        } else if (value instanceof LuaTable) {
            return "table";
        } else if (value instanceof LuaFunction) {
            return "function";
        }
        return value instanceof Coroutine ? "thread" : "userdata";
    }

    public static boolean isTrue(@Nullable Object value) {
        return value != null && !(value instanceof Boolean flag && !flag);
    }

    /** Returns a number, or the one that a string spells, or else null. */
    public static @Nullable Double toNumber(@Nullable Object value) {
        if (value instanceof Double number) {
            return number;
        }
        return value instanceof String text ? NumberText.parse(text) : null;
    }

    /** Returns a string, or a number's text, or else null. */
    public static @Nullable String toText(@Nullable Object value) {
        if (value instanceof String text) {
            return text;
        }
        return value instanceof Double number ? NumberText.format(number) : null;
    }

    /** Returns what {@code tostring} gives without a metamethod. */
    public static String describe(@Nullable Object value) {
        String text = toText(value);
        if (text != null) {
            return text;
        } else if (value == null || value instanceof Boolean) {
            return value == null ? "nil" : value.toString();
        } else if (value instanceof Userdata opaque) {
            return "userdata: " + opaque.address();
        }
        return typeName(value) + ": 0x" + HexFormat.of().toHexDigits((long) System.identityHashCode(value), 12);
    }

    /** Compares without metamethods. */
    public static boolean rawEquals(@Nullable Object left, @Nullable Object right) {
        if (left instanceof Double first) {
            return right instanceof Double second && first.doubleValue() == second.doubleValue();
        }
        return Objects.equals(left, right);
    }

    /** Truncates as C does on x86, where NaN and all that is out of range become the least long. */
    public static long toLong(double number) {
        return number < 0x1p63 ? (long) number : Long.MIN_VALUE;
    }

    /** Converts to an unsigned 64-bit integer as C does on x86. */
    public static long toUnsignedLong(double number) {
        return number >= 0x1p63 ? toLong(number - 0x1p63) ^ Long.MIN_VALUE : toLong(number);
    }

    /** Returns what C sees of a string: nothing from its first zero byte on. */
    public static String untilZero(String text) {
        int zero = text.indexOf(0);
        return zero < 0 ? text : text.substring(0, zero);
    }
}
