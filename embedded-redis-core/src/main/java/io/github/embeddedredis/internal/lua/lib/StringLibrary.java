package io.github.embeddedredis.internal.lua.lib;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.embeddedredis.internal.lua.Args;
import io.github.embeddedredis.internal.lua.Closure;
import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaBuffer;
import io.github.embeddedredis.internal.lua.LuaTable;

/** Lua's {@code string}. */
public final class StringLibrary {
    private StringLibrary() {}

    /** Returns the library, and makes its functions the methods of every string. */
    public static LuaTable open(Lua lua) {
        PatternFunctions patterns = new PatternFunctions(lua);
        LuaTable library = lua.newTable(0, 15)
                .define("byte", StringLibrary::bytes)
                .define("char", StringLibrary::fromBytes)
                .define("dump", StringLibrary::dump)
                .define("find", patterns::find)
                .define("format", Formatter::format)
                .define("gfind", patterns::gmatch)
                .define("gsub", patterns::gsub)
                .define("len", args -> args.push(args.string(1).length()))
                .define("lower", args -> changeCase(args, 'A', 'a'))
                .define("match", patterns::match)
                .define("rep", StringLibrary::repeat)
                .define(
                        "reverse",
                        args -> args.push(
                                new StringBuilder(args.string(1)).reverse().toString()))
                .define("sub", StringLibrary::sub)
                .define("upper", args -> changeCase(args, 'a', 'A'));
        library.set("gmatch", library.get("gfind"));
        LuaTable metatable = lua.newTable(0, 1);
        metatable.set("__index", library);
        lua.setStringMetatable(metatable);
        return library;
    }

    /** Returns a position counted from one, where a negative one is given from the end. It may lie outside. */
    static long position(long given, String text) {
        return given >= 0 ? given : Math.max(given + text.length() + 1, 0);
    }

    /** string.sub(s, i [, j]) */
    private static void sub(Args args) {
        String text = args.string(1);
        long first = Math.max(position(args.integer(2), text), 1);
        long last = Math.min(position(args.integer(3, -1), text), text.length());
        args.push(first > last ? "" : text.substring((int) first - 1, (int) last));
    }

    /** string.byte(s [, i [, j]]) */
    private static void bytes(Args args) {
        String text = args.string(1);
        long given = position(args.integer(2, 1), text);
        long first = Math.max(given, 1);
        long last = Math.min(position(args.integer(3, given), text), text.length());
        if (!args.hasRoom(last - first + 1)) {
            throw args.error("stack overflow (string slice too long)");
        }
        for (long at = first; at <= last; at++) {
            args.push(text.charAt((int) at - 1));
        }
    }

    /** string.char(...) */
    private static void fromBytes(Args args) {
        LuaBuffer text = new LuaBuffer(args.lua());
        for (int i = 1; i <= args.count(); i++) {
            int value = (int) args.integer(i);
            if (value < 0 || value > 255) {
                throw args.badArgument(i, "invalid value");
            }
            text.appendByte(value);
        }
        args.push(text.toString());
    }

    /** string.rep(s, n) */
    private static void repeat(Args args) {
        String text = args.string(1);
        int times = Math.max((int) args.integer(2), 0);
        args.lua().allocate((long) times * text.length());
        args.push(text.repeat(times));
    }

    /** Changes only ASCII letters, as C's default locale does. */
    private static void changeCase(Args args, char fromA, char toA) {
        byte[] bytes = args.string(1).getBytes(ISO_8859_1);
        for (int i = 0; i < bytes.length; i++) {
            int letter = bytes[i] - fromA;
            if (letter >= 0 && letter <= 'z' - 'a') {
                bytes[i] = (byte) (toA + letter);
            }
        }
        args.push(new String(bytes, ISO_8859_1));
    }

    /** string.dump(f) */
    private static void dump(Args args) {
        if (!(args.function(1) instanceof Closure closure)) {
            throw args.error("unable to dump given function");
        }
        args.push(closure.dump());
    }
}
