package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.InvalidConfigException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName.Form;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.InvalidConfigurationPropertyValueException;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.core.env.ConfigurableEnvironment;

/**
 * One {@code embedded-redis.config.*} entry. Binding these as a map is not enough: a map's keys are not relaxed, so an
 * environment variable would neither find {@code maxmemory-policy} nor override it, and YAML reads {@code yes} as true.
 */
record ConfigEntry(String name, List<String> values) {

    // The second is how EMBEDDED_REDIS_CONFIG_* arrives.
    private static final List<ConfigurationPropertyName> PREFIXES = List.of(
            ConfigurationPropertyName.of("embedded-redis.config"),
            ConfigurationPropertyName.of("embedded.redis.config"));

    private static final Set<String> FREE_TEXT =
            Set.of("requirepass", "masterauth", "masteruser", "tlskeyfilepass", "tlsclientkeyfilepass");
    private static final Set<String> REPEATABLE = Set.of("user", "renamecommand");

    /** Every entry, each from the first source that has it in any spelling. */
    static List<ConfigEntry> readAll(ConfigurableEnvironment environment) {
        Binder binder = Binder.get(environment);
        Map<String, ConfigEntry> entries = new LinkedHashMap<>();
        for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
            if (source instanceof IterableConfigurationPropertySource properties) {
                read(properties, binder).forEach(entries::putIfAbsent);
            }
        }
        return List.copyOf(entries.values());
    }

    private static Map<String, ConfigEntry> read(IterableConfigurationPropertySource source, Binder binder) {
        Map<String, ConfigEntry> entries = new LinkedHashMap<>();
        for (ConfigurationPropertyName property : source) {
            for (ConfigurationPropertyName prefix : PREFIXES) {
                if (prefix.isAncestorOf(property)) {
                    String name = IntStream.range(prefix.getNumberOfElements(), property.getNumberOfElements())
                            .filter(i -> !property.isNumericIndex(i))
                            .mapToObj(i -> property.getElement(i, Form.ORIGINAL))
                            .collect(Collectors.joining("-"));
                    String value =
                            binder.bind(property, Bindable.of(String.class)).orElse("");
                    refuseOctalNumber(name, source.getConfigurationProperty(property));
                    entries.merge(
                            letters(name),
                            new ConfigEntry(name, List.of(value)),
                            (first, next) -> property.isLastElementIndexed()
                                    ? new ConfigEntry(
                                            name,
                                            Stream.concat(first.values.stream(), next.values.stream())
                                                    .toList())
                                    : first);
                }
            }
        }
        return entries;
    }

    /** YAML turns 0660 into 432, which would be read as octal again and open the socket to everybody. */
    private static void refuseOctalNumber(String name, @Nullable ConfigurationProperty property) {
        if (letters(name).equals("unixsocketperm") && property != null && property.getValue() instanceof Number) {
            throw new InvalidConfigurationPropertyValueException(
                    property.getName().toString(),
                    property.getValue(),
                    "YAML may have read it as octal. Put it in quotes, as in \"660\".");
        }
    }

    String property() {
        return EmbeddedRedisProperties.PREFIX + ".config." + name;
    }

    /** Whether redis.conf takes many lines of this name. */
    static boolean isRepeatable(String name) {
        return REPEATABLE.contains(letters(name));
    }

    /** The items of a list are a line each where there may be many, and otherwise the arguments of one line. */
    void applyTo(EmbeddedRedis.Builder builder) {
        for (String line : isRepeatable(name) ? values : List.of(String.join(" ", values))) {
            // An empty list is bound as an empty text.
            if (!line.isEmpty() || !isRepeatable(name)) {
                apply(builder, redisValue(line));
            }
        }
    }

    private void apply(EmbeddedRedis.Builder builder, String value) {
        try {
            builder.config(letters(name).equals("renamecommand") ? "rename-command" : name, value);
        } catch (InvalidConfigException refused) {
            // An environment variable has lost the name's dashes.
            Optional<String> dashed =
                    refused.nearestName().filter(known -> letters(known).equals(letters(name)));
            builder.config(dashed.orElseThrow(() -> refused), value);
        }
    }

    private String redisValue(String value) {
        if (FREE_TEXT.contains(letters(name))) {
            return value;
        }
        return switch (value.toLowerCase(Locale.ROOT)) {
            case "true" -> "yes";
            case "false" -> "no";
            default -> value;
        };
    }

    private static String letters(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[-_.]", "");
    }

    @Override
    public String toString() {
        return property();
    }
}
