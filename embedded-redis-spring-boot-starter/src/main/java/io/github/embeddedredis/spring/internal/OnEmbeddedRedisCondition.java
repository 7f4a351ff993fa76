package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionMessage;
import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.ConfigurationCondition;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Decides whether the auto-configuration starts a server, and tells the conditions report why. */
public final class OnEmbeddedRedisCondition extends SpringBootCondition implements ConfigurationCondition {

    private static final List<String> ADDRESS_PROPERTIES = List.of(
            ClientProperties.HOST,
            ClientProperties.PORT,
            ClientProperties.URL,
            ClientProperties.SENTINEL,
            ClientProperties.CLUSTER,
            ClientProperties.MASTER_REPLICA,
            ClientProperties.REDISSON_CONFIG,
            ClientProperties.REDISSON_FILE);

    private static final List<String> ADDRESS_BEAN_TYPES = List.of(
            Boot3Configuration.CONNECTION_DETAILS,
            Boot4Configuration.CONNECTION_DETAILS,
            CompetingBeans.REDIS_CONFIGURATION,
            "org.redisson.config.Config",
            EmbeddedRedis.class.getName());

    @Override
    public ConfigurationPhase getConfigurationPhase() {
        return ConfigurationPhase.REGISTER_BEAN;
    }

    @Override
    public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata metadata) {
        ConditionMessage.Builder message = ConditionMessage.forCondition("Embedded Redis");
        Optional<Boolean> enabled = EmbeddedRedisProperties.enabled(context.getEnvironment());
        if (enabled.isPresent()) {
            return new ConditionOutcome(enabled.get(), message.because("embedded-redis.enabled is " + enabled.get()));
        }
        if (context.getRegistry().containsBeanDefinition(EmbeddedRedisRegistrar.CONFIGURATION_BEAN)) {
            return ConditionOutcome.match(message.because("@EnableEmbeddedRedis is present"));
        }
        if (Objects.requireNonNull(context.getBeanFactory()).containsBean(EmbeddedRedisRegistrar.LIFECYCLE_BEAN)) {
            return ConditionOutcome.match(message.because("a parent context runs the server"));
        }
        return namingProperty(Binder.get(context.getEnvironment()))
                .or(() -> namingBean(Objects.requireNonNull(context.getBeanFactory())))
                .map(name -> ConditionOutcome.noMatch(message.because("the application names a Redis with " + name)))
                .orElseGet(() -> ConditionOutcome.match(message.because("the application names no Redis")));
    }

    private static Optional<String> namingProperty(Binder binder) {
        return ADDRESS_PROPERTIES.stream()
                .filter(name -> ClientProperties.isSet(binder, name))
                .findFirst();
    }

    private static Optional<String> namingBean(ConfigurableListableBeanFactory beans) {
        return ADDRESS_BEAN_TYPES.stream()
                .flatMap(type -> CompetingBeans.namesOf(type, beans).stream())
                .filter(name -> !mirrorsProperties(beans.getType(name, false)))
                .map(name -> "the bean '" + name + "'")
                .findFirst();
    }

    /** Boot always has connection details: failing others, those that it makes from the properties. */
    private static boolean mirrorsProperties(@Nullable Class<?> type) {
        return type != null
                && type.getName().startsWith("org.springframework.boot.")
                && type.getSimpleName().startsWith("Properties");
    }
}
