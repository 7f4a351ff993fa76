package io.github.embeddedredis.internal.lua.lib;

import io.github.embeddedredis.internal.lua.Args;
import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaTable;
import io.github.embeddedredis.internal.lua.Userdata;

/** {@code cjson}. Each instance has its own settings, which last as long as it does. */
public final class JsonLibrary {
    /** JSON's null, which a table can hold, unlike nil. */
    static final Userdata NULL = new Userdata("(nil)");

    private JsonLibrary() {}

    public static LuaTable open(Lua lua) {
        JsonSettings settings = new JsonSettings();
        LuaTable library = lua.newTable()
                .define("encode", args -> args.push(new JsonWriter(single(args), settings).write(args.get(1))))
                .define("decode", args -> args.push(new JsonReader(single(args), settings).read()));
        settings.defineIn(library);
        library.define("new", args -> args.push(open(lua)));
        library.set("null", NULL);
        library.set("_NAME", "cjson");
        library.set("_VERSION", "2.1.0");
        return library;
    }

    private static Args single(Args args) {
        if (args.count() != 1) {
            throw args.badArgument(1, "expected 1 argument");
        }
        return args;
    }
}
