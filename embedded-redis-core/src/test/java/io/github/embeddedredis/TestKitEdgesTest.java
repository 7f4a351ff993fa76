package io.github.embeddedredis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.extension.CommandDefinition;
import io.github.embeddedredis.extension.CommandFlag;
import io.github.embeddedredis.support.Restartable;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Where the parts of the test kit meet each other, a stop or a busy script. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class TestKitEdgesTest {
    @AutoClose
    private final EmbeddedRedisServer redis = seeded();

    private static EmbeddedRedisServer seeded() {
        return Servers.frozen(Restartable.builder().randomSeed(7).config("loglevel", "nothing"));
    }

    private static List<Reply> draws(EmbeddedRedis redis) {
        redis.call("EVAL", "for i = 1, 300 do redis.call('sadd', 's', 'm' .. i) redis.call('set', i, i) end", 0);
        return List.of(
                redis.call("SPOP", "s", 10),
                redis.call("RANDOMKEY"),
                redis.call("SRANDMEMBER", "s", -10),
                redis.call("KEYS", "*"),
                redis.call("EVAL", "return math.random(1e9)", 0));
    }

    @Test
    void aSeedRepeatsAfterInfoResetAndRestart() {
        List<Reply> first = draws(redis);
        redis.reset();
        assertThat(draws(redis)).isEqualTo(first);
        String runId = Servers.info(redis, "run_id");
        redis.restart(false);
        assertThat(Servers.info(redis, "run_id")).isNotEqualTo(runId);
        assertThat(draws(redis)).isEqualTo(first);
        try (EmbeddedRedis other = seeded()) {
            other.call("INFO");
            assertThat(draws(other)).isEqualTo(first);
        }
    }

    @Test
    void withoutASeedAResetDoesNotRepeatTheDraws() {
        try (EmbeddedRedis unseeded = EmbeddedRedis.start()) {
            Reply first = draws(unseeded).get(0);
            unseeded.reset();
            assertThat(draws(unseeded).get(0)).isNotEqualTo(first);
        }
    }

    @Test
    void aHeldWriteDoesNotOutliveAReset() throws IOException {
        try (Wire wire = new Wire(redis.port())) {
            Fault delay = redis.faults().delay("SET", Duration.ofHours(1));
            wire.write(Wire.encode("SET", "k", "v") + Wire.encode("INCR", "n"));
            Servers.eventually(() -> assertThat(delay.hits()).isOne());
            redis.faults().hang();
            redis.reset();
            assertThat(wire.read() + wire.read()).isEqualTo("+OK\r\n:1\r\n");
            assertThat(redis.call("DBSIZE").asLong()).isZero();
        }
    }

    @Test
    void aClosedServerHasNoStateToTakeOrGive() {
        Snapshot snapshot = redis.snapshot();
        redis.close();
        List.<Runnable>of(redis::snapshot, redis::reset, () -> redis.restore(snapshot), redis::restart)
                .forEach(use -> assertThatThrownBy(use::run).hasMessage("The embedded Redis is closed"));
    }

    @Test
    void faultsRecordingsAndExtensionsWorkUnderABusyScript() throws IOException {
        redis.call("CONFIG", "SET", "busy-reply-threshold", 1);
        AtomicBoolean done = new AtomicBoolean();
        redis.extensions().command(CommandDefinition.named("done"), call -> done.get() ? call.call("PING") : null);
        try (Wire runner = new Wire(redis.port());
                Wire other = new Wire(redis.port())) {
            runner.send("EVAL", "while true do local r = redis.call('done') if r then return r end end", "0");
            Servers.eventually(() -> assertThat(other.call("PING")).startsWith("-BUSY"));
            try (Recording recording = redis.record();
                    Fault fault = redis.faults().fail("SCRIPT KILL", "ERR boom")) {
                assertThat(other.call("SCRIPT", "KILL")).isEqualTo("-ERR boom\r\n");
                assertThat(fault.hits()).isOne();
                assertThat(recording.commands("SCRIPT")).hasSize(1);
            }
            done.set(true);
            assertThat(runner.read()).isEqualTo("+PONG\r\n");
        }
    }

    @Test
    void aStopDoesNotCutAShortScriptInHalf() {
        redis.extensions().command(CommandDefinition.named("halt").flags(CommandFlag.WRITE), call -> {
            if (call.call("INCR", "runs").asLong() == 2) {
                redis.stop();
            }
            return call.call("INCR", "after");
        });
        String script = "redis.call('halt') return redis.call('incr', 'after')";
        assertThat(redis.call("EVAL", script, 0).asLong()).isEqualTo(2);
        assertThat(redis.call("EVAL", script, 0).asLong()).isEqualTo(4);
        assertThat(redis.isRunning()).isFalse();
    }

    @Test
    void anExtensionThatUsesTheServerDuringAStopDoesNotDeadlock() throws InterruptedException {
        CountDownLatch entered = new CountDownLatch(1);
        List<String> refusals = new CopyOnWriteArrayList<>();
        redis.extensions().after(Duration.ZERO, server -> {
            entered.countDown();
            while (redis.isRunning()) {
                Thread.yield();
            }
            for (Runnable use :
                    List.<Runnable>of(redis::reset, redis::restart, redis::start, redis::stop, redis::close)) {
                try {
                    use.run();
                } catch (IllegalStateException refusal) {
                    refusals.add(refusal.getMessage());
                }
            }
        });
        entered.await();
        redis.stop();
        assertThat(refusals).hasSize(3).allMatch(text -> text.startsWith("The server's own thread cannot"));
    }

    @Test
    void aStopEndsAnEndlessFixtureAndTakesItBack() throws InterruptedException {
        CountDownLatch entered = new CountDownLatch(1);
        redis.extensions().command(CommandDefinition.named("enter"), call -> {
            entered.countDown();
            return null;
        });
        CompletableFuture<Void> load = CompletableFuture.runAsync(
                () -> redis.load("f", "SET k v\nENTER\n999999999999 INCR n".getBytes(UTF_8)));
        entered.await();
        redis.restart();
        assertThatThrownBy(load::join).hasRootCauseMessage("f, line 3: ERR the server is stopping");
        assertThat(redis.call("DBSIZE").asLong()).isZero();
    }

    @SuppressWarnings("unchecked")
    private static <T extends Throwable> Object undeclared(Throwable failure) throws T {
        throw (T) failure;
    }

    @Test
    void nothingThatAnExtensionThrowsEndsTheServer() {
        for (Throwable failure : List.of(new IOException("checked"), new Error("not implemented"))) {
            var command = redis.extensions().command(CommandDefinition.named("bad"), call -> undeclared(failure));
            var listener = redis.extensions().onKeyEvent((change, server) -> undeclared(failure));
            redis.extensions().after(Duration.ofHours(1), server -> undeclared(failure));
            assertThatThrownBy(() -> redis.call("BAD"))
                    .hasMessage("ERR internal error in 'bad' command; see the server's log");
            redis.call("SET", "k", "v");
            redis.clock().advance(Duration.ofHours(1));
            assertThat(redis.call("GET", "k").asString()).isEqualTo("v");
            command.close();
            listener.close();
        }
    }

    @Test
    void endlessRecursionIsAnError() {
        redis.extensions()
                .command(
                        CommandDefinition.named("down"),
                        call -> call.integer(1) == 0 ? 0 : call.call("DOWN", call.integer(1) - 1));
        assertThatThrownBy(() -> redis.call("DOWN", -1)).hasMessage("ERR 'down' calls itself too deeply");
        assertThat(redis.call("DOWN", 199).asLong()).isZero();
    }

    @Test
    void aListenerThatMultipliesItsChangesIsKeptInBounds() {
        redis.extensions().onKeyEvent((change, server) -> {
            server.call("INCR", "a");
            server.call("INCR", "b");
        });
        redis.call("SET", "start", 1);
        // Each call lets at least one more generation be delivered.
        for (int i = 0; i < 30; i++) {
            assertThat(redis.call("PING").asString()).isEqualTo("PONG");
        }
        assertThat(redis.call("GET", "a").asLong()).isGreaterThan(10_000);
    }

    @Test
    void listenersHearNothingOfAFixtureThatFails() {
        redis.extensions().onKeyEvent((change, server) -> {
            if (!change.key().equals("seen")) {
                server.call("RPUSH", "seen", change.key());
            }
        });
        assertThatThrownBy(() -> redis.load("f", "SET lost v\nINCR lost".getBytes(UTF_8)))
                .isInstanceOf(FixtureException.class);
        redis.load("f", "SET kept v".getBytes(UTF_8));
        assertThat(redis.call("LRANGE", "seen", 0, -1)).hasToString("[kept]");
    }
}
