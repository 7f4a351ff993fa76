package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.context.annotation.DeterminableImports;
import org.springframework.context.EnvironmentAware;
import org.springframework.context.annotation.ImportBeanDefinitionRegistrar;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.stereotype.Component;
import org.springframework.util.ClassUtils;

/**
 * Registers the starter's beans. The annotation, the test context and the auto-configuration all arrive here, often in
 * the same context, so only the first call registers anything.
 */
public final class EmbeddedRedisRegistrar
        implements ImportBeanDefinitionRegistrar, DeterminableImports, EnvironmentAware {

    static final String LIFECYCLE_BEAN = "embeddedRedisLifecycle";
    static final String CONFIGURATION_BEAN = EmbeddedRedisConfiguration.class.getName();
    private static final String SERVER_BEAN = "embeddedRedisServer";

    private @Nullable ConfigurableEnvironment environment;

    @Override
    public void setEnvironment(Environment environment) {
        this.environment = (ConfigurableEnvironment) environment;
    }

    @Override
    public void registerBeanDefinitions(AnnotationMetadata importer, BeanDefinitionRegistry registry) {
        ConfigurableEnvironment environment = Objects.requireNonNull(this.environment);
        if (!EmbeddedRedisProperties.enabled(environment).orElse(true)) {
            return;
        }
        List<MergedAnnotation<EnableEmbeddedRedis>> annotations =
                importer.getAnnotations().stream(EnableEmbeddedRedis.class).toList();
        AnnotationSettings.of(annotations).addTo(environment);
        // Boot imports a test class too, whose reset and fixtures must not stick to a context that others share.
        if (importer.isAnnotated(Component.class.getName())) {
            for (MergedAnnotation<EnableEmbeddedRedis> annotation : annotations) {
                AnnotationSettings.fixturesOf(
                                annotation, ClassUtils.getPackageName(importer.getClassName()), environment)
                        .addTo(environment);
                if (annotation.hasNonDefaultValue("reset")) {
                    StartedState.register(registry, annotation.getEnum("reset", EnableEmbeddedRedis.Reset.class));
                }
            }
        }
        if (registry.containsBeanDefinition(CONFIGURATION_BEAN)) {
            // This annotation may be the one that names the topology.
            if (registry.containsBeanDefinition(SERVER_BEAN)) {
                defineServer(registry, environment);
            }
            return;
        }
        registry.registerBeanDefinition(CONFIGURATION_BEAN, new RootBeanDefinition(EmbeddedRedisConfiguration.class));
        // A child context shares its parent's server, and only redirects its own clients.
        if (!(registry instanceof BeanFactory beans && beans.containsBean(LIFECYCLE_BEAN))) {
            registerLifecycle(registry);
            defineServer(registry, environment);
        }
    }

    private static void registerLifecycle(BeanDefinitionRegistry registry) {
        RootBeanDefinition lifecycle = new RootBeanDefinition(EmbeddedRedisLifecycle.class);
        // It may be needed before the post-processor that would find its constructor.
        lifecycle.setAutowireMode(RootBeanDefinition.AUTOWIRE_CONSTRUCTOR);
        registry.registerBeanDefinition(LIFECYCLE_BEAN, lifecycle);
    }

    private static void defineServer(BeanDefinitionRegistry registry, ConfigurableEnvironment environment) {
        if (registry.containsBeanDefinition(SERVER_BEAN)) {
            registry.removeBeanDefinition(SERVER_BEAN);
        }
        RootBeanDefinition server = new RootBeanDefinition();
        server.setFactoryBeanName(LIFECYCLE_BEAN);
        server.setFactoryMethodName("server");
        server.setTargetType(TopologySettings.beanType(TopologySettings.kindOf(environment)));
        server.setPrimary(true);
        // Spring would otherwise close() it ahead of beans that still need it.
        server.setDestroyMethodName("");
        registry.registerBeanDefinition(SERVER_BEAN, server);
    }

    /** A constant, which keeps Boot from putting every annotation of a test class into the context cache key. */
    @Override
    public Set<Object> determineImports(AnnotationMetadata importer) {
        return Set.of(CONFIGURATION_BEAN);
    }
}
