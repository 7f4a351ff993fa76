package io.github.embeddedredis.internal.script;

import io.github.embeddedredis.internal.lua.Args;
import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaFunction;
import io.github.embeddedredis.internal.lua.LuaTable;
import io.github.embeddedredis.internal.lua.Values;
import io.github.embeddedredis.internal.util.CommandError;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The functions that a loading library has passed to {@code redis.register_function}. */
final class Registration {
    private final Lua lua;
    private final Map<String, Library.Member> functions = new LinkedHashMap<>();
    private final LuaTable anchor;

    Registration(Lua lua) {
        this.lua = lua;
        this.anchor = lua.newTable();
    }

    List<Library.Member> functions() {
        return List.copyOf(functions.values());
    }

    /** Returns the functions' values in a table, through which they count towards the memory limit. */
    LuaTable anchor() {
        return anchor;
    }

    /** Takes a name and a callback, or one table of named arguments. */
    void add(Args args) {
        Library.Member function = switch (args.count()) {
            case 1 -> named(args.get(1));
            case 2 ->
                new Library.Member(
                        text(args.get(1), "first argument to"),
                        null,
                        Set.of(),
                        callback(args.get(2), "second argument to"));
            default -> throw CommandError.err("wrong number of arguments to redis.register_function");
        };
        Library.checkName(function.name());
        if (functions.containsKey(function.name())) {
            throw CommandError.err("Function already exists in the library");
        }
        LuaTable held = lua.newTable(2, 0);
        held.set(1, function.callback());
        held.set(2, function.description());
        anchor.set(function.name(), held);
        functions.put(function.name(), function);
    }

    private static Library.Member named(@Nullable Object argument) {
        if (!(argument instanceof LuaTable table)) {
            throw CommandError.err("calling redis.register_function with a single argument is only applicable to Lua "
                    + "table (representing named arguments).");
        }
        String name = null;
        String description = null;
        LuaFunction callback = null;
        Set<ScriptFlag> flags = Set.of();
        for (int at = table.next(0); at != 0; at = table.next(at)) {
            String key = Values.toText(table.key(at));
            if (key == null) {
                throw CommandError.err("named argument key given to redis.register_function is not a string");
            }
            Object value = table.value(at);
            switch (key.toLowerCase(Locale.ROOT)) {
                case "function_name" -> name = text(value, "function_name argument given to");
                case "description" -> description = text(value, "description argument given to");
                case "callback" -> callback = callback(value, "callback argument given to");
                case "flags" -> flags = flags(value);
                default -> throw CommandError.err("unknown argument given to redis.register_function");
            }
        }
        if (name == null) {
            throw CommandError.err("redis.register_function must get a function name argument");
        }
        if (callback == null) {
            throw CommandError.err("redis.register_function must get a callback argument");
        }
        return new Library.Member(name, description, flags, callback);
    }

    private static Set<ScriptFlag> flags(@Nullable Object value) {
        if (!(value instanceof LuaTable names)) {
            throw CommandError.err(
                    "flags argument to redis.register_function must be a table representing function flags");
        }
        Set<ScriptFlag> flags = EnumSet.noneOf(ScriptFlag.class);
        for (int i = 1; names.get(i) != null; i++) {
            ScriptFlag flag =
                    names.get(i) instanceof String name ? ScriptFlag.named(name.toLowerCase(Locale.ROOT)) : null;
            if (flag == null) {
                throw CommandError.err("unknown flag given");
            }
            flags.add(flag);
        }
        return flags;
    }

    private static String text(@Nullable Object value, String which) {
        String text = Values.toText(value);
        if (text == null) {
            throw CommandError.err(which + " redis.register_function must be a string");
        }
        return text;
    }

    private static LuaFunction callback(@Nullable Object value, String which) {
        if (value instanceof LuaFunction function) {
            return function;
        }
        throw CommandError.err(which + " redis.register_function must be a function");
    }
}
