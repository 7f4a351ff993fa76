package io.github.embeddedredis;

import io.github.embeddedredis.extension.Extensions;
import io.github.embeddedredis.internal.acl.Declarations;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.command.Renames;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.ConfigError;
import io.github.embeddedredis.internal.config.ConfigReader;
import io.github.embeddedredis.internal.config.Directive;
import io.github.embeddedredis.internal.server.Preload;
import io.github.embeddedredis.internal.util.SafeFiles;
import io.github.embeddedredis.internal.util.Text;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * A Redis-compatible server inside this JVM. Any number of them can run side by side, and any thread may use one.
 *
 * <pre>{@code
 * try (EmbeddedRedis redis = EmbeddedRedis.start()) {   // loopback, a free port, nothing on disk
 *     URI address = redis.uri();                        // for Lettuce, Jedis or redis-cli
 *     redis.call("SET", "k", "v", "EX", 3600);
 *     redis.clock().advance(Duration.ofHours(2));
 *     assert redis.call("GET", "k").isNull();
 * }
 * }</pre>
 *
 * <p>It is an interface so that it can be mocked and proxied. Do not implement it: later releases add methods.
 */
public interface EmbeddedRedis extends AutoCloseable {
    /**
     * Starts a server on a free port of the loopback interface.
     *
     * @throws ListenException if it cannot listen
     */
    static EmbeddedRedisServer start() {
        return builder().start();
    }

    /** Returns a builder with the same defaults as {@link #start()}. */
    static Builder builder() {
        Preload.begin();
        return new Builder();
    }

    /**
     * Returns an address on which clients on this machine reach the server. It stays known after a stop.
     *
     * @throws IllegalStateException if the server was never started
     */
    String host();

    /**
     * Returns the plain TCP port, or the {@linkplain #tlsPort() TLS port} if there is no other. It stays known after a stop.
     *
     * @throws IllegalStateException if the server was never started
     */
    int port();

    /**
     * Returns the address as {@code redis://host:port}, or {@link #tlsUri()} if there is no plain port. It never holds
     * the password, so it is safe to log.
     *
     * @throws IllegalStateException if the server was never started
     */
    URI uri();

    /**
     * Whether the server has a port for TLS.
     *
     * @throws IllegalStateException if the server was never started
     */
    boolean hasTls();

    /**
     * Returns the port for TLS. It stays known after a stop.
     *
     * @throws IllegalStateException if the server has none, or was never started
     */
    int tlsPort();

    /**
     * Returns the address for TLS as {@code rediss://host:port}, without the password.
     *
     * @throws IllegalStateException if the server has none, or was never started
     */
    URI tlsUri();

    /** Returns the password that clients must give now, which is {@code requirepass}. */
    Optional<String> password();

    /**
     * Runs a command without a socket, and waits for its reply. It needs no password. Each calling thread is like a
     * connection of its own, so a {@code SELECT} or {@code MULTI} holds for that thread only. A blocking command blocks
     * that thread until it is answered or interrupted. Subscribing needs a socket, and is refused.
     *
     * @param command the command's name; a subcommand is the first argument
     * @param args each a {@code byte[]}, a {@code CharSequence} or {@code Character} (sent as UTF-8), a {@code Number}
     *     or an enum constant
     * @return the reply, in the shape that it has in RESP2
     * @throws ErrorReplyException if the reply is an error
     * @throws IllegalArgumentException if an argument is null or of another type
     * @throws IllegalStateException if the server is not running, stops meanwhile, or the thread is interrupted
     */
    Reply call(String command, Object... args);

    /** Returns the clock that the server's commands see, which a test can move. */
    ServerClock clock();

    /**
     * Asks the event loop for its figures, which also proves that it is alive.
     *
     * @param timeout how long to wait for the loop
     * @throws TimeoutException if the loop is held up for that long
     * @throws IllegalStateException if the server is not running, or the thread is interrupted
     */
    ServerStatus status(Duration timeout) throws TimeoutException;

    /** Returns the means to make the server fail. */
    Faults faults();

    /** Starts to record the commands that clients send. Any number of recordings may be open. */
    Recording record();

    /** Returns the means to add commands, timers and key listeners in Java. */
    Extensions extensions();

    /**
     * Empties every database, removes the faults, puts the clock back on real time, and forgets what {@link #call} has
     * selected or queued. Connections, subscriptions, scripts, functions, extensions, recordings and configuration stay.
     *
     * @throws IllegalStateException if the server is closed
     */
    void reset();

    /**
     * Resets the server and restores a snapshot, in one step. No client sees the databases empty.
     *
     * @throws IllegalArgumentException if the snapshot is another server's
     */
    void reset(Snapshot snapshot);

    /**
     * Copies the data of every database. It takes time and memory in proportion to them.
     *
     * @throws IllegalStateException if the server is closed
     */
    Snapshot snapshot();

    /**
     * Replaces the data of every database with a snapshot's, in one step and without notifications. The clock stays, and
     * so do the moments at which keys expire: a key whose time has passed does not come back.
     *
     * @throws IllegalArgumentException if the snapshot is another server's
     */
    void restore(Snapshot snapshot);

    /**
     * Runs a fixture: a file of commands, one a line as {@code redis-cli} takes them. Blank lines and lines that start
     * with {@code #} are skipped. It may be UTF-8, UTF-16 or UTF-32, with any line ending. It starts in database zero,
     * adds to the data that are there, and runs as one step, in which blocking commands do not wait.
     *
     * <p>An RDB file, which is known by its first bytes, is a fixture too. Its keys and functions take the place of those
     * with their names, and the others stay. Keys whose time is over by the server's clock are left out.
     *
     * @throws FixtureException if it cannot be read or a command fails; the data are then as they were
     * @throws IllegalStateException if the server is not running
     */
    void load(Path fixture);

    /**
     * Runs a fixture that is no file, such as a resource in a jar, as {@link #load(Path)} does.
     *
     * @param name what errors call it
     * @param content its bytes
     */
    void load(String name, byte[] content);

    /** Restarts the server with its data, as {@code restart(true)} does. */
    void restart();

    /**
     * Closes every connection, and starts again on the same port. As in Redis, the cache of {@code EVAL} scripts is lost.
     * Configuration, the clock, faults and extensions stay.
     *
     * @param keepData whether the keys and functions stay too
     * @throws ListenException if it cannot listen
     * @throws IllegalStateException if the server is closed
     */
    void restart(boolean keepData);

    /** Whether the server has been started and not stopped since, be it by {@link #stop()} or by {@code SHUTDOWN}. */
    boolean isRunning();

    /**
     * Closes every connection and the port, and waits for the server's thread to end. The data and configuration stay
     * for {@link EmbeddedRedisServer#start()}. Nothing happens if the server is not running.
     *
     * @throws PersistenceException after it has stopped, if it has save points and could not save
     */
    void stop();

    /**
     * Stops the server as {@link #stop()} does, for good, and drops the data in memory. No thread, descriptor or port is
     * left.
     *
     * @throws PersistenceException after it has closed, if it has save points and could not save
     */
    @Override
    void close();

    /**
     * Collects a server's settings. A later call wins over an earlier one, and a bad value throws
     * {@link InvalidConfigException} at once. {@link #start()}, {@link #replicated}, {@link #sentinel(int)} and
     * {@link #cluster(int)} each return something that is running, and that the caller must close. One builder can
     * build many servers, but is not for concurrent use.
     *
     * <pre>{@code
     * EmbeddedRedis redis = EmbeddedRedis.builder()
     *         .port(6379).maxclients(100).hz(50).password("s3cret")
     *         .config("timeout", "30")
     *         .start();
     * }</pre>
     */
    final class Builder {
        private Config config = new Config();
        private Clock clock = Clock.systemUTC();
        private OptionalLong seed = OptionalLong.empty();

        private @Nullable SSLContext tlsContext;
        private boolean freePort;
        private boolean freeTlsPort;

        private Builder() {
            port(0);
        }

        /** Sets the plain TCP port. The default, 0, picks a free one. */
        public Builder port(int port) {
            config("port", Integer.toString(port));
            freePort = true;
            return this;
        }

        /**
         * Turns TLS on, on a free port unless one is set. The context takes the place of the PEM files and session
         * parameters, and the other {@code tls-*} parameters apply. As in Redis, clients must show a certificate unless
         * {@code tls-auth-clients} says otherwise.
         *
         * <pre>{@code
         * EmbeddedRedis redis = EmbeddedRedis.builder().tls(context).config("tls-auth-clients", "no").start();
         * URI address = redis.tlsUri();
         * }</pre>
         *
         * @param context an initialised context with the server's key
         */
        public Builder tls(SSLContext context) {
            tlsContext = Objects.requireNonNull(context, "context");
            freeTlsPort = true;
            return this;
        }

        /**
         * Turns TLS on, on this port; 0 picks a free one. It needs {@link #tls}, or {@code tls-cert-file} and
         * {@code tls-key-file}.
         */
        public Builder tlsPort(int port) {
            config("tls-port", Integer.toString(port));
            freeTlsPort = true;
            return this;
        }

        /** Turns TLS on, on a free port unless one is set, and the plain port off, as {@code port 0} does in Redis. */
        public Builder tlsOnly() {
            freeTlsPort = true;
            return config("port", "0");
        }

        /**
         * Sets the addresses to listen on. One with a leading dash is skipped if the machine lacks it, and {@code *}
         * means all. The default is {@code 127.0.0.1} and {@code -::1}.
         */
        public Builder bind(String... addresses) {
            for (String address : addresses) {
                Objects.requireNonNull(address, "address");
            }
            return config("bind", String.join(" ", addresses));
        }

        /** Sets how many clients may be connected at once. The default is 10,000, or what the descriptor limit allows. */
        public Builder maxclients(int maxclients) {
            return config("maxclients", Integer.toString(maxclients));
        }

        /** Sets how many times a second the background work runs. The default is 10, and it is clamped to 1 to 500. */
        public Builder hz(int hz) {
            return config("hz", Integer.toString(hz));
        }

        /**
         * Pins the server to the Redis that production runs, so that a test cannot pass with a command or option that came
         * later. By default every command is available, and the server reports 7.4.
         *
         * <pre>{@code
         * EmbeddedRedis redis = EmbeddedRedis.builder().redisVersion("6.2").start();
         * redis.call("EXPIRE", "k", 10, "NX");   // throws: NX came with 7.0
         * }</pre>
         *
         * @param version {@code "6.2"}, {@code "7.0"}, {@code "7.2"} or {@code "7.4"}, or {@code ""} for no pin
         */
        public Builder redisVersion(String version) {
            return config("redis-version", Objects.requireNonNull(version, "version"));
        }

        /** Sets the password that clients must give. The default, an empty one, lets everybody in. */
        public Builder password(String password) {
            return config("requirepass", Objects.requireNonNull(password, "password"));
        }

        /**
         * Keeps the data in a directory, which is created if need be. The server loads what is there at its first start, and
         * saves at Redis's default save points and when it stops, unless {@code save} says otherwise.
         */
        public Builder dir(Path directory) {
            try {
                if (!Files.isDirectory(directory)) {
                    Files.createDirectories(directory);
                }
            } catch (IOException failure) {
                throw new InvalidConfigException(new ConfigError(
                        "dir", "cannot create the directory '" + directory + "': " + SafeFiles.reason(failure)));
            }
            return config("dir", directory.toAbsolutePath().toString());
        }

        /**
         * Sets any {@code redis.conf} parameter. The value is taken as {@code CONFIG SET} takes it, without quotes.
         *
         * <p>{@code user} and {@code rename-command} may be given many times, with the rest of their line in the file as
         * the value: {@code config("user", "app on >s3cret ~app:* +@all")}. The commands that a user's rules name are
         * looked up only at the start, since extensions may add some until then.
         */
        public Builder config(String name, String value) {
            Objects.requireNonNull(name, "name");
            Objects.requireNonNull(value, "value");
            try {
                if (Directive.isOne(name)) {
                    Config changed = config.copy();
                    new ConfigReader(changed).add(name, value);
                    adopt(changed);
                } else {
                    config.set(name, Text.toWire(value));
                }
            } catch (ConfigError error) {
                throw new InvalidConfigException(error);
            }
            takeAsInRedis(Set.of(name.toLowerCase(Locale.ROOT)));
            return this;
        }

        /** A production file's {@code port 0} beside its {@code tls-port} must not open a plain port. */
        private void takeAsInRedis(Set<String> parameters) {
            freePort &= !parameters.contains("port");
            freeTlsPort &= !parameters.contains("tls-port");
        }

        /** Reads a {@code redis.conf} file now. If a line is bad, the error names it and nothing of the file is applied. */
        public Builder configFile(Path file) {
            Config changed = config.copy();
            ConfigReader reader = new ConfigReader(changed);
            try {
                reader.file(file);
                adopt(changed);
            } catch (ConfigError error) {
                throw new InvalidConfigException(error);
            }
            takeAsInRedis(reader.named());
            return this;
        }

        private void adopt(Config changed) {
            Declarations.check(changed);
            Renames.apply(changed, CommandTable.extensible());
            config = changed;
        }

        /**
         * Sets the clock that the server's own {@linkplain EmbeddedRedis#clock() clock} runs with. The default is the
         * system's.
         */
        public Builder clock(Clock clock) {
            this.clock = Objects.requireNonNull(clock, "clock");
            return this;
        }

        /**
         * Seeds the server's randomness, so that the same commands give the same random replies and order of keys, also
         * after each {@link EmbeddedRedis#reset()}. This turns {@code activerehashing} off, which would make them
         * depend on timing.
         */
        public Builder randomSeed(long seed) {
            this.seed = OptionalLong.of(seed);
            return config("activerehashing", "no");
        }

        /** Returns a server that is not started yet. */
        public EmbeddedRedisServer build() {
            return blueprint().server();
        }

        /**
         * Starts a master with replicas, and returns when they are in sync. All nodes get these settings. A fixed port
         * is the first master's, and the others get free ones.
         *
         * @throws IllegalArgumentException if the number is negative or over 255
         * @throws ListenException if a node cannot listen
         * @throws EmbeddedRedisException if the settings keep a replica from following its master
         */
        public EmbeddedRedisReplicated replicated(int replicas) {
            return EmbeddedRedisReplicated.start(blueprint(), replicas);
        }

        /** Starts a master with replicas, and three Sentinels that know it as {@code mymaster}. */
        public EmbeddedRedisSentinel sentinel(int replicas) {
            return sentinel(replicas, 3, "mymaster");
        }

        /**
         * Starts what {@link #replicated} does, and Sentinels, whose quorum is their majority. A fixed port is the
         * first Sentinel's.
         *
         * @throws IllegalArgumentException if there is no Sentinel, or the name has other characters than letters,
         *     digits and {@code .-_}
         */
        public EmbeddedRedisSentinel sentinel(int replicas, int sentinels, String masterName) {
            return EmbeddedRedisSentinel.start(blueprint(), replicas, sentinels, masterName);
        }

        /**
         * Starts a cluster without replicas, as {@link #cluster(int, int)} does. One master is enough to catch
         * {@code CROSSSLOT}.
         */
        public EmbeddedRedisCluster cluster(int masters) {
            return cluster(masters, 0);
        }

        /**
         * Starts a cluster whose masters share the slots evenly, and returns when the replicas follow them. Every node gets
         * these settings, but only the first a fixed port.
         *
         * @throws IllegalArgumentException if there would be no master, or more than 256 nodes
         * @throws ListenException if a node cannot listen
         */
        public EmbeddedRedisCluster cluster(int masters, int replicasEach) {
            return EmbeddedRedisCluster.start(blueprint(), masters, replicasEach);
        }

        private Blueprint blueprint() {
            return new Blueprint(config, clock, seed, tlsContext, freePort, freeTlsPort);
        }

        /**
         * Builds a server, and starts it as {@link EmbeddedRedisServer#start()} does.
         *
         * @throws ListenException if it cannot listen
         * @throws PersistenceException if its files are damaged, or in use by another server
         * @throws InvalidConfigException if its parameters leave it nowhere to listen, or a file for TLS cannot be used
         */
        public EmbeddedRedisServer start() {
            return build().start();
        }
    }
}
