package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.InvalidConfigException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.core.env.AbstractEnvironment;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.PropertySource;

/**
 * Applies the properties and the annotation to the server's builder. It uses {@link Binder} directly because the server
 * may be needed before Spring can bind a properties bean.
 */
final class ServerSettings {

    private ServerSettings() {}

    static void apply(ConfigurableEnvironment environment, EmbeddedRedis.Builder builder) {
        ConfigurableEnvironment settings = asWritten(environment);
        for (ConfigEntry entry : ConfigEntry.readAll(settings)) {
            set(entry.property(), entry, value -> value.applyTo(builder));
        }
        EmbeddedRedisProperties properties =
                Binder.get(settings).bindOrCreate(EmbeddedRedisProperties.PREFIX, EmbeddedRedisProperties.class);
        set("embedded-redis.port", properties.port(), builder::port);
        set("embedded-redis.maxclients", properties.maxclients(), builder::maxclients);
        set("embedded-redis.hz", properties.hz(), builder::hz);
        set("embedded-redis.password", properties.password(), builder::password);
        set(EmbeddedRedisProperties.REDIS_VERSION, properties.redisVersion(), builder::redisVersion);
        String dir = properties.dir();
        if (dir != null && !dir.isBlank()) {
            set("embedded-redis.dir", Path.of(dir), builder::dir);
        }
        List<String> bind = properties.bind();
        if (bind != null && !bind.isEmpty()) {
            set("embedded-redis.bind", bind.toArray(String[]::new), builder::bind);
        }
    }

    static FixtureFiles fixtures(ConfigurableEnvironment environment) {
        List<String> locations = Binder.get(asWritten(environment))
                .bindOrCreate(EmbeddedRedisProperties.PREFIX, EmbeddedRedisProperties.class)
                .fixtures();
        return new FixtureFiles(
                EmbeddedRedisProperties.FIXTURES,
                locations == null
                        ? List.of()
                        : locations.stream()
                                .filter(location -> !location.isBlank())
                                .map(location -> FixtureFiles.resolve(location, ""))
                                .toList());
    }

    /**
     * The environment with the annotation in front and without our redirection, so that a setting such as {@code
     * ${spring.data.redis.password}} means what the application wrote.
     */
    static ConfigurableEnvironment asWritten(ConfigurableEnvironment environment) {
        MutablePropertySources sources = new MutablePropertySources(environment.getPropertySources());
        sources.remove(AddressPropertySource.NAME);
        PropertySource<?> annotation = sources.get(AnnotationSettings.SOURCE_NAME);
        if (annotation != null) {
            sources.addFirst(annotation);
        }
        ConfigurableEnvironment copy = new AbstractEnvironment(sources) {};
        ConfigurationPropertySources.attach(copy);
        return copy;
    }

    private static <T> void set(String property, @Nullable T value, Consumer<T> setter) {
        if (value == null) {
            return;
        }
        try {
            setter.accept(value);
        } catch (InvalidConfigException e) {
            throw new InvalidSettingException(property, e);
        }
    }
}
