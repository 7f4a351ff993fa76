package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.extension.CommandDefinition;
import io.github.embeddedredis.extension.CommandException;
import io.github.embeddedredis.extension.CommandFlag;
import io.github.embeddedredis.extension.Extensions;
import io.github.embeddedredis.extension.Invocation;
import io.github.embeddedredis.extension.Registration;
import io.github.embeddedredis.extension.StatusReply;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ExtensionsTest {
    private static final CommandDefinition ADD = CommandDefinition.named("Counter.Add")
            .arity(3)
            .flags(CommandFlag.WRITE)
            .keys(1, 1, 1);
    private static final Duration HOUR = Duration.ofHours(1);

    private final EmbeddedRedisServer redis =
            Servers.frozen(EmbeddedRedis.builder().config("loglevel", "nothing"));
    private final Extensions extensions = redis.extensions();
    private final Wire wire = new Wire(redis.port());

    ExtensionsTest() throws IOException {}

    @AfterEach
    void close() throws IOException {
        wire.close();
        redis.close();
    }

    private Registration addCounter() {
        return extensions.command(ADD, call -> call.call("INCRBY", call.bytes(1), call.integer(2)));
    }

    @Test
    void anAddedCommandIsLikeAnyOther() throws IOException {
        addCounter();
        wire.call("SELECT", "1");
        assertThat(wire.call("COUNTER.ADD", "n", "2")).isEqualTo(":2\r\n");
        assertThat(wire.call("EVAL", "return redis.call('counter.add', 'n', 3)", "0"))
                .isEqualTo(":5\r\n");
        assertThat(wire.call("EVAL_RO", "return redis.call('counter.add', 'n', 3)", "0"))
                .contains("not allowed");
        wire.call("MULTI");
        wire.call("counter.add", "n", "1");
        assertThat(wire.call("EXEC")).isEqualTo("*1\r\n:6\r\n");
        assertThat(wire.call("GET", "n")).isEqualTo("$1\r\n6\r\n");
        assertThat(wire.call("COUNTER.ADD", "n")).startsWith("-ERR wrong number of arguments for 'counter.add'");
        assertThat(wire.call("COUNTER.ADD", "n", "x")).startsWith("-ERR value is not an integer");
        assertThat(redis.call("COMMAND", "GETKEYS", "counter.add", "n", 1)).hasToString("[n]");
        assertThat(redis.call("COMMAND", "INFO", "counter.add").toString())
                .startsWith("[[counter.add, 3, [write, module], 1, 1, 1");
        assertThat(Servers.info(redis, "cmdstat_counter.add")).startsWith("calls=4,");
    }

    @Test
    void itBelongsToOneServerUntilItIsClosed() {
        Registration registration = addCounter();
        assertThatThrownBy(this::addCounter).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> extensions.command(CommandDefinition.named("GET"), call -> 1))
                .isInstanceOf(IllegalArgumentException.class);
        try (EmbeddedRedis other = EmbeddedRedis.start()) {
            assertThatThrownBy(() -> other.call("COUNTER.ADD", "n", 1)).hasMessageStartingWith("ERR unknown command");
        }
        redis.reset();
        redis.restart();
        assertThat(redis.call("COUNTER.ADD", "n", 1).asLong()).isEqualTo(1);
        registration.close();
        assertThatThrownBy(() -> redis.call("COUNTER.ADD", "n", 1)).hasMessageStartingWith("ERR unknown command");
        extensions.command(ADD, call -> "new");
        registration.close();
        assertThat(redis.call("COUNTER.ADD", "n", 1).asString()).isEqualTo("new");
    }

    @Test
    void javaValuesBecomeRepliesInBothProtocols() throws IOException {
        extensions.command(
                CommandDefinition.named("all"),
                call -> Arrays.asList(
                        null, "\u00e9", 7, 1.5, true, new StatusReply("A\r\nB"), Map.of("k", call.call("PING"))));
        assertThat(wire.call("ALL"))
                .isEqualTo(
                        "*7\r\n$-1\r\n$2\r\n\u00c3\u00a9\r\n:7\r\n$3\r\n1.5\r\n:1\r\n+A  B\r\n*2\r\n$1\r\nk\r\n+PONG\r\n");
        wire.call("HELLO", "3");
        assertThat(wire.call("ALL"))
                .isEqualTo("*7\r\n_\r\n$2\r\n\u00c3\u00a9\r\n:7\r\n,1.5\r\n#t\r\n+A  B\r\n%1\r\n$1\r\nk\r\n+PONG\r\n");
    }

    @Test
    void aFaultyHandlerHarmsNobody() throws IOException {
        AtomicReference<Invocation> kept = new AtomicReference<>();
        extensions.command(CommandDefinition.named("do").arity(2), call -> switch (call.string(1)) {
            case "refuse" -> throw new CommandException("MINE no\r\n+OK");
            case "write" -> call.call("SET", "k", "v");
            case "multi" -> call.call("MULTI");
            case "wait" -> redis.call("PING");
            case "keep" -> kept.getAndSet(call);
            default -> List.of(1, new Object());
        });
        assertThat(wire.call("DO", "refuse")).isEqualTo("-MINE no  +OK\r\n");
        assertThat(wire.call("DO", "write")).contains("without the WRITE flag");
        assertThat(wire.call("DO", "multi")).contains("cannot be called from an extension");
        assertThat(wire.call("DO", "wait")).startsWith("-ERR internal error");
        assertThat(wire.call("DO", "object")).startsWith("-ERR internal error");
        assertThat(wire.call("DO", "keep")).isEqualTo("$-1\r\n");
        assertThatThrownBy(() -> kept.get().call("PING")).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void timersRunOnTheLoopAndFollowAJumpOfTheClock() throws IOException {
        extensions.after(HOUR, server -> server.call("INCR", "once"));
        extensions.after(HOUR, server -> server.call("INCR", "never")).close();
        Registration periodic = extensions.every(HOUR, server -> {
            server.call("INCR", "often");
            throw new IllegalStateException("goes on all the same");
        });
        redis.clock().advance(Duration.ofMinutes(30));
        assertThat(redis.call("DBSIZE").asLong()).isZero();
        redis.restart();
        redis.clock().advance(Duration.ofMinutes(30));
        redis.clock().advance(Duration.ofDays(365_000));
        periodic.close();
        redis.clock().advance(HOUR);
        assertThat(redis.call("MGET", "once", "never", "often")).hasToString("[1, (nil), 2]");

        extensions.every(
                Duration.ofMillis(1),
                server -> server.call("RPUSH", "q", Thread.currentThread().getName()));
        try (Wire waiter = new Wire(redis.port())) {
            for (int i = 0; i < 3; i++) {
                assertThat(waiter.call("BLPOP", "q", "0")).contains("embedded-redis-" + redis.port());
            }
        }
    }

    @Test
    void aListenerHearsAfterTheCommandAndMayWrite() throws IOException {
        List<String> heard = new CopyOnWriteArrayList<>();
        Registration listener = extensions.onKeyEvent((change, server) -> {
            if (!change.key().equals("log")) {
                heard.add(change + "=" + server.call("GET", change.keyBytes()));
                server.call("RPUSH", "log", change.event());
            }
        });
        wire.call("SELECT", "2");
        wire.call("EVAL", "redis.call('set', 'k', 'a') redis.call('setex', 'k', 1, 'b')", "0");
        redis.clock().advance(HOUR);
        listener.close();
        wire.call("SET", "k", "c");
        assertThat(heard)
                .containsExactly(
                        "set k in database 2=b",
                        "set k in database 2=b",
                        "expire k in database 2=b",
                        "expired k in database 2=(nil)");
        assertThat(wire.call("LLEN", "log")).isEqualTo(":4\r\n");
    }

    @Test
    void aListenerThatFeedsItselfDoesNotHoldTheLoop() throws IOException {
        extensions.onKeyEvent((change, server) -> server.call("INCR", "n"));
        assertThat(wire.call("SET", "n", "0")).isEqualTo("+OK\r\n");
        Servers.eventually(() -> assertThat(redis.call("GET", "n").asLong()).isGreaterThan(1000));
    }

    @Test
    void aBadDefinitionIsRefused() {
        assertThatThrownBy(() -> CommandDefinition.named("a\r\nb")).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> ADD.arity(0)).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> ADD.keys(2, 1, 1)).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> ADD.flags(CommandFlag.WRITE, CommandFlag.READONLY))
                .isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> extensions.every(Duration.ZERO, server -> {}))
                .isInstanceOf(IllegalArgumentException.class);
    }
}
