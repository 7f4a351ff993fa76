package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;

/**
 * The {@code embedded-redis.*} properties. The descriptions below become the IDE's metadata. An unset value is null
 * rather than a default, so that it does not overwrite the same parameter under {@code config}.
 *
 * @param enabled Whether to run an embedded Redis. When true, it takes over every auto-configured client. When false,
 *     it stays off even with the EnableEmbeddedRedis annotation. By default it runs unless the application names a
 *     Redis.
 * @param port TCP port to listen on, or 0 for a free one.
 * @param bind Addresses to listen on. By default 127.0.0.1, and ::1 where the machine has it.
 * @param maxclients Most clients that may be connected at once.
 * @param hz How many times a second the server does its background work, from 1 to 500.
 * @param password Password that clients must give. Auto-configured clients are told it.
 * @param redisVersion Version of Redis that production runs: 6.2, 7.0, 7.2 or 7.4. Commands and options that came later
 *     are refused. By default all are available.
 * @param topology Which nodes to start. Auto-configured clients are pointed at them.
 * @param masters Number of masters in a cluster.
 * @param replicas Number of replicas of each master, in any topology but standalone.
 * @param sentinels Number of Sentinels in the sentinel topology.
 * @param dir Directory in which the data are kept from one run to the next. It is created if need be. Without one,
 *     nothing is written to disk.
 * @param fixtures Resource locations or patterns of RDB files or files with Redis commands, which are loaded before
 *     other beans use the server. A location that begins with 'optional:' may be missing.
 * @param ssl TLS for the server and its clients.
 */
@ConfigurationProperties(EmbeddedRedisProperties.PREFIX)
record EmbeddedRedisProperties(
        @Nullable Boolean enabled,
        @Nullable Integer port,
        @Nullable List<String> bind,
        @Nullable Integer maxclients,
        @Nullable Integer hz,
        @Nullable String password,
        @Nullable String redisVersion,
        EnableEmbeddedRedis.@Nullable Topology topology,
        @Nullable Integer masters,
        @Nullable Integer replicas,
        @Nullable Integer sentinels,
        @Nullable String dir,
        @Nullable List<String> fixtures,
        @Nullable Ssl ssl) {

    /**
     * The {@code embedded-redis.ssl.*} properties.
     *
     * @param bundle SSL bundle with the server's key. It turns TLS on, on a port of its own, which auto-configured
     *     clients then use.
     * @param clientBundle SSL bundle for auto-configured clients. By default they trust the server's certificate alone,
     *     and show it as their own if asked.
     */
    record Ssl(@Nullable String bundle, @Nullable String clientBundle) {}

    static final String PREFIX = "embedded-redis";
    static final String FIXTURES = PREFIX + ".fixtures";
    static final String REDIS_VERSION = PREFIX + ".redis-version";

    /** The redis.conf parameters that have a property of their own, with that property. */
    static final Map<String, String> OWN_PROPERTIES = Map.of(
            "port",
            PREFIX + ".port",
            "bind",
            PREFIX + ".bind",
            "maxclients",
            PREFIX + ".maxclients",
            "hz",
            PREFIX + ".hz",
            "redis-version",
            REDIS_VERSION,
            "requirepass",
            PREFIX + ".password");

    static Optional<Boolean> enabled(Environment environment) {
        return Optional.ofNullable(
                Binder.get(environment).bind(PREFIX + ".enabled", Boolean.class).orElse(null));
    }

    /** The property that sets a redis.conf parameter. */
    static String propertyFor(String parameter) {
        return OWN_PROPERTIES.getOrDefault(parameter, PREFIX + ".config." + parameter);
    }

    @Override
    public String toString() {
        return "EmbeddedRedisProperties";
    }
}
