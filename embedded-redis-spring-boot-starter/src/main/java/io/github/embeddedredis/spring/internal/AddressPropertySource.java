package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.EmbeddedRedisCluster;
import io.github.embeddedredis.EmbeddedRedisSentinel;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.BeanCurrentlyInCreationException;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;

/**
 * Publishes the server's address, and replaces what the application says about another Redis, for code that reads
 * properties itself. Reading a value starts the server if need be.
 */
final class AddressPropertySource extends EnumerablePropertySource<Object> {

    static final String NAME = "embeddedRedisAddress";

    private static final Log LOG = LogFactory.getLog(AddressPropertySource.class);
    private static final Pattern URL_DATABASE = Pattern.compile("rediss?://[^/]*/(\\d+)(?:[?#].*)?");

    private final ConfigurableEnvironment environment;
    private final Supplier<EmbeddedRedis> server;
    private final Map<String, Function<EmbeddedRedis, Object>> values = new ConcurrentHashMap<>();
    private volatile Login login = Login.DEFAULT_USER;

    AddressPropertySource(ConfigurableEnvironment environment, Supplier<EmbeddedRedis> server) {
        super(NAME);
        this.environment = environment;
        this.server = server;
        values.put("local.redis.host", EmbeddedRedis::host);
        values.put("local.redis.port", EmbeddedRedis::port);
        values.put(ClientProperties.HOST, EmbeddedRedis::host);
        values.put(ClientProperties.PORT, EmbeddedRedis::port);

        Binder written = Binder.get(ServerSettings.asWritten(environment));
        Matcher url = URL_DATABASE.matcher(
                written.bind(ClientProperties.URL, String.class).orElse(""));
        String database = url.matches() ? url.group(1) : "";
        if (!database.isEmpty()) {
            values.put(ClientProperties.DATABASE, redis -> database);
        }
        replaceIfSet(written, ClientProperties.URL, redis -> url(redis, database));
        replaceIfSet(written, ClientProperties.USERNAME, this::username);
        replaceIfSet(written, ClientProperties.PASSWORD, this::password);
        replaceIfSet(
                written,
                ClientProperties.SSL + ".enabled",
                redis -> redis.uri().getScheme().equals("rediss"));
        publishNodes(TopologySettings.beanType(TopologySettings.kindOf(environment)));
    }

    private void publishNodes(Class<?> type) {
        if (EmbeddedRedisCluster.class.isAssignableFrom(type)) {
            values.put(ClientProperties.CLUSTER_NODES, redis -> String.join(",", Nodes.addresses(Nodes.of(redis))));
        } else if (EmbeddedRedisSentinel.class.isAssignableFrom(type)) {
            values.put(
                    ClientProperties.SENTINEL_NODES,
                    redis -> String.join(",", Nodes.addresses(Nodes.sentinels(redis))));
            values.put(
                    ClientProperties.SENTINEL_MASTER,
                    redis -> redis instanceof EmbeddedRedisSentinel sentinel ? sentinel.masterName() : "");
            values.put(
                    ClientProperties.SENTINEL_PASSWORD,
                    redis -> Objects.requireNonNullElse(Login.forSentinels(redis), ""));
        }
    }

    private void replaceIfSet(Binder written, String name, Function<EmbeddedRedis, Object> value) {
        if (ClientProperties.isSet(written, name)) {
            values.put(name, value);
        }
    }

    /** Only a started server knows its password and its users, since a customizer may set them. */
    void publishLogin(EmbeddedRedis started) {
        // A child context's own settings need not name its parent's topology.
        publishNodes(started.getClass());
        login = Login.of(environment, started);
        if (login.password() != null) {
            values.put(ClientProperties.PASSWORD, this::password);
        }
        if (login.username() != null) {
            values.put(ClientProperties.USERNAME, this::username);
        }
    }

    @Override
    public String[] getPropertyNames() {
        return values.keySet().toArray(String[]::new);
    }

    @Override
    public @Nullable Object getProperty(String name) {
        Function<EmbeddedRedis, Object> value = values.get(name);
        if (value == null) {
            return null;
        }
        try {
            return value.apply(server.get());
        } catch (BeansException e) {
            // Boot swallows a property source's exception and asks the next one, which names the real Redis.
            // So answer with text that is neither an address nor a number.
            LOG.error(name + " was read, but Embedded Redis has not started: " + reason(e));
            return "<embedded-redis-has-not-started>";
        }
    }

    private static String reason(BeansException failure) {
        return failure.contains(BeanCurrentlyInCreationException.class)
                ? "an EmbeddedRedisCustomizer depends on a bean that reads its address. Make its @Bean method static"
                : String.valueOf(failure.getMostSpecificCause().getMessage());
    }

    private String username(EmbeddedRedis redis) {
        return Objects.requireNonNullElse(login.username(), password(redis).isEmpty() ? "" : "default");
    }

    private String password(EmbeddedRedis redis) {
        return Objects.requireNonNullElse(login.current(redis).password(), "");
    }

    private static String encode(String text) {
        return URLEncoder.encode(text, StandardCharsets.UTF_8).replace("+", "%20");
    }

    private String url(EmbeddedRedis redis, String database) {
        String user = Objects.requireNonNullElse(login.username(), "");
        String credentials = password(redis).isEmpty() ? "" : encode(user) + ":" + encode(password(redis)) + "@";
        return redis.uri().getScheme() + "://" + credentials + redis.uri().getRawAuthority()
                + (database.isEmpty() ? "" : "/" + database);
    }
}
