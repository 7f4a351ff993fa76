package io.github.embeddedredis.internal.lua;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Lua's global functions, without those that reach files or the console. */
public final class BaseLibrary {
    private BaseLibrary() {}

    /** Returns a new table of globals. When {@code pcall} catches a table, the host pushes what follows its false. */
    public static LuaTable open(Lua lua, BiConsumer<Args, LuaTable> caughtTable) {
        LuaTable globals = lua.newTable();
        globals.set("_G", globals);
        globals.set("_VERSION", "Lua 5.1");
        NativeFunction nextPair = new NativeFunction(BaseLibrary::next);
        NativeFunction nextIndex = new NativeFunction(BaseLibrary::nextIndex);
        return globals.define("assert", BaseLibrary::check)
                .define("collectgarbage", new Collector()::control)
                .define("error", BaseLibrary::raise)
                .define("gcinfo", args -> args.push(Math.floor(kilobytes(lua))))
                .define("getfenv", BaseLibrary::getfenv)
                .define("getmetatable", BaseLibrary::getmetatable)
                .define("load", BaseLibrary::load)
                .define("loadstring", args -> compile(args, args.string(1), args.string(2, args.string(1))))
                .define("newproxy", Proxy::create)
                .define("next", BaseLibrary::next)
                .define("pcall", args -> ProtectedCalls.pcall(args, caughtTable))
                .define("rawequal", args -> args.push(Values.rawEquals(args.any(1), args.any(2))))
                .define("rawget", args -> args.push(args.table(1).get(args.any(2))))
                .define("rawset", BaseLibrary::rawset)
                .define("select", BaseLibrary::select)
                .define("setfenv", BaseLibrary::setfenv)
                .define("setmetatable", BaseLibrary::setmetatable)
                .define("tonumber", BaseLibrary::tonumber)
                .define("tostring", BaseLibrary::tostring)
                .define("type", args -> args.push(Values.typeName(args.any(1))))
                .define("unpack", BaseLibrary::unpack)
                .define("xpcall", ProtectedCalls::xpcall)
                .define("ipairs", args -> iterate(args, nextIndex, 0.0))
                .define("pairs", args -> iterate(args, nextPair, null));
    }

    private static void check(Args args) {
        if (!Values.isTrue(args.any(1))) {
            throw args.error(Values.untilZero(args.string(2, "assertion failed!")));
        }
        args.pushArguments(1);
    }

    private static void raise(Args args) {
        int level = (int) args.integer(2, 1);
        String message = level > 0 ? Values.toText(args.get(1)) : null;
        throw new LuaError(message == null ? args.get(1) : args.lua().charged(args.stack.position(level) + message));
    }

    private static void getfenv(Args args) {
        Closure closure = subject(args, true);
        args.push(closure == null ? args.stack.globals : closure.globals);
    }

    private static void setfenv(Args args) {
        LuaTable globals = args.table(2);
        Closure closure = subject(args, false);
        if (Values.rawEquals(Values.toNumber(args.get(1)), 0.0)) {
            args.stack.globals = globals;
        } else if (closure == null) {
            throw args.error("'setfenv' cannot change environment of given object");
        } else {
            closure.globals = globals;
            args.push(closure);
        }
    }

    /** Returns the function that the first argument is or gives the level of, or null for a native one. */
    private static @Nullable Closure subject(Args args, boolean optional) {
        if (args.get(1) instanceof LuaFunction function) {
            return function instanceof Closure closure ? closure : null;
        }
        int level = (int) (optional ? args.integer(1, 1) : args.integer(1));
        if (level < 0 || args.stack.depthOf(level) < 0) {
            throw args.badArgument(1, level < 0 ? "level must be non-negative" : "invalid level");
        }
        Frame frame = args.stack.level(level);
        if (frame == null) {
            throw args.error("no function environment for tail call at level " + level);
        }
        return frame.closure;
    }

    private static void getmetatable(Args args) {
        Object standIn = Metamethods.find(args.lua(), args.any(1), "__metatable");
        args.push(standIn != null ? standIn : args.lua().metatable(args.get(1)));
    }

    private static void setmetatable(Args args) {
        LuaTable table = args.table(1);
        if (args.count() < 2 || !(args.isNil(2) || args.get(2) instanceof LuaTable)) {
            throw args.badArgument(2, "nil or table expected");
        }
        if (Metamethods.find(args.lua(), table, "__metatable") != null) {
            throw args.error("cannot change a protected metatable");
        }
        table.setMetatable((LuaTable) args.get(2));
        args.push(table);
    }

    private static void load(Args args) {
        String name = args.string(2, "=(load)");
        LuaFunction reader = args.function(1);
        Lua lua = args.lua();
        LuaBuffer source = new LuaBuffer(lua);
        int top = args.stack.top;
        int depth = args.stack.depth;
        int nesting = lua.nesting();
        try {
            for (Object piece = lua.call(reader); piece != null && !piece.equals(""); piece = lua.call(reader)) {
                String text = Values.toText(piece);
                if (text == null) {
                    throw args.error("reader function must return a string");
                }
                source.append(text);
            }
        } catch (LuaError error) {
            args.stack.top = top;
            args.stack.depth = depth;
            lua.setNesting(nesting);
            fail(args, error);
            return;
        }
        compile(args, source.toString(), name);
    }

    private static void compile(Args args, String source, String name) {
        try {
            args.push(args.lua().closure(args.lua().compile(source, name), args.stack.globals));
        } catch (LuaError error) {
            fail(args, error);
        }
    }

    private static void fail(Args args, LuaError error) {
        Object value = ProtectedCalls.caught(error);
        args.push(null);
        args.push(value);
    }

    private static void iterate(Args args, NativeFunction step, @Nullable Object start) {
        LuaTable table = args.table(1);
        args.push(step);
        args.push(table);
        args.push(start);
    }

    private static void next(Args args) {
        LuaTable table = args.table(1);
        int position = table.next(table.position(args.get(2)));
        if (position == 0) {
            args.push(null);
        } else {
            args.push(table.key(position));
            args.push(table.value(position));
        }
    }

    private static void nextIndex(Args args) {
        int index = (int) args.integer(2) + 1;
        Object value = args.table(1).get(index);
        if (value != null) {
            args.push(index);
            args.push(value);
        }
    }

    private static void rawset(Args args) {
        args.table(1).set(args.any(2), args.any(3));
        args.push(args.get(1));
    }

    private static void select(Args args) {
        if (args.get(1) instanceof String text && text.startsWith("#")) {
            args.push(args.count() - 1);
            return;
        }
        int given = (int) args.integer(1);
        int index = given < 0 ? args.count() + given : Math.min(given, args.count());
        if (index < 1) {
            throw args.badArgument(1, "index out of range");
        }
        args.pushArguments(index + 1);
    }

    private static void tonumber(Args args) {
        int radix = (int) args.integer(2, 10);
        if (radix == 10) {
            args.push(Values.toNumber(args.any(1)));
            return;
        }
        String text = args.string(1);
        if (radix < Character.MIN_RADIX || radix > Character.MAX_RADIX) {
            throw args.badArgument(2, "base out of range");
        }
        args.push(NumberText.parse(text, radix));
    }

    private static void tostring(Args args) {
        Object value = args.any(1);
        Object handler = Metamethods.find(args.lua(), value, "__tostring");
        args.push(handler == null ? Values.describe(value) : args.lua().call(handler, value));
    }

    private static void unpack(Args args) {
        LuaTable table = args.table(1);
        int first = (int) args.integer(2, 1);
        int last = args.isNil(3) ? table.length() : (int) args.integer(3);
        if (!args.hasRoom((long) last - first + 1)) {
            throw args.error("too many results to unpack");
        }
        for (long index = first; index <= last; index++) {
            args.push(table.get((int) index));
        }
    }

    private static double kilobytes(Lua lua) {
        long bytes = lua.usedBytes();
        lua.tick(bytes);
        return bytes / 1024.0;
    }

    /** {@code collectgarbage}. The JVM does the collecting, so the two settings are only remembered. */
    private static final class Collector {
        private final Map<String, Integer> settings = new HashMap<>(Map.of("setpause", 200, "setstepmul", 200));

        void control(Args args) {
            String option = Values.untilZero(args.string(1, "collect"));
            switch (option) {
                case "stop", "restart", "collect" -> args.push(0);
                case "count" -> args.push(kilobytes(args.lua()));
                case "step" -> args.push(true);
                case "setpause", "setstepmul" ->
                    args.push(Objects.requireNonNull(settings.put(option, (int) args.integer(2, 0)))
                            .doubleValue());
                default -> throw args.badArgument(1, "invalid option '" + option + "'");
            }
        }
    }
}
