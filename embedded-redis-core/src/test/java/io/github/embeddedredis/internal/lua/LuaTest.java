package io.github.embeddedredis.internal.lua;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the machine promises its host. The language itself is tested by conversations recorded from Redis. */
class LuaTest {
    private int hookCalls;
    private final Lua lua = new Lua(8 << 20, () -> {
        if (++hookCalls > 2000) {
            throw LuaError.fatal("stopped");
        }
    });

    private Object run(String source) {
        LuaTable globals = BaseLibrary.open(lua, Args::push);
        globals.set("coroutine", CoroutineLibrary.open(lua));
        return lua.run(lua.closure(lua.compile(source, "@test"), globals));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "while true do end",
                "repeat until false",
                "for i = 1, 1/0 do end",
                "for _ in function() return 1 end do end",
                "local function f() return f() end f()",
                "while true do pcall(function() while true do end end) end",
                "while true do xpcall(error, function() while true do end end) end",
                "while true do coroutine.resume(coroutine.create(function() while true do end end)) end",
                "while true do load(function() while true do end end) end"
            })
    void theHookEndsEveryLoop(String source) {
        assertThatThrownBy(() -> run(source)).hasMessage("stopped");
        hookCalls = 0;
        assertThat(run("return 1 + 1")).isEqualTo(2.0);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "local s = 'x' while true do s = s .. s end",
                "local t = {} for i = 1, 1e9 do t[i] = i end",
                "local t = {} for i = 1, 1e9 do t['k' .. i] = true end",
                "local t while true do t = {t} end",
                "local f while true do local g = f f = function() return g end end",
                "local c while true do c = coroutine.wrap(function(...) coroutine.yield() end) c(t) t = c end"
            })
    void whatIsKeptMustFitInTheLimit(String source) {
        assertThatThrownBy(() -> run(source)).hasMessageMatching("(test:1: )?not enough memory");
        assertThat(run("return #{1, 2, 3}")).isEqualTo(3.0);
    }

    @Test
    void garbageDoesNotCount() {
        assertThat(run("local n = 0 for i = 1, 3e5 do n = n + #{i, i .. ''} end return n"))
                .isEqualTo(6e5);
    }

    @Test
    void aSharedStringCountsOnce() {
        assertThat(run("""
                local s, t = 'x', {}
                for i = 1, 20 do s = s .. s end
                for i = 1, 1000 do t[i] = s end
                return collectgarbage('count') < 2048""")).isEqualTo(true);
    }

    @Test
    void longChainsNeedNoJavaStack() {
        assertThat(run("local a = 1 return a" + " + a".repeat(20_000))).isEqualTo(20_001.0);
        assertThat(run("local t = {n = 7} t.t = t return t" + ".t".repeat(20_000) + ".n"))
                .isEqualTo(7.0);
        assertThat(run("local a if a" + " or a".repeat(20_000) + " or 1 then return 3 end"))
                .isEqualTo(3.0);
        assertThat(run("local function f() return f end return f" + "()".repeat(20_000) + " == f"))
                .isEqualTo(true);
    }

    @Test
    void coroutinesNeedNoThread() {
        assertThat(run("""
                local all, sum = {}, 0
                for i = 1, 5000 do
                  all[i] = coroutine.wrap(function(a) while true do a = coroutine.yield(a + i) end end)
                end
                for round = 1, 2 do for _, step in ipairs(all) do sum = sum + step(round) end end
                return sum""")).isEqualTo(2 * 5000 * 5001 / 2.0 + 3 * 5000);
    }

    @Test
    void anErrorKnowsItsSite() {
        assertThatThrownBy(() -> run("local t = {}\n\nerror(t)")).isInstanceOfSatisfying(LuaError.class, error -> {
            assertThat(error.value()).isInstanceOf(LuaTable.class);
            assertThat(error.site()).isEqualTo(new LuaError.Site("@test", 3));
        });
    }

    @Test
    void aTableAgreesWithAMap() {
        SplittableRandom random = new SplittableRandom(1);
        for (int round = 0; round < 200; round++) {
            LuaTable table = lua.newTable(random.nextInt(5), random.nextInt(5));
            Map<Object, Object> model = new HashMap<>();
            for (int step = 0; step < 300; step++) {
                int n = random.nextInt(1 + round) + 1;
                Object key = List.of((double) n, (double) n, "k" + n, n + 0.5, -1.0 * n, n % 2 == 0)
                        .get(random.nextInt(6));
                Object value = random.nextInt(4) == 0 ? null : "v" + step;
                table.set(key, value);
                model.compute(key, (k, old) -> value);
            }
            Map<Object, Object> found = new HashMap<>();
            for (int at = table.next(0); at != 0; at = table.next(at)) {
                found.put(table.key(at), table.get(table.key(at)));
            }
            assertThat(found).isEqualTo(model);
            assertThat(table.get(table.length() + 1)).isNull();
            assertThat(table.length() == 0 || table.get(table.length()) != null).isTrue();
        }
    }
}
