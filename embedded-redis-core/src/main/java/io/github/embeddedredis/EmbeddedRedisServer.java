package io.github.embeddedredis;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.embeddedredis.internal.config.ConfigError;
import io.github.embeddedredis.internal.net.ListenError;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.server.Endpoint;
import io.github.embeddedredis.internal.server.Instance;
import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.util.Slice;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.net.URI;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * An {@link EmbeddedRedis} that its owner can also start. It is a type of its own because Java does not let one type
 * have both a static and an instance method {@code start()}.
 *
 * <pre>{@code
 * EmbeddedRedisServer redis = EmbeddedRedis.builder().build();
 * redis.start();
 * redis.stop();    // clients see an outage
 * redis.start();   // the same port and data
 * redis.close();
 * }</pre>
 */
public final class EmbeddedRedisServer implements EmbeddedRedis {
    private final Instance instance;
    private final ServerClock clock;

    EmbeddedRedisServer(Instance instance) {
        this.instance = instance;
        this.clock = new ServerClock(instance, ZoneOffset.UTC);
    }

    /**
     * Starts the server, on its earlier port if it had one, and returns when it takes connections. Nothing happens if it
     * is running.
     *
     * @return this server
     * @throws ListenException if it cannot listen
     * @throws InvalidConfigException if its parameters leave it nowhere to listen
     * @throws IllegalStateException if it is closed
     */
    public EmbeddedRedisServer start() {
        try {
            instance.start();
        } catch (ListenError error) {
            throw new ListenException(error);
        } catch (ConfigError error) {
            throw new InvalidConfigException(error);
        } catch (IOException | UncheckedIOException failure) {
            throw new EmbeddedRedisException("The event loop could not be opened: " + failure.getMessage(), failure);
        }
        return this;
    }

    @Override
    public String host() {
        return tcp().host();
    }

    @Override
    public int port() {
        return tcp().port();
    }

    private Endpoint tcp() {
        Endpoint endpoint = instance.endpoint();
        if (endpoint.port() == 0) {
            throw new IllegalStateException("The embedded Redis has no TCP address, since bind is empty");
        }
        return endpoint;
    }

    @Override
    public URI uri() {
        String host = host();
        return URI.create("redis://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + port());
    }

    @Override
    public Optional<String> password() {
        String password = instance.password();
        return password.isEmpty() ? Optional.empty() : Optional.of(password);
    }

    @Override
    public Reply call(String command, Object... args) {
        List<Slice> arguments = new ArrayList<>(args.length + 1);
        arguments.add(encode(command));
        for (Object argument : args) {
            arguments.add(encode(argument));
        }
        return Reply.of(instance.call(Request.of(arguments)));
    }

    /** Anything else is refused, since the {@code toString()} of a list or an array would be stored without a word. */
    private static Slice encode(@Nullable Object argument) {
        if (argument instanceof byte[] bytes) {
            return Slice.of(bytes.clone());
        }
        if (argument instanceof Double || argument instanceof Float) {
            return Slice.of(Doubles.format(Double.parseDouble(argument.toString())));
        }
        if (argument instanceof BigDecimal decimal) {
            return Slice.of(decimal.toPlainString());
        }
        if (argument instanceof Enum<?> constant) {
            return Slice.of(constant.name().getBytes(UTF_8));
        }
        if (argument instanceof CharSequence || argument instanceof Number || argument instanceof Character) {
            return Slice.of(argument.toString().getBytes(UTF_8));
        }
        throw new IllegalArgumentException(
                "An argument must be a byte[], text, a number or an enum constant, but one is "
                        + (argument == null
                                ? "null"
                                : "a " + argument.getClass().getTypeName()));
    }

    @Override
    public ServerClock clock() {
        return clock;
    }

    @Override
    public ServerStatus status(Duration timeout) throws TimeoutException {
        return new ServerStatus(instance.figures(timeout));
    }

    @Override
    public void reset() {
        instance.reset();
    }

    @Override
    public boolean isRunning() {
        return instance.isRunning();
    }

    @Override
    public void stop() {
        instance.stop();
    }

    @Override
    public void close() {
        instance.close();
    }

    @Override
    public String toString() {
        return "EmbeddedRedis[" + (isRunning() ? "port " + instance.endpoint().port() : "stopped") + "]";
    }
}
