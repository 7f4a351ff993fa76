package io.github.embeddedredis;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.embeddedredis.internal.faults.FaultRule;
import io.github.embeddedredis.internal.faults.FaultRules;
import io.github.embeddedredis.internal.server.Controls;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Makes a server fail in the ways that a real one does. Faults strike clients that have a connection, never
 * {@link EmbeddedRedis#call}, so a test can still look at the data. A fault stands until it is closed or the server is
 * {@linkplain EmbeddedRedis#reset() reset}.
 *
 * <pre>{@code
 * try (Fault fault = redis.faults().fail("GET", "ERR boom")) {
 *     assertThrows(RedisException.class, () -> client.get("k"));
 * }
 * redis.faults().onKeys("order:*").times(1).dropReply("INCR");
 * }</pre>
 *
 * <p>A command is named in any case, as {@code "GET"}, {@code "CONFIG"} or {@code "CONFIG GET"}, and {@code "*"} is
 * every command. It is the name from before any {@code rename-command}, and an unknown one throws
 * {@link IllegalArgumentException}. Of two faults of one kind, the older one strikes.
 */
public final class Faults {
    private static final long ALWAYS = Long.MAX_VALUE;

    private final List<Controls> nodes;

    Faults(List<Controls> nodes) {
        this.nodes = nodes;
    }

    /** Narrows the fault that follows to commands with a key that matches a glob pattern, as {@code KEYS} takes it. */
    public Narrowed onKeys(String pattern) {
        return everywhere().onKeys(pattern);
    }

    /**
     * Narrows the fault that follows to its first so many strikes, of all clients together.
     *
     * @throws IllegalArgumentException if the number is less than one
     */
    public Narrowed times(int times) {
        return everywhere().times(times);
    }

    /**
     * Answers a command with an error instead of running it, also inside {@code EXEC} and scripts.
     *
     * @param error the reply with its code, such as {@code "ERR boom"} or {@code "LOADING Redis is loading"}
     * @throws IllegalArgumentException if the error is blank
     */
    public Fault fail(String command, String error) {
        return everywhere().fail(command, error);
    }

    /**
     * Holds a command back as it arrives, and with it the later ones of that client only. The delay is real time. It also
     * ends when the server's clock is moved past it, or the fault is closed. If the client leaves first, the command never
     * runs.
     *
     * @throws IllegalArgumentException if the delay is negative
     */
    public Fault delay(String command, Duration delay) {
        return everywhere().delay(command, delay);
    }

    /**
     * Runs a command, and then closes the connection instead of replying. Inside a transaction or script, all of that
     * runs first.
     */
    public Fault dropReply(String command) {
        return everywhere().dropReply(command);
    }

    /** Closes every connection now. Clients may connect again at once. */
    public void disconnectAll() {
        nodes.forEach(nodes.size() > 1 ? Controls::disconnectClients : Controls::disconnectAll);
    }

    /** Stops listening, so that new connections are refused. Those that are open go on. */
    public Fault refuseConnections() {
        return everywhere().add(FaultRule.Effect.REFUSE, "*", "", 0);
    }

    /** Takes connections and requests, but runs and sends nothing until the fault is closed. {@code status} times out. */
    public Fault hang() {
        return everywhere().add(FaultRule.Effect.HANG, "*", "", 0);
    }

    /** Removes every fault. */
    public void clear() {
        nodes.forEach(node -> node.changeFaults(FaultRules::clear));
    }

    private Narrowed everywhere() {
        return new Narrowed(nodes, null, ALWAYS);
    }

    /** The faults on commands, for some keys or a number of times. It is immutable. */
    public static final class Narrowed {
        private final List<Controls> nodes;
        private final @Nullable Slice keys;
        private final long times;

        private Narrowed(List<Controls> nodes, @Nullable Slice keys, long times) {
            this.nodes = nodes;
            this.keys = keys;
            this.times = times;
        }

        /** See {@link Faults#onKeys}. */
        public Narrowed onKeys(String pattern) {
            return new Narrowed(nodes, Slice.of(pattern.getBytes(UTF_8)), times);
        }

        /** See {@link Faults#times}. */
        public Narrowed times(int times) {
            if (times < 1) {
                throw new IllegalArgumentException("A fault strikes at least once, not " + times + " times");
            }
            return new Narrowed(nodes, keys, times);
        }

        /** See {@link Faults#fail}. */
        public Fault fail(String command, String error) {
            String reply = error.startsWith("-") ? error.substring(1) : error;
            if (reply.isBlank()) {
                throw new IllegalArgumentException("An error needs a text, such as \"ERR boom\"");
            }
            return add(FaultRule.Effect.FAIL, command, Text.toWire(reply), 0);
        }

        /** See {@link Faults#delay}. */
        public Fault delay(String command, Duration delay) {
            if (delay.isNegative()) {
                throw new IllegalArgumentException("A delay cannot be negative: " + delay);
            }
            return add(FaultRule.Effect.DELAY, command, "", TimeUnit.NANOSECONDS.convert(delay));
        }

        /** See {@link Faults#dropReply}. */
        public Fault dropReply(String command) {
            return add(FaultRule.Effect.DROP_REPLY, command, "", 0);
        }

        private Fault add(FaultRule.Effect effect, String command, String error, long delayNanos) {
            Slice name = Slice.of(String.join("|", Text.words(Text.toWire(command))));
            FaultRule.Target target = new FaultRule.Target(command.equals("*") ? null : name.keyword(), keys, times);
            FaultRule rule = new FaultRule(effect, target, error, delayNanos);
            Fault fault = new Fault(nodes, rule);
            try {
                for (Controls node : nodes) {
                    node.changeFaults(rules -> {
                        if (target.command() != null
                                && node.durable().additions().table().findOriginal(name) == null) {
                            throw new IllegalArgumentException("There is no command '" + Text.oneLine(command) + "'");
                        }
                        rules.add(rule);
                    });
                }
            } catch (IllegalArgumentException unknownToOne) {
                fault.close();
                throw unknownToOne;
            }
            return fault;
        }
    }
}
