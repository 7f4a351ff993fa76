package io.github.embeddedredis.internal.lua.lib;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.internal.lua.Args;
import io.github.embeddedredis.internal.lua.BaseLibrary;
import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaError;
import io.github.embeddedredis.internal.lua.LuaTable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No call of a library function escapes the hook or the memory limit. Results are tested by recorded conversations. */
class LibraryLimitsTest {
    private int hookCalls;
    private final Lua lua = new Lua(8 << 20, () -> {
        if (++hookCalls > 100) {
            throw LuaError.fatal("stopped");
        }
    });

    private Object run(String source) {
        LuaTable globals = BaseLibrary.open(lua, Args::push);
        globals.set("string", StringLibrary.open(lua));
        globals.set("table", TableLibrary.open(lua));
        return lua.run(lua.closure(lua.compile(source, "@test"), globals));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "('a'):rep(60):find(('a?'):rep(60) .. ('a'):rep(60) .. 'b')",
                "('a'):rep(1e5):match('.-.-.-b')",
                "('a'):rep(1e6):gsub('a*b', '')",
                "('('):rep(1e6):gmatch('%b()')()",
                "('a'):rep(1e6):find('(a*)%1b')",
                "('a'):rep(2e6):find(('a'):rep(1e6) .. 'b', 1, true)",
                "('a'):rep(5e4):gsub('', ('%0'):rep(1000))",
                "table.insert({}, -2^31, 1)",
                "local t = {} for i = 1, 1e5 do t[i] = -i % 1000 end table.sort(t) table.sort(t)"
            })
    void theHookEndsALongCall(String call) {
        assertThatThrownBy(() -> run("local _ = 0; " + call)).hasMessage("stopped");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "return big:rep(2^31 - 1)",
                "return big:gsub('.', big)",
                "return big:gsub('.+', ('%0'):rep(1000))",
                "return big:gsub('.', function() return big end)",
                "return big:match('.' .. ('('):rep(30) .. '.*' .. (')'):rep(30))",
                "return big:gsub('.' .. ('('):rep(30) .. '.*' .. (')'):rep(30), type)",
                "return ('x'):match(big)",
                "return ('%s'):rep(10):format(big, big, big, big, big, big, big, big, big, big)",
                "return ('\\0'):rep(3e6):gsub('.+', function(s) return ('%q'):format(s) end)",
                "local t = {} for i = 1, 1000 do t[i] = '' end return table.concat(t, big)",
                "local t = {} for i = 1, 1000 do t[i] = big:sub(i) end",
                "local t = {} for i = 1, 1000 do t[i] = big:upper():gmatch('.') end"
            })
    void aResultMustFitInTheLimit(String source) {
        assertThatThrownBy(() -> run("local big = ('x'):rep(1e6) " + source)).hasMessage("not enough memory");
    }

    @Test
    void aLongPatternNeedsNoJavaStack() {
        assertThat(run("return #('ab'):rep(1e4):match(('a*b?'):rep(1e4))")).isEqualTo(2e4);
    }

    /** Redis 7.4.1 crashes on this, so it cannot be recorded. */
    @Test
    void aRangeBeyondTheIntegersIsTooLongToUnpack() {
        assertThatThrownBy(() -> run("unpack({}, 0, 2^31 - 1)")).hasMessage("test:1: too many results to unpack");
    }
}
