package io.github.embeddedredis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.embeddedredis.support.JavaProcess;
import io.github.embeddedredis.support.Restartable;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ScriptingTest {
    private static final String LIBRARY =
            "#!lua name=counter\nlocal n = 0 redis.register_function('next', function() n = n + 1 return n end)";

    @AutoClose
    private final EmbeddedRedisServer redis = Servers.frozen(Restartable.builder());

    private String load(String script) {
        return redis.call("SCRIPT", "LOAD", script).asString();
    }

    @Test
    void scriptsAndFunctionsSurviveAStopAndAReset() {
        String sha = load("return redis.call('incr', 'n')");
        redis.call("FUNCTION", "LOAD", LIBRARY);
        redis.call("EVALSHA", sha, 0);
        redis.call("FCALL", "next", 0);
        redis.stop();
        redis.start();
        assertThat(redis.call("EVALSHA", sha, 0).asLong()).isEqualTo(2);
        assertThat(redis.call("FCALL", "next", 0).asLong()).isEqualTo(2);
        redis.reset();
        assertThat(redis.call("EVALSHA", sha, 0).asLong()).isEqualTo(1);
        assertThat(redis.call("FCALL", "next", 0).asLong()).isEqualTo(3);
    }

    @Test
    void theLeastRecentlyUsedOf500EvalScriptsGivesWay() {
        String loaded = load("return 'loaded'");
        for (int i = 0; i < 500; i++) {
            redis.call("EVAL", "return " + i, 0);
        }
        redis.call("EVALSHA", sha("return 0"), 0);
        redis.call("EVAL", "return 1", 0);
        redis.call("EVAL", "return 500", 0);
        assertThat(redis.call(
                                "SCRIPT",
                                "EXISTS",
                                loaded,
                                sha("return 0"),
                                sha("return 1"),
                                sha("return 2"),
                                sha("return 3"))
                        .asList())
                .extracting(Reply::asLong)
                .containsExactly(1L, 1L, 1L, 0L, 1L);
        assertThat(Servers.count(redis, "evicted_scripts")).isOne();
        assertThat(Servers.count(redis, "number_of_cached_scripts")).isEqualTo(501);
    }

    private static String sha(String script) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-1").digest(script.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException missing) {
            throw new AssertionError(missing);
        }
    }

    @Test
    void infoCountsScriptsAndFunctions() {
        load("return 1");
        redis.call("FUNCTION", "LOAD", LIBRARY);
        assertThat(Servers.count(redis, "number_of_libraries")).isOne();
        assertThat(Servers.count(redis, "number_of_functions")).isOne();
        long cached = Servers.count(redis, "used_memory_scripts_eval");
        long functions = Servers.count(redis, "used_memory_functions");
        assertThat(cached).isGreaterThan("return 1".length());
        assertThat(functions).isGreaterThan(LIBRARY.length());
        assertThat(Servers.count(redis, "used_memory_scripts")).isEqualTo(cached + functions);
        redis.call("SCRIPT", "FLUSH");
        redis.call("FUNCTION", "DELETE", "counter");
        assertThat(Servers.count(redis, "used_memory_scripts")).isZero();
    }

    @Test
    void anErrorOfACommandInAScriptCountsOnce() {
        redis.call("SET", "k", "v");
        assertThatThrownBy(() -> redis.call("EVAL", "redis.call('lpop', 'k')", 0))
                .hasMessageStartingWith("WRONGTYPE");
        redis.call("EVAL", "redis.pcall('lpop')", 0);
        assertThat(Servers.count(redis, "total_error_replies")).isEqualTo(2);
        assertThat(Servers.info(redis, "errorstat_WRONGTYPE")).isEqualTo("count=1");
        assertThat(Servers.info(redis, "cmdstat_eval"))
                .startsWith("calls=2,")
                .endsWith("rejected_calls=0,failed_calls=1");
        assertThat(Servers.info(redis, "cmdstat_lpop"))
                .startsWith("calls=1,")
                .endsWith("rejected_calls=1,failed_calls=1");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "'eval', 'return 1', 0",
                "'multi'",
                "'function', 'flush'",
                "'subscribe', 'c'",
                "'client', 'reply', 'off'"
            })
    void someCommandsStayOutOfScriptsWhateverDebugSays(String command) {
        redis.call("DEBUG", "SET-DISABLE-DENY-SCRIPTS", 1);
        assertThatThrownBy(() -> redis.call("EVAL", "return redis.call(" + command + ")", 0))
                .hasMessageMatching("ERR .*(not allowed from script|needs a connection).*");
        assertThat(redis.call("EVAL", "return redis.call('client', 'id')", 0).asLong())
                .isPositive();
    }

    @Test
    void theDebuggerIsRefused() {
        assertThatThrownBy(() -> redis.call("SCRIPT", "DEBUG", "YES"))
                .hasMessageContaining("does not include the Lua debugger");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "setfenv(0, {leak = 1})",
                "setfenv(1, {leak = 1})",
                "coroutine.wrap(function() setfenv(0, {leak = 1}) end)()",
                "setfenv(redis.call, {leak = 1})",
                "getfenv(redis.call).leak = 1",
                "getfenv(loadstring('return')).leak = 1",
                "rawset(getfenv(0), 'leak', 1)",
                "getmetatable('').__index = {leak = 1}",
                "getmetatable('').__index.leak = 1",
                "setmetatable(string, {__index = {leak = 1}})",
                "setmetatable(getmetatable(''), {__index = {leak = 1}})",
                "KEYS.leak = 1",
                "error(_G)"
            })
    void aScriptLeavesNothingForTheNext(String attempt) {
        String probe = "return {(pcall(function() return leak end)), (pcall(loadstring('return leak'))), "
                + "getfenv(0) == _G, getfenv(1) == _G, ('').leak == nil, getmetatable('').leak == nil, KEYS.leak == nil}";
        String script = "if ARGV[1] then " + attempt + " else " + probe + " end";
        String function = "#!lua name=l\nredis.register_function('f', function(KEYS, ARGV) " + script + " end)"
                + " redis.register_function('g', function(KEYS) "
                + probe.replace("getfenv(0) == _G, getfenv(1) == _G", "getfenv(0)._G == _G, getfenv(1)._G == _G")
                + " end)";
        redis.call("FUNCTION", "LOAD", function);
        catchThrowable(() -> redis.call("EVAL", script, 0, "try"));
        catchThrowable(() -> redis.call("FCALL", "f", 0, "try"));
        assertThat(redis.call("EVAL", script, 0)).hasToString("[(nil), (nil), 1, 1, 1, 1, 1]");
        assertThat(redis.call("FCALL", "g", 0)).hasToString("[(nil), (nil), 1, 1, 1, 1, 1]");
    }

    @Test
    void anErrorCannotBreakOutOfItsLine() throws IOException {
        try (Wire wire = new Wire(redis.port())) {
            assertThat(wire.call("EVAL", "error(ARGV[1], 0)", "0", "a\r\n+OK")).startsWith("-ERR a  +OK script: ");
            assertThat(wire.call("PING")).isEqualTo("+PONG\r\n");
        }
    }

    /** The depths are those at which Redis 7.4.1 gives up. */
    @ParameterizedTest
    @CsvSource({"t[1] = t, 7995", "t.map = {k = t}, 2665"})
    void aCyclicResultEndsInAnError(String cycle, int depth) {
        Reply reply = redis.call("EVAL", "local t = {} " + cycle + " return t", 0);
        for (int level = 1; level < depth; level++) {
            List<Reply> elements = reply.asList();
            reply = elements.get(elements.size() - 1);
        }
        assertThat(reply.toString()).endsWith("(error) ERR reached lua stack limit]");
    }

    @Test
    void nothingOfLuaIsLoadedBeforeTheFirstScriptingCommand(@TempDir Path directory) throws IOException {
        int port = Servers.freePort();
        try (JavaProcess server =
                new JavaProcess(directory, "-verbose:class", Main.class.getName(), "--port", "" + port)) {
            server.awaitOutput("Ready to accept");
            try (Wire wire = new Wire(port)) {
                wire.call("INFO");
                wire.call("SET", "k", "v");
                assertThat(server.output()).doesNotContain(".internal.lua.");
                wire.call("EVAL", "return 1", "0");
                server.awaitOutput(".internal.lua.");
            }
        }
    }
}
