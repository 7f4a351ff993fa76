package io.github.embeddedredis.internal.lua.lib;

import io.github.embeddedredis.internal.lua.Args;
import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaTable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code cmsgpack}. */
public final class MessagePackLibrary {
    private MessagePackLibrary() {}

    public static LuaTable open(Lua lua) {
        LuaTable library = lua.newTable()
                .define("pack", MessagePackLibrary::pack)
                .define("unpack", args -> unpack(args, 0, 0, args.count()))
                .define("unpack_one", args -> unpack(args, 1, args.integer(2, 0), 1))
                .define("unpack_limit", args -> unpack(args, args.integer(2), args.integer(3, 0), 1));
        library.set("_NAME", "cmsgpack");
        library.set("_VERSION", "lua-cmsgpack 0.4.0");
        return library;
    }

    private static void pack(Args args) {
        if (args.count() == 0) {
            throw args.badArgument(0, "MessagePack pack needs input.");
        }
        if (!args.hasRoom(args.count())) {
            throw args.badArgument(0, "Too many arguments for MessagePack pack.");
        }
        MessagePackWriter writer = new MessagePackWriter(args.lua());
        for (int i = 1; i <= args.count(); i++) {
            writer.write(args.get(i), 0);
        }
        args.push(writer.toString());
    }

    /**
     * Returns the values of a stream. Unless limit and offset are both zero, the next offset comes before them, or -1
     * at the end. Only the arguments that Redis keeps on Lua's stack take room from the results.
     */
    private static void unpack(Args args, long limit, long offset, int keptArguments) {
        String data = args.string(1);
        if (limit < 0 || offset < 0) {
            // Redis shows the length where it speaks of the limit.
            throw args.error("Invalid request to unpack with offset of " + (int) offset + " and limit of "
                    + data.length() + ".");
        }
        if (offset > data.length()) {
            throw args.error("Start offset " + (int) offset + " greater than input length " + data.length() + ".");
        }
        boolean whole = limit == 0 && offset == 0;
        int dropped = args.count() - keptArguments;
        MessagePackReader reader = new MessagePackReader(args, data, (int) offset);
        List<@Nullable Object> values = new ArrayList<>();
        while (reader.position() < data.length() && (whole || values.size() < limit)) {
            values.add(reader.read(values.size() - dropped));
        }
        if (!whole) {
            reader.requireRoom(values.size() - dropped + 1, "in function mp_unpack_full");
            args.push(reader.position() < data.length() ? reader.position() : -1);
        }
        for (Object value : values) {
            args.push(value);
        }
    }
}
