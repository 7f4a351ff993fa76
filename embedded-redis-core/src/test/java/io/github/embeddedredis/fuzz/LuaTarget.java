package io.github.embeddedredis.fuzz;

import io.github.embeddedredis.generated.Dice;
import io.github.embeddedredis.generated.Expressions;
import io.github.embeddedredis.generated.Generator;
import io.github.embeddedredis.generated.Programs;
import io.github.embeddedredis.generated.Strings;
import io.github.embeddedredis.generated.Tables;
import io.github.embeddedredis.internal.lua.BaseLibrary;
import io.github.embeddedredis.internal.lua.CoroutineLibrary;
import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaError;
import io.github.embeddedredis.internal.lua.LuaTable;
import io.github.embeddedredis.internal.lua.lib.BitLibrary;
import io.github.embeddedredis.internal.lua.lib.JsonLibrary;
import io.github.embeddedredis.internal.lua.lib.MathLibrary;
import io.github.embeddedredis.internal.lua.lib.MessagePackLibrary;
import io.github.embeddedredis.internal.lua.lib.Rand48;
import io.github.embeddedredis.internal.lua.lib.StringLibrary;
import io.github.embeddedredis.internal.lua.lib.StructLibrary;
import io.github.embeddedredis.internal.lua.lib.TableLibrary;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Runs a program on the input, in a state without the library {@code redis}. The program gets the whole input, its first
 * line and the rest. Work that the machine counts is cut short, so a hang is work that {@code SCRIPT KILL} could not end.
 */
final class LuaTarget implements Target {
    private static final int MOST_HOOKS = 20;
    private static final long MOST_BYTES = 8 << 20;

    private final String program;
    private final List<String> seeds;
    private int hooks;

    private LuaTarget(String program, List<String> seeds) {
        this.program = "local input, first, rest = ... " + program;
        this.seeds = seeds;
    }

    static Target source() {
        List<String> generated = Stream.<Generator>of(
                        Programs::program,
                        Expressions::arithmetic,
                        Expressions::library,
                        Strings::format,
                        Strings::slices,
                        Tables::changes,
                        Tables::sort)
                .flatMap(generator -> IntStream.range(0, 10).mapToObj(seed -> generator.body(new Dice(seed))))
                .toList();
        return new LuaTarget("out, try = function() end, pcall assert(loadstring(input))()", generated);
    }

    static Target patterns() {
        return new LuaTarget(
                """
                rest:find(first) rest:match(first, 2)
                for _ in rest:gmatch(first) do end
                rest:gsub(first, {a = 'b'}) rest:gsub(first, rest, 3)""",
                List.of("^(%a+)%s-=(.-)$\nkey = %1 value", "%b()%f[%w_]()[^%]a-z]*\n(a(b))cD", "(a?)(%d)%2\na11%0"));
    }

    static Target json() {
        return new LuaTarget(
                "cjson.decode(cjson.encode(cjson.decode(input)))",
                List.of("{\"a\":[1,-2.5e3,true,false,null],\"b\":\"\\u00e9\\ud83d\\ude00\\n\"}", "[[],{},0x10]"));
    }

    static Target messagePack() {
        return new LuaTarget(
                """
                pcall(cmsgpack.unpack_one, input, 1) pcall(cmsgpack.unpack_limit, input, 2, #first)
                cmsgpack.unpack(cmsgpack.pack(cmsgpack.unpack(input)))""",
                List.of(
                        "\223\1\241a\201\241k\303",
                        "\334\0\2\313\77\360\0\0\0\0\0\0\321\377\0",
                        "\336\0\1\331\1a\300"));
    }

    static Target struct() {
        return new LuaTarget(
                """
                pcall(struct.size, first) pcall(struct.pack, first, 1, rest, -2.5, 2^53, #rest, rest)
                pcall(struct.unpack, first, rest, rest:byte())
                pcall(struct.pack, first, struct.unpack(first, rest))""",
                List.of(">I2c0\n\0\3abc", "<!4bi2xdsf\n0123456789abcdefgh\0ijklmnopq", "BhHlLTc2\n" + "7".repeat(40)));
    }

    @Override
    public List<String> seeds() {
        return seeds;
    }

    @Override
    public boolean accepts(String input) {
        hooks = 0;
        Lua lua = new Lua(MOST_BYTES, () -> {
            if (++hooks > MOST_HOOKS) {
                throw LuaError.fatal("too long");
            }
        });
        String[] parts = input.split("\n", 2);
        try {
            lua.run(
                    lua.closure(lua.compile(program, "=target"), libraries(lua)),
                    input,
                    parts[0],
                    parts.length > 1 ? parts[1] : "");
            return true;
        } catch (LuaError refused) {
            return false;
        }
    }

    private static LuaTable libraries(Lua lua) {
        LuaTable globals = BaseLibrary.open(lua, (args, error) -> {});
        globals.set("coroutine", CoroutineLibrary.open(lua));
        globals.set("table", TableLibrary.open(lua));
        globals.set("string", StringLibrary.open(lua));
        globals.set("math", MathLibrary.open(lua, new Rand48()));
        globals.set("cjson", JsonLibrary.open(lua));
        globals.set("struct", StructLibrary.open(lua));
        globals.set("cmsgpack", MessagePackLibrary.open(lua));
        globals.set("bit", BitLibrary.open(lua));
        return globals;
    }
}
