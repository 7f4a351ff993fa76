package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.Snapshot;
import io.github.embeddedredis.spring.EnableEmbeddedRedis.Reset;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.availability.AvailabilityChangeEvent;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.ContextRefreshedEvent;

/**
 * Remembers the data that a test's application had once it had started, and returns to it.
 *
 * <p>The context takes the snapshot itself, because a constructor or a {@code @BeforeAll} method can load it and write
 * to Redis before any test listener is called. Under Boot, the start ends with the readiness event that follows the
 * runners and {@link ApplicationReadyEvent}. Elsewhere it ends with the refresh.
 */
final class StartedState implements SmartInitializingSingleton {

    static final String BEAN = "embeddedRedisStartedState";

    private final ConfigurableApplicationContext context;
    private final Set<Class<?>> seeded = new HashSet<>();
    private Reset configuredReset = Reset.NEVER;
    private @Nullable Snapshot snapshot;
    private boolean awaitingReadiness;

    StartedState(ConfigurableApplicationContext context) {
        this.context = context;
    }

    /** Registers the bean once. The first reset that is not {@code NEVER} is for the tests that name none. */
    static void register(BeanDefinitionRegistry registry, Reset reset) {
        if (!registry.containsBeanDefinition(BEAN)) {
            RootBeanDefinition added = new RootBeanDefinition(StartedState.class);
            added.setAutowireMode(RootBeanDefinition.AUTOWIRE_CONSTRUCTOR);
            registry.registerBeanDefinition(BEAN, added);
        }
        BeanDefinition definition = registry.getBeanDefinition(BEAN);
        if (reset != Reset.NEVER && !definition.getPropertyValues().contains("configuredReset")) {
            definition.getPropertyValues().add("configuredReset", reset);
        }
    }

    /** Takes what a configuration class asks for. It is public for Spring's sake. */
    public void setConfiguredReset(Reset reset) {
        configuredReset = reset;
    }

    Reset configuredReset() {
        return configuredReset;
    }

    /** False when the starter is off, and the tests may be on a real Redis. */
    boolean hasServer() {
        return context.containsBean(EmbeddedRedisRegistrar.LIFECYCLE_BEAN);
    }

    @Override
    public void afterSingletonsInstantiated() {
        // Added this late, it is called after the application's own listeners.
        if (hasServer()) {
            context.addApplicationListener((ApplicationListener<ApplicationEvent>) this::onEvent);
        }
    }

    private void onEvent(ApplicationEvent event) {
        if (event instanceof ContextRefreshedEvent && event.getSource().equals(context)) {
            onRefreshed();
        } else if (event instanceof ApplicationReadyEvent ready
                && ready.getApplicationContext().equals(context)) {
            onReady();
        } else if (event instanceof AvailabilityChangeEvent<?> change
                && change.getState() == ReadinessState.ACCEPTING_TRAFFIC
                && event.getSource().equals(context)) {
            onAcceptingTraffic();
        }
    }

    private synchronized void onRefreshed() {
        // Spring Framework 7 sends this event again when it resumes a paused context.
        if (snapshot == null) {
            snapshot = server().snapshot();
        }
    }

    private synchronized void onReady() {
        awaitingReadiness = true;
    }

    private synchronized void onAcceptingTraffic() {
        if (awaitingReadiness) {
            awaitingReadiness = false;
            snapshot = server().snapshot();
        }
    }

    /** Returns to the start, also from an outage that a test has left behind. */
    synchronized void reset() {
        if (snapshot == null) {
            throw new IllegalStateException("The application has not finished starting");
        }
        // In this order, so that clients which reconnect never see what the last test left.
        server().reset(snapshot);
        Nodes.start(server());
        Nodes.failBack(server());
        seeded.clear();
    }

    /** Loads the fixtures that a class declares. */
    synchronized void seed(Class<?> declarer, FixtureFiles fixtures) {
        fixtures.loadInto(server(), context);
        seeded.add(declarer);
    }

    /** Loads them unless they were loaded since the start or the latest reset. */
    synchronized void seedOnce(Class<?> declarer, FixtureFiles fixtures) {
        if (!seeded.contains(declarer)) {
            seed(declarer, fixtures);
        }
    }

    private EmbeddedRedis server() {
        return context.getBean(EmbeddedRedisRegistrar.LIFECYCLE_BEAN, EmbeddedRedisLifecycle.class)
                .server();
    }
}
