package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.EmbeddedRedisCluster;
import io.github.embeddedredis.EmbeddedRedisSentinel;
import io.github.embeddedredis.EmbeddedRedisTopology;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.AbstractBindHandler;
import org.springframework.boot.context.properties.bind.BindContext;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.core.env.ConfigurableEnvironment;

/**
 * Hides from {@code @ConfigurationProperties} beans whatever would lead a client past the host and port. A property
 * source cannot do that: it can replace a value, but not make it absent.
 */
final class ClientPropertyMask extends AbstractBindHandler {

    private static final List<String> MASKED = List.of(
            ClientProperties.URL,
            ClientProperties.SSL,
            ClientProperties.SENTINEL,
            ClientProperties.SENTINEL_USERNAME,
            ClientProperties.CLUSTER,
            ClientProperties.MASTER_REPLICA,
            ClientProperties.READ_FROM,
            ClientProperties.REDISSON_CONFIG,
            ClientProperties.REDISSON_FILE);

    private final Supplier<EmbeddedRedis> server;
    private final ConfigurableEnvironment environment;

    ClientPropertyMask(BindHandler parent, Supplier<EmbeddedRedis> server, ConfigurableEnvironment environment) {
        super(parent);
        this.server = server;
        this.environment = environment;
    }

    @Override
    public <T> @Nullable Bindable<T> onStart(ConfigurationPropertyName name, Bindable<T> target, BindContext context) {
        String text = name.toString();
        boolean masked = MASKED.stream().anyMatch(mask -> isWithin(text, mask) && !fitsTopology(mask));
        return masked ? null : super.onStart(name, target, context);
    }

    private static boolean isWithin(String name, String group) {
        return name.startsWith(group)
                && (name.length() == group.length() || ".[".indexOf(name.charAt(group.length())) >= 0);
    }

    /** The group for the running topology stays, with the embedded nodes in place of the application's. */
    private boolean fitsTopology(String group) {
        return switch (group) {
            case ClientProperties.SENTINEL -> server.get() instanceof EmbeddedRedisSentinel;
            case ClientProperties.CLUSTER -> server.get() instanceof EmbeddedRedisCluster;
            case ClientProperties.READ_FROM -> server.get() instanceof EmbeddedRedisTopology;
            default -> false;
        };
    }

    /** Passwords come from the server itself: an empty one must be absent, and a "${" in one is not a placeholder. */
    @Override
    public @Nullable Object onSuccess(
            ConfigurationPropertyName name, Bindable<?> target, BindContext context, Object result) {
        return switch (name.toString()) {
            case ClientProperties.USERNAME ->
                Login.of(environment, server.get()).username();
            case ClientProperties.PASSWORD ->
                Login.of(environment, server.get()).password();
            case ClientProperties.SENTINEL_PASSWORD -> Login.forSentinels(server.get());
            default -> super.onSuccess(name, target, context, result);
        };
    }
}
