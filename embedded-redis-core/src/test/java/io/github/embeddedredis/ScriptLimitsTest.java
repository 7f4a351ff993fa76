package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.JavaProcess;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Scripts that ask for too much, in a JVM with a small heap and small stacks. */
class ScriptLimitsTest {
    @AutoClose
    private static JavaProcess server;

    private static int port;

    @BeforeAll
    static void start(@TempDir Path directory) throws IOException {
        port = Servers.freePort();
        server = new JavaProcess(
                directory,
                "-Xmx64m",
                "-Xss256k",
                "-XX:+ExitOnOutOfMemoryError",
                Main.class.getName(),
                "--port",
                "" + port,
                "--busy-reply-threshold",
                "0");
        server.awaitOutput("Ready to accept");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            stack overflow        | local function f() return 1 + f() end f()
            stack overflow        | local t = setmetatable({}, {__index = function(t, k) return t[k] + 1 end}) return t.x
            stack overflow        | local function f() string.gsub('a', 'a', f) end f()
            stack overflow        | local function f() coroutine.wrap(f)() end f()
            syntax levels         | assert(loadstring('return ' .. ('('):rep(1e5) .. 1 .. (')'):rep(1e5)))
            syntax levels         | assert(loadstring('return ' .. ('{'):rep(1e5)))
            nested                | return cjson.decode(('['):rep(1e5))
            nesting               | local t = {} t[1] = t return cjson.encode(t)
            stack overflow        | return cmsgpack.unpack(string.char(0x91):rep(1e6))
            unexpected symbol     | assert(loadstring(string.char(27) .. 'Lua'))
            excessive nesting     | local c, t = cjson.new(), {} c.encode_max_depth(1e9) t[1] = t c.encode(t)
            too many nested       | local c = cjson.new() c.decode_max_depth(1e9) c.decode(('['):rep(1e6))
            stack overflow        | cmsgpack.unpack(string.char(0x91):rep(1e6))
            Missing bytes         | cmsgpack.unpack(string.char(0xdd, 0x7f, 0xff, 0xff, 0xf0, 1))
            data string too short | struct.unpack('Ic0', struct.pack('I', 2e9))
            not enough memory     | cjson.decode('[' .. ('[[[[[]]]]],'):rep(4e5) .. '1]')
            not enough memory     | local c = cjson.new() c.encode_sparse_array(false, 0) c.encode({[2e9] = 1})
            not enough memory     | cmsgpack.unpack(string.char(0xdd, 0, 0x40, 0, 0) .. string.char(0x90):rep(2^22))
            not enough memory     | local t = {} for i = 1, 9 do t[i] = t end cmsgpack.pack(t)
            not enough memory     | return ('x'):rep(2^30)
            not enough memory     | local s = 'x' while true do s = s .. s end
            not enough memory     | local t = {} for i = 1, 1e9 do t[i] = i end
            not enough memory     | local t = {} for i = 1, 1e9 do t[i] = {} end
            not enough memory     | local t while true do t = {t} end
            not enough memory     | local f while true do local g = f f = function() return g end end
            not enough memory     | local t = {} for i = 1, 1e9 do t[i] = coroutine.create(function() end) end
            not enough memory     | redis.call('setrange', 'k', 1e6, 'x') local t = {} for i = 1, 1e9 do t[i] = redis.call('get', 'k') end
            not enough memory     | redis.call('sadd', 's', 'm') return #redis.call('srandmember', 's', -1e9)
            not enough memory     | local s, t = ('x'):rep(1e6), {} for i = 1, 5000 do t[i] = s end redis.call('del', unpack(t))
            not enough memory     | local s, t = ('x'):rep(1e6), {} for i = 1, 5000 do t[i] = s end redis.log(3, unpack(t))
            """)
    void isAScriptErrorAndTheServerGoesOn(String error, String script) throws IOException {
        try (Wire wire = new Wire(port)) {
            assertThat(wire.call("EVAL", script, "0"))
                    .startsWith("-ERR ")
                    .contains(error)
                    .doesNotContain("java", "Exception");
            assertThat(wire.call("EVAL", "return #('x'):rep(4e6)", "0")).isEqualTo(":4000000\r\n");
        }
    }

    @Test
    void garbageDoesNotCountAgainstTheLimit() throws IOException {
        try (Wire wire = new Wire(port)) {
            wire.call("SETRANGE", "garbage", "999999", "x");
            assertThat(wire.call(
                            "EVAL",
                            "local n = 0 for i = 1, 300 do n = n + #redis.call('get', KEYS[1]) end return n",
                            "1",
                            "garbage"))
                    .isEqualTo(":300000000\r\n");
        }
    }

    @Test
    void whatLibrariesKeepBetweenCallsCountsAgainstTheLimit() throws IOException {
        try (Wire wire = new Wire(port)) {
            for (String name : List.of("a", "b", "c", "d", "e", "f")) {
                wire.call(
                        "FUNCTION",
                        "LOAD",
                        "#!lua name=" + name + "\nlocal t = {} redis.register_function('" + name
                                + "', function() t[#t + 1] = ('x'):rep(1e6) .. #t end)");
            }
            String reply = "";
            for (int i = 0; i < 120; i++) {
                reply = wire.call("FCALL", Character.toString('a' + i % 6), "0");
            }
            assertThat(reply).contains("not enough memory");
            assertThat(wire.call("FUNCTION", "FLUSH")).isEqualTo("+OK\r\n");
        }
    }

    @Test
    void anEndlessResultClosesOnlyItsClient() throws IOException {
        try (Wire greedy = new Wire(port);
                Wire other = new Wire(port)) {
            assertThat(greedy.send("EVAL", "local t = {} t[1] = t t[2] = t return t", "0")
                            .isClosedByServer())
                    .isTrue();
            assertThat(other.call("PING")).isEqualTo("+PONG\r\n");
        }
    }
}
