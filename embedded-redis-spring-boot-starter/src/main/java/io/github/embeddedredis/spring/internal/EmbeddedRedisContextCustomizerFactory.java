package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.test.context.ContextConfigurationAttributes;
import org.springframework.test.context.ContextCustomizer;
import org.springframework.test.context.ContextCustomizerFactory;
import org.springframework.test.context.MergedContextConfiguration;
import org.springframework.test.context.TestContextAnnotationUtils;

/** Brings a test class's {@code @EnableEmbeddedRedis} to its context, and the server's settings to the cache key. */
final class EmbeddedRedisContextCustomizerFactory implements ContextCustomizerFactory {

    @Override
    public @Nullable ContextCustomizer createContextCustomizer(
            Class<?> testClass, List<ContextConfigurationAttributes> configAttributes) {
        List<MergedAnnotation<EnableEmbeddedRedis>> annotations = annotationsOf(testClass);
        return annotations.isEmpty() ? null : new EmbeddedRedisContextCustomizer(AnnotationSettings.of(annotations));
    }

    /** The annotations that apply to a test class, nearest first. */
    static List<MergedAnnotation<EnableEmbeddedRedis>> annotationsOf(Class<?> testClass) {
        return MergedAnnotations.search(MergedAnnotations.SearchStrategy.TYPE_HIERARCHY)
                .withEnclosingClasses(TestContextAnnotationUtils::searchEnclosingClass)
                .from(testClass)
                .stream(EnableEmbeddedRedis.class)
                .toList();
    }

    private record EmbeddedRedisContextCustomizer(AnnotationSettings settings) implements ContextCustomizer {

        @Override
        public void customizeContext(ConfigurableApplicationContext context, MergedContextConfiguration config) {
            settings.addTo(context.getEnvironment());
            BeanDefinitionRegistry registry = (BeanDefinitionRegistry) context.getBeanFactory();
            // Whatever this class asks for: a later one on the same context may want a reset.
            StartedState.register(registry, EnableEmbeddedRedis.Reset.NEVER);
            // The registrar runs during the refresh, when every source of embedded-redis.enabled is in place.
            registry.registerBeanDefinition(Activation.class.getName(), new RootBeanDefinition(Activation.class));
        }
    }

    @Import(EmbeddedRedisRegistrar.class)
    static final class Activation {}
}
