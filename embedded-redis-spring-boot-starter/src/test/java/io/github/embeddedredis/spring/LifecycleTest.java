package io.github.embeddedredis.spring;

import static io.github.embeddedredis.spring.Fixtures.RUNNER;
import static io.github.embeddedredis.spring.Fixtures.answersPing;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedis;
import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.servlet.Filter;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.support.StaticMessageSource;
import org.springframework.core.task.TaskExecutor;
import org.springframework.data.redis.core.StringRedisTemplate;

class LifecycleTest {

    private final int port = Fixtures.freePort();
    private final List<String> events = new CopyOnWriteArrayList<>();
    private final ApplicationContextRunner runner = RUNNER.withPropertyValues("embedded-redis.port=" + port);

    @Test
    void serverSpansTheLifeOfABeanThatDoesNotDependOnIt() {
        runner.withBean(Pinger.class, Pinger::new)
                .run(context -> assertThat(context).hasNotFailed());
        assertThat(events).containsExactly("postConstruct true", "preDestroy true");
        assertThat(answersPing(port)).isFalse();
    }

    @Test
    void templateWorksWhileBeansAreCreated() {
        RUNNER.withBean(Seeder.class)
                .run(context -> assertThat(context.getBean(EmbeddedRedis.class)
                                .call("GET", "seed")
                                .asString())
                        .isEqualTo("1"));
    }

    @Test
    void serverPrecedesTheFiltersOfAWebApplication() {
        try (ConfigurableApplicationContext context = Fixtures.application(
                        PingingFilter.class, CustomizerWithExecutor.class)
                .web(WebApplicationType.SERVLET)
                .run("--embedded-redis.port=" + port, "--server.port=0", "--server.address=127.0.0.1")) {
            assertThat(context.getBean(PingingFilter.class).answered).isTrue();
        }
    }

    @Test
    void customizerMayShareItsClassWithTheFirstBean() {
        RUNNER.withUserConfiguration(CustomizerBesideMessageSource.class)
                .run(context -> assertThat(Fixtures.config(context, "hz")).isEqualTo("30"));
    }

    @Test
    void customizerMayDependOnSpringsEarliestBeans() {
        try (ConfigurableApplicationContext context =
                Fixtures.application(CustomizerWithExecutor.class).run()) {
            assertThat(Fixtures.config(context, "hz")).isEqualTo("30");
        }
    }

    @Test
    void placeholderInABeanDefinitionStartsTheServer() {
        try (ConfigurableApplicationContext context = Fixtures.application()
                .initializers(starting -> {
                    RootBeanDefinition address = new RootBeanDefinition(URI.class);
                    address.getConstructorArgumentValues()
                            .addGenericArgumentValue("redis://${local.redis.host}:${local.redis.port}");
                    ((BeanDefinitionRegistry) starting).registerBeanDefinition("address", address);
                })
                .run()) {
            assertThat(context.getBean("address"))
                    .isEqualTo(context.getBean(EmbeddedRedis.class).uri());
        }
    }

    @Test
    void lazyInitializationDoesNotDelayIt() {
        try (ConfigurableApplicationContext context =
                Fixtures.application().lazyInitialization(true).run("--embedded-redis.port=" + port)) {
            assertThat(answersPing(port)).isTrue();
            Fixtures.assertTemplateReachesServer(context);
        }
        assertThat(answersPing(port)).isFalse();
    }

    @Test
    void failedBeanDoesNotLeakIt() {
        runner.withBean(Pinger.class, Pinger::new)
                .withBean("broken", Object.class, () -> {
                    throw new IllegalStateException("broken");
                })
                .run(context -> assertThat(context).getFailure().hasRootCauseMessage("broken"));
        assertThat(events).containsExactly("postConstruct true", "preDestroy true");
        assertThat(answersPing(port)).isFalse();
    }

    @Test
    void failedLifecycleBeanDoesNotStopItEarlyOrLeakIt() {
        runner.withBean(Pinger.class, Pinger::new)
                .withBean(BrokenLifecycle.class)
                .run(context -> assertThat(context).getFailure().hasRootCauseMessage("broken"));
        assertThat(events).containsExactly("postConstruct true", "preDestroy true");
        assertThat(answersPing(port)).isFalse();
    }

    @Test
    void contextStopsAndStartsItOnTheSamePortWithItsData() {
        RUNNER.run(context -> {
            EmbeddedRedis redis = context.getBean(EmbeddedRedis.class);
            int chosen = redis.port();
            redis.call("SET", "k", "v");

            context.stop();
            assertThat(answersPing(chosen)).isFalse();

            context.start();
            assertThat(answersPing(chosen)).isTrue();
            assertThat(context.getBean(StringRedisTemplate.class).opsForValue().get("k"))
                    .isEqualTo("v");
        });
    }

    class Pinger {
        @PostConstruct
        void created() {
            events.add("postConstruct " + answersPing(port));
        }

        @PreDestroy
        void destroyed() {
            events.add("preDestroy " + answersPing(port));
        }
    }

    record Seeder(StringRedisTemplate template) {
        @PostConstruct
        void seed() {
            template.opsForValue().set("seed", "1");
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class PingingFilter {
        boolean answered;

        @Bean
        Filter filter(@Value("${embedded-redis.port}") int port) {
            answered = answersPing(port);
            return (request, response, chain) -> chain.doFilter(request, response);
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class CustomizerBesideMessageSource {
        @Bean
        Messages messageSource() {
            return new Messages();
        }

        @Bean
        EmbeddedRedisCustomizer customizer() {
            return builder -> builder.hz(30);
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class CustomizerWithExecutor {
        @Bean
        static EmbeddedRedisCustomizer customizer(TaskExecutor executor) {
            return builder -> builder.hz(30);
        }
    }

    static class Messages extends StaticMessageSource {}

    static class BrokenLifecycle implements SmartLifecycle {
        @Override
        public void start() {
            throw new IllegalStateException("broken");
        }

        @Override
        public void stop() {}

        @Override
        public boolean isRunning() {
            return false;
        }
    }
}
