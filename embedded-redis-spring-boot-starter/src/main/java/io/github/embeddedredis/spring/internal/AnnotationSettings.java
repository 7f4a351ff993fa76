package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;

/** The attributes that are set on {@code @EnableEmbeddedRedis}, as the properties they stand for. */
record AnnotationSettings(Map<String, String> properties) {

    static final String SOURCE_NAME = "@EnableEmbeddedRedis";

    /** The attributes that shape the server. Only they, {@code redisVersion} and {@code config} belong in the context cache key. */
    private static final List<String> SERVER_ATTRIBUTES =
            List.of("port", "bind", "maxclients", "hz", "password", "topology", "masters", "replicas", "sentinels");

    private static final Pattern CONFIG_ENTRY = Pattern.compile("\\s*([\\w-]+)(?:\\s*=\\s*|\\s+)(.*)", Pattern.DOTALL);

    /** Merges annotations, given nearest first: the first to set an attribute wins. */
    static AnnotationSettings of(List<MergedAnnotation<EnableEmbeddedRedis>> annotations) {
        Map<String, String> properties = new LinkedHashMap<>();
        annotations.forEach(annotation -> read(annotation).forEach(properties::putIfAbsent));
        return new AnnotationSettings(properties);
    }

    /** The fixtures of a configuration class, which seed the application as the property does. */
    static AnnotationSettings fixturesOf(
            MergedAnnotation<EnableEmbeddedRedis> annotation, String packageName, ConfigurableEnvironment environment) {
        List<String> locations = Stream.of(annotation.getStringArray("fixtures"))
                .map(location -> FixtureFiles.resolve(environment.resolveRequiredPlaceholders(location), packageName))
                .toList();
        return new AnnotationSettings(
                locations.isEmpty() ? Map.of() : Map.of(EmbeddedRedisProperties.FIXTURES, String.join(",", locations)));
    }

    private static Map<String, String> read(MergedAnnotation<EnableEmbeddedRedis> annotation) {
        Map<String, String> properties = new LinkedHashMap<>();
        String[] entries = annotation.getStringArray("config");
        for (int i = 0; i < entries.length; i++) {
            Matcher entry = CONFIG_ENTRY.matcher(entries[i]);
            if (!entry.matches()) {
                // By position, since the entry may hold a password.
                throw new IllegalArgumentException(
                        "Entry " + (i + 1) + " of @EnableEmbeddedRedis(config) must have the form name=value");
            }
            String name = entry.group(1).toLowerCase(Locale.ROOT);
            String index = ConfigEntry.isRepeatable(name) ? "[" + i + "]" : "";
            properties.put(EmbeddedRedisProperties.propertyFor(name) + index, entry.group(2));
        }
        if (annotation.hasNonDefaultValue("redisVersion")) {
            properties.put(EmbeddedRedisProperties.REDIS_VERSION, annotation.getString("redisVersion"));
        }
        for (String attribute : SERVER_ATTRIBUTES) {
            if (annotation.hasNonDefaultValue(attribute)) {
                Object value = annotation.getValue(attribute).orElseThrow();
                properties.put(
                        EmbeddedRedisProperties.PREFIX + "." + attribute,
                        value instanceof String[] values ? String.join(",", values) : value.toString());
            }
        }
        return properties;
    }

    /** Adds these settings below those of any annotation that was seen earlier. */
    void addTo(ConfigurableEnvironment environment) {
        if (properties.isEmpty()) {
            return;
        }
        Map<String, Object> merged = new LinkedHashMap<>(properties);
        MutablePropertySources sources = environment.getPropertySources();
        if (sources.get(SOURCE_NAME) instanceof MapPropertySource earlier) {
            merged.putAll(earlier.getSource());
        }
        sources.addFirst(new MapPropertySource(SOURCE_NAME, merged));
    }

    /** Names only: Spring prints the cache key when a context fails to load, and a value may be a password. */
    @Override
    public String toString() {
        return properties.keySet().toString();
    }
}
