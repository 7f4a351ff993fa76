package io.github.embeddedredis;

import io.github.embeddedredis.extension.Extensions;
import io.github.embeddedredis.internal.config.ConfigError;
import io.github.embeddedredis.internal.net.ListenError;
import io.github.embeddedredis.internal.persistence.StorageError;
import io.github.embeddedredis.internal.server.Controls;
import io.github.embeddedredis.internal.server.Endpoint;
import io.github.embeddedredis.internal.server.Instance;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeoutException;

/**
 * One server, on its own or as a node of a {@linkplain EmbeddedRedisTopology topology}. To {@link EmbeddedRedis} it adds
 * {@link #start()}, which that interface cannot have beside its static method of the same name.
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
    private final Controls controls;

    EmbeddedRedisServer(Instance instance) {
        this(instance, new ServerClock(instance));
    }

    EmbeddedRedisServer(Instance instance, ServerClock clock) {
        this.instance = instance;
        this.controls = new Controls(instance);
        this.clock = clock;
    }

    Instance instance() {
        return instance;
    }

    Controls controls() {
        return controls;
    }

    /**
     * Starts the server, on its earlier port if it had one, and returns when it takes connections. Nothing happens if it
     * is running.
     *
     * @return this server
     * @throws ListenException if it cannot listen
     * @throws PersistenceException if its files are damaged, or in use by another server
     * @throws InvalidConfigException if its parameters leave it nowhere to listen, or a file for TLS cannot be used
     * @throws IllegalStateException if it is closed
     */
    public EmbeddedRedisServer start() {
        start(false, true);
        return this;
    }

    @Override
    public void restart() {
        restart(true);
    }

    @Override
    public void restart(boolean keepData) {
        start(true, keepData);
    }

    private void start(boolean again, boolean keepData) {
        try {
            if (again) {
                instance.restart(keepData);
            } else {
                instance.start();
            }
            instance.awaitReady();
        } catch (StorageError error) {
            throw new PersistenceException(error);
        } catch (ListenError error) {
            throw new ListenException(error);
        } catch (ConfigError error) {
            throw new InvalidConfigException(error);
        } catch (IOException | UncheckedIOException failure) {
            throw new EmbeddedRedisException("The event loop could not be opened: " + failure.getMessage(), failure);
        }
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
            throw new IllegalStateException(
                    "The embedded Redis has no TCP address, since bind is empty or its ports are closed");
        }
        return endpoint;
    }

    @Override
    public URI uri() {
        return tcp().plainPort() != 0 ? uri("redis", port()) : tlsUri();
    }

    @Override
    public boolean hasTls() {
        return instance.endpoint().tlsPort() != 0;
    }

    @Override
    public int tlsPort() {
        int port = instance.endpoint().tlsPort();
        if (port == 0) {
            throw new IllegalStateException("The embedded Redis has no TLS port");
        }
        return port;
    }

    @Override
    public URI tlsUri() {
        return uri("rediss", tlsPort());
    }

    private URI uri(String scheme, int port) {
        String host = host();
        return URI.create(scheme + "://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + port);
    }

    @Override
    public Optional<String> password() {
        String password = instance.password();
        return password.isEmpty() ? Optional.empty() : Optional.of(password);
    }

    @Override
    public Reply call(String command, Object... args) {
        return Reply.of(instance.call(JavaValues.request(command, args)));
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
        controls.reset(null);
        clock.wasReset();
    }

    @Override
    public void reset(Snapshot snapshot) {
        controls.reset(snapshot.checkOwner(this).image(0));
        clock.wasReset();
    }

    @Override
    public Snapshot snapshot() {
        return new Snapshot(this, List.of(controls.snapshot()), null);
    }

    @Override
    public void restore(Snapshot snapshot) {
        controls.restore(snapshot.checkOwner(this).image(0));
    }

    @Override
    public void load(Path fixture) {
        load(fixture.toString(), FixtureLoader.read(fixture));
    }

    @Override
    public void load(String name, byte[] content) {
        FixtureLoader.load(name, content, controls::addRdb, controls::load);
    }

    @Override
    public Faults faults() {
        return new Faults(List.of(controls));
    }

    @Override
    public Recording record() {
        return new Recording(List.of(controls));
    }

    @Override
    public Extensions extensions() {
        return new ExtensionRegistry(controls);
    }

    @Override
    public boolean isRunning() {
        return instance.isRunning();
    }

    @Override
    public void stop() {
        instance.stop();
        checkSaved();
    }

    @Override
    public void close() {
        instance.close();
        checkSaved();
    }

    private void checkSaved() {
        try {
            instance.checkSaved();
        } catch (StorageError error) {
            throw new PersistenceException(error);
        }
    }

    @Override
    public String toString() {
        return "EmbeddedRedis[" + (isRunning() ? "port " + instance.endpoint().port() : "stopped") + "]";
    }
}
