package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.embeddedredis.support.LoopThread;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.net.ConnectException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BusyScriptTest {
    private static final String FOREVER = "while true do end";
    private static final String BUSY =
            "-BUSY Redis is busy running a script. You can only call SCRIPT KILL or SHUTDOWN NOSAVE.\r\n";
    private static final String KILLED = "-ERR Script killed by user with SCRIPT KILL... script: ";
    // TIME moves on in a busy script, and a test can thaw the clock from outside the loop. That ends this wait.
    private static final String UNTIL_THAWED =
            " local t = redis.call('time')[2] while redis.call('time')[2] == t do end ";

    @AutoClose
    private final EmbeddedRedisServer redis =
            Servers.frozen(EmbeddedRedis.builder().config("lua-time-limit", "1").config("loglevel", "nothing"));

    @AutoClose
    private final Wire runner = new Wire(redis.port());

    @AutoClose
    private final Wire other = new Wire(redis.port());

    BusyScriptTest() throws IOException {}

    private void start(String... command) throws IOException {
        runner.send(command);
        awaitBusy();
    }

    private void awaitBusy() {
        Servers.eventually(() -> assertThat(other.call("PING")).startsWith("-BUSY"));
    }

    private void kill() throws IOException {
        assertThat(other.call("SCRIPT", "KILL")).isEqualTo("+OK\r\n");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                FOREVER,
                "while true do pcall(function() while true do end end) end",
                "while true do xpcall(function() while true do end end, function() while true do end end) end",
                "while true do coroutine.resume(coroutine.create(function() while true do end end)) end",
                "while true do redis.pcall('get', 'k') end",
                "local function f() return f() end f()"
            })
    void scriptKillEndsAScriptThatHasNotWritten(String script) throws IOException {
        start("EVAL", script, "0");
        assertThat(other.call("GET", "k")).isEqualTo(BUSY);
        assertThat(other.call("FUNCTION", "KILL")).isEqualTo(BUSY);
        assertThat(other.call("FUNCTION", "STATS")).isEqualTo(BUSY);
        kill();
        assertThat(runner.read()).startsWith(KILLED).endsWith(", on @user_script:1.\r\n");
        assertThat(other.call("EVAL", "for i = 1, 100 do end return 1", "0")).isEqualTo(":1\r\n");
    }

    @Test
    void functionKillEndsAFunction() throws IOException {
        redis.call("FUNCTION", "LOAD", "#!lua name=l\nredis.register_function('spin', function() " + FOREVER + " end)");
        start("FCALL", "spin", "0", "why");
        assertThat(other.call("SCRIPT", "KILL")).isEqualTo(BUSY.replace("SCRIPT", "FUNCTION"));
        assertThat(other.call("FUNCTION", "STATS")).contains(Wire.encode("FCALL", "spin", "0", "why"));
        assertThat(other.call("FUNCTION", "KILL")).isEqualTo("+OK\r\n");
        assertThat(runner.read()).isEqualTo(KILLED + "spin, on @user_function:2.\r\n");
    }

    @Test
    void onlyShutdownNosaveEndsAScriptThatHasWritten() throws IOException {
        start("EVAL", "redis.call('set', 'k', 1) " + FOREVER, "0");
        assertThat(other.call("SCRIPT", "KILL")).startsWith("-UNKILLABLE Sorry the script already executed write");
        assertThat(other.call("SHUTDOWN")).isEqualTo(BUSY);
        assertThat(other.send("SHUTDOWN", "NOSAVE").isClosedByServer()).isTrue();
        assertThatThrownBy(() -> new Wire(redis.port())).isInstanceOf(ConnectException.class);
        assertThat(redis.isRunning()).isFalse();
    }

    @Test
    void newClientsCallersAndTheHealthCheckAreAnswered() throws Exception {
        start("EVAL", FOREVER, "0");
        try (Wire late = new Wire(redis.port())) {
            assertThat(late.call("PING")).isEqualTo(BUSY);
        }
        assertThatThrownBy(() -> redis.call("GET", "k")).hasMessageStartingWith("BUSY");
        assertThat(redis.status(Duration.ofSeconds(30)).keys()).isZero();
    }

    @Test
    void aTransactionThatMeetsABusyScriptIsDiscarded() throws IOException {
        start("EVAL", FOREVER, "0");
        assertThat(other.call("WATCH", "k")).isEqualTo("+OK\r\n");
        assertThat(other.call("MULTI")).isEqualTo("+OK\r\n");
        assertThat(other.call("EXEC")).isEqualTo("-EXECABORT Transaction discarded because of: " + BUSY.substring(1));
        other.call("MULTI");
        assertThat(other.call("INCR", "k")).isEqualTo(BUSY);
        redis.call("SCRIPT", "KILL");
        runner.read();
        assertThat(other.call("EXEC")).startsWith("-EXECABORT Transaction discarded because of previous errors");
    }

    @Test
    void theRunningClientsRepliesAndRequestsKeepTheirOrder() throws IOException {
        runner.write(Wire.encode("MULTI")
                + Wire.encode("INCR", "n")
                + Wire.encode("EVAL", FOREVER, "0")
                + Wire.encode("INCR", "n")
                + Wire.encode("EXEC")
                + Wire.encode("INCR", "n"));
        awaitBusy();
        runner.send("INCR", "n");
        assertThat(other.call("ECHO", "x".repeat(1000))).isEqualTo(BUSY);
        kill();
        assertThat(runner.read() + runner.read() + runner.read() + runner.read())
                .isEqualTo("+OK\r\n" + "+QUEUED\r\n".repeat(3));
        assertThat(runner.read()).startsWith("*3\r\n:1\r\n" + KILLED).endsWith("\r\n:2\r\n");
        assertThat(runner.read() + runner.read()).isEqualTo(":3\r\n:4\r\n");
    }

    @Test
    void aScriptOutlivesItsClient() throws IOException {
        start("EVAL", UNTIL_THAWED + "redis.call('set', 'k', ARGV[1])", "0", "done");
        runner.vanish();
        assertThat(other.call("PING")).isEqualTo(BUSY);
        redis.clock().resume();
        Servers.eventually(() -> assertThat(other.call("GET", "k")).isEqualTo(Wire.bulk("done")));
        Servers.eventually(
                () -> assertThat(Servers.count(redis, "connected_clients")).isOne());
    }

    @Test
    void aScriptBehindABlockedCommandMayBecomeBusy() throws IOException {
        runner.write(Wire.encode("BLPOP", "l", "0") + Wire.encode("EVAL", FOREVER, "0"));
        Servers.eventually(
                () -> assertThat(Servers.count(redis, "blocked_clients")).isOne());
        assertThat(other.call("RPUSH", "l", "a")).isEqualTo(":1\r\n");
        awaitBusy();
        kill();
        assertThat(runner.read()).isEqualTo(Wire.encode("l", "a"));
        assertThat(runner.read()).startsWith(KILLED);
    }

    @Test
    void nothingExpiresAndNoWaiterIsServedUnderABusyScript() throws IOException {
        try (Wire waiter = new Wire(redis.port())) {
            waiter.send("BLPOP", "l", "0");
            Servers.eventually(
                    () -> assertThat(Servers.count(redis, "blocked_clients")).isOne());
            start("EVAL", """
                    local function now() local t = redis.call('time') return t[1] * 1000 + t[2] / 1000 end
                    redis.call('set', 'k', 'v', 'px', 1)
                    redis.call('rpush', 'l', 'a')
                    local start = now()
                    while now() < start + 250 do end
                    return {redis.call('get', 'k'), redis.call('lindex', 'l', 0)}""", "0");
            redis.clock().resume();
            Servers.eventually(() -> assertThat(other.call("PING")).isEqualTo("+PONG\r\n"));
            assertThat(runner.read()).isEqualTo(Wire.encode("v", "a"));
            assertThat(waiter.read()).isEqualTo(Wire.encode("l", "a"));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void resetAndTheClockWaitForTheScript(boolean reset) throws Exception {
        redis.call("SET", "k", "v", "EX", 100);
        start("EVAL", "while redis.call('get', 'k') do end", "0");
        Thread mover = new Thread(reset ? redis::reset : () -> redis.clock().advance(Duration.ofHours(1)));
        mover.start();
        Servers.eventually(() -> assertThat(mover.getState()).isEqualTo(Thread.State.WAITING));
        // Tasks run in order, so the loop has seen the mover's by the time it answers this one.
        assertThat(redis.status(Duration.ofSeconds(30)).keys()).isOne();
        kill();
        assertThat(runner.read()).startsWith(KILLED);
        mover.join();
        assertThat(redis.call("DBSIZE").asLong()).isZero();
    }

    @Test
    void aCallerThatGaveUpOnItsScriptGetsBusy() throws Exception {
        CompletableFuture<String> second = new CompletableFuture<>();
        Thread caller = new Thread(() -> {
            try {
                redis.call("EVAL", FOREVER, 0);
            } catch (IllegalStateException interrupted) {
                Thread.interrupted();
                second.complete(catchThrowable(() -> redis.call("PING")).getMessage());
            }
        });
        caller.start();
        awaitBusy();
        caller.interrupt();
        assertThat(second.get()).startsWith("BUSY");
        kill();
        Servers.eventually(() -> assertThat(other.call("PING")).isEqualTo("+PONG\r\n"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "0|while true do end",
                "1|while true do end",
                "3600000|while true do pcall(function() while true do end end) end",
                "3600000|local t = {} t[1] = t t[2] = t return t"
            })
    void stopEndsAnyScript(String threshold, String script) throws Exception {
        redis.call("CONFIG", "SET", "busy-reply-threshold", threshold);
        runner.send("EVAL", script, "0");
        Servers.eventually(() -> assertThat(isInAScript()).isTrue());
        redis.stop();
        assertThat(redis.start().call("EVAL", "return 1", 0).asLong()).isOne();
    }

    @Test
    void stopEndsTheLoadOfALibrary() throws Exception {
        // A load gives up after half a second, so a single one could be over before it is seen.
        runner.write(Wire.encode("FUNCTION", "LOAD", "#!lua name=l\n" + FOREVER).repeat(500));
        Servers.eventually(() -> assertThat(isInAScript()).isTrue());
        redis.stop();
        assertThat(redis.start().call("FUNCTION", "LIST").asList()).isEmpty();
    }

    /** Before the threshold the server answers nobody, so only its stack can tell. */
    private boolean isInAScript() {
        return LoopThread.stack(redis).anyMatch(frame -> frame.getClassName().endsWith(".ScriptRunner"));
    }
}
