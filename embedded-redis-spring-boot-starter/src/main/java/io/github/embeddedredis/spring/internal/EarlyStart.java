package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.spring.EmbeddedRedisCustomizer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactoryInitializer;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.InstantiationAwareBeanPostProcessor;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.MutablePropertySources;

/**
 * Publishes the server's address, and has the server started before any ordinary bean is created.
 *
 * <p>Starting it while bean definitions are processed would leave customizers without injection or bound properties.
 * So it starts at the first of three moments: just before the first bean that follows the post-processors (in a web
 * application, the web server and its filters), before the remaining singletons, or when something reads the address.
 */
final class EarlyStart
        implements BeanDefinitionRegistryPostProcessor,
                InstantiationAwareBeanPostProcessor,
                BeanFactoryInitializer<ListableBeanFactory> {

    private final ConfigurableListableBeanFactory beans;
    private final MutablePropertySources sources;
    private final AddressPropertySource address;
    private volatile @Nullable EmbeddedRedis server;

    EarlyStart(ConfigurableApplicationContext context) {
        this.beans = context.getBeanFactory();
        this.sources = context.getEnvironment().getPropertySources();
        this.address = new AddressPropertySource(context.getEnvironment(), this::server);
    }

    @Override
    public void postProcessBeanDefinitionRegistry(BeanDefinitionRegistry registry) {
        // A registry post-processor only for its turn: ahead of the one that resolves placeholders in definitions.
    }

    @Override
    public void postProcessBeanFactory(ConfigurableListableBeanFactory beanFactory) {
        sources.addFirst(address);
    }

    @Override
    public @Nullable Object postProcessBeforeInstantiation(Class<?> beanClass, String beanName) {
        // A DynamicPropertyRegistrar, for one, puts its source in front after our first turn.
        if (sources.precedenceOf(address) != 0) {
            sources.addFirst(address);
        }
        if (server == null && !mustWait(beanClass)) {
            server();
        }
        return null;
    }

    @Override
    public void initialize(ListableBeanFactory beanFactory) {
        server();
    }

    /** Whether starting now could close a cycle, by asking for a customizer that needs a half-made bean. */
    private boolean mustWait(Class<?> beanClass) {
        if (beans.isCurrentlyInCreation(EmbeddedRedisRegistrar.LIFECYCLE_BEAN)) {
            return true;
        }
        String[] customizers = beans.getBeanNamesForType(EmbeddedRedisCustomizer.class, true, false);
        // Spring's own early beans, such as the task executor, can reach Redis only by reading its address.
        if (customizers.length > 0 && beanClass.getName().startsWith("org.springframework.")) {
            return true;
        }
        return Stream.of(customizers)
                .filter(beans::containsBeanDefinition)
                .flatMap(name -> Stream.of(name, beans.getBeanDefinition(name).getFactoryBeanName()))
                .anyMatch(name -> name != null && beans.isCurrentlyInCreation(name));
    }

    private EmbeddedRedis server() {
        EmbeddedRedis started = server;
        if (started == null) {
            started = beans.getBean(EmbeddedRedisRegistrar.LIFECYCLE_BEAN, EmbeddedRedisLifecycle.class)
                    .server();
            address.publishLogin(started);
            server = started;
        }
        return started;
    }
}
