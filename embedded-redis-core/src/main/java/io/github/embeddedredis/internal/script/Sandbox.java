package io.github.embeddedredis.internal.script;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.lua.Args;
import io.github.embeddedredis.internal.lua.BaseLibrary;
import io.github.embeddedredis.internal.lua.CoroutineLibrary;
import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaFunction;
import io.github.embeddedredis.internal.lua.LuaTable;
import io.github.embeddedredis.internal.lua.Values;
import io.github.embeddedredis.internal.lua.lib.BitLibrary;
import io.github.embeddedredis.internal.lua.lib.JsonLibrary;
import io.github.embeddedredis.internal.lua.lib.MathLibrary;
import io.github.embeddedredis.internal.lua.lib.MessagePackLibrary;
import io.github.embeddedredis.internal.lua.lib.OsLibrary;
import io.github.embeddedredis.internal.lua.lib.Rand48;
import io.github.embeddedredis.internal.lua.lib.StringLibrary;
import io.github.embeddedredis.internal.lua.lib.StructLibrary;
import io.github.embeddedredis.internal.lua.lib.TableLibrary;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A Lua state with the libraries that Redis offers, in which all that scripts share is read-only. */
final class Sandbox {
    private final Lua lua;
    private final LuaTable globals;
    private final long initialBytes;
    private final String version;
    private @Nullable ScriptRun run;
    private @Nullable Runnable watchdog;

    Sandbox(ScriptKind kind, long memoryLimit, Rand48 random, CommandTable table) {
        version = table.version();
        lua = new Lua(memoryLimit, () -> Objects.requireNonNull(watchdog).run());
        globals = BaseLibrary.open(lua, ScriptErrors::caughtByPcall);
        globals.set("coroutine", CoroutineLibrary.open(lua));
        globals.set("table", TableLibrary.open(lua));
        globals.set("string", StringLibrary.open(lua));
        globals.set("math", MathLibrary.open(lua, random));
        if (table.has("7.4")) {
            globals.set("os", OsLibrary.open(lua, MonotonicClock.system()::nanos));
        }
        globals.set("cjson", JsonLibrary.open(lua));
        globals.set("struct", StructLibrary.open(lua));
        globals.set("cmsgpack", MessagePackLibrary.open(lua));
        globals.set("bit", BitLibrary.open(lua));
        globals.set("redis", new RedisLibrary(lua, this::run).open(kind, table));
        if (kind == ScriptKind.SCRIPT) {
            // Their slots are made now, so that setting them never needs memory.
            globals.set("KEYS", false);
            globals.set("ARGV", false);
        }
        seal(globals);
        freeze(lua.metatable(""));
        initialBytes = Lua.footprint(globals);
    }

    long initialBytes() {
        return initialBytes;
    }

    String version() {
        return version;
    }

    Lua lua() {
        return lua;
    }

    LuaTable globals() {
        return globals;
    }

    private ScriptRun run() {
        return Objects.requireNonNull(run);
    }

    /** Runs a script or function, whose commands go to this run. */
    @Nullable
    Object run(ScriptRun current, LuaFunction function, @Nullable Object... arguments) {
        run = current;
        try {
            return runUnder(current::check, function, arguments);
        } finally {
            run = null;
        }
    }

    /** Runs code that calls no command. The watchdog is asked now and then, and may end it. */
    @Nullable
    Object runUnder(Runnable check, LuaFunction function, @Nullable Object... arguments) {
        watchdog = check;
        try {
            return lua.run(function, arguments);
        } finally {
            watchdog = null;
        }
    }

    /** Makes a table of names read-only with all that it holds, and makes reading a name that it lacks an error. */
    LuaTable seal(LuaTable names) {
        names.setMetatable(lua.newTable().define("__index", Sandbox::refuseMissingName));
        freeze(names);
        return names;
    }

    /** Changes a table that scripts cannot. */
    static void force(LuaTable table, String name, @Nullable Object value) {
        table.setReadOnly(false);
        try {
            table.set(name, value);
        } finally {
            table.setReadOnly(true);
        }
    }

    static void freeze(@Nullable Object value) {
        if (value instanceof LuaTable table && !table.isReadOnly()) {
            table.setReadOnly(true);
            freeze(table.metatable());
            for (int at = table.next(0); at != 0; at = table.next(at)) {
                freeze(table.value(at));
            }
        }
    }

    private static void refuseMissingName(Args args) {
        if (args.count() != 2) {
            throw args.error("Wrong number of arguments to luaProtectedTableError");
        }
        String name = Values.toText(args.get(2));
        if (name == null) {
            throw args.error("Second argument to luaProtectedTableError must be a string or number");
        }
        throw args.error("Script attempted to access nonexistent global variable '" + Values.untilZero(name) + "'");
    }
}
