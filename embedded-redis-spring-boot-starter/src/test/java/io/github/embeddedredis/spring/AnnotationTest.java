package io.github.embeddedredis.spring;

import static io.github.embeddedredis.spring.Fixtures.assertTemplateReachesServer;
import static io.github.embeddedredis.spring.Fixtures.config;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedis;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.test.autoconfigure.data.redis.DataRedisTest;
import org.springframework.boot.test.autoconfigure.json.JsonTest;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.annotation.AliasFor;
import org.springframework.test.context.BootstrapUtils;
import org.springframework.test.context.ContextConfiguration;
import org.springframework.test.context.DynamicPropertyRegistrar;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;
import org.springframework.test.context.NestedTestConfiguration;
import org.springframework.test.context.NestedTestConfiguration.EnclosingConfiguration;
import org.springframework.test.context.TestContextManager;
import org.springframework.test.context.TestPropertySource;
import org.springframework.test.context.junit.jupiter.SpringJUnitConfig;

/** Loads each small class below through the TestContext framework, as JUnit would. */
class AnnotationTest {

    @RegisterExtension
    final Decoy decoy = new Decoy();

    @ParameterizedTest
    @ValueSource(classes = {Full.class, Subclass.class, Full.Inner.class, Meta.class, RedisSlice.class})
    void worksOnTheClassItsSuperclassItsEnclosingClassAndAMetaAnnotation(Class<?> test) {
        assertThat(config(contextOf(test), "hz")).isEqualTo("20");
        assertTemplateReachesServer(contextOf(test));
    }

    @ParameterizedTest
    @ValueSource(classes = {JsonSlice.class, Plain.class, OnConfiguration.class})
    void worksWithoutAutoConfiguration(Class<?> test) {
        ApplicationContext context = contextOf(test);
        assertThat(config(context, "hz")).isEqualTo("20");
        assertThat(Fixtures.answersPing(context.getEnvironment().getProperty("local.redis.port", Integer.class)))
                .isTrue();
    }

    @Test
    void equalSettingsShareAServer() {
        assertThat(Stream.of(Subclass.class, Full.Inner.class, Meta.class).map(AnnotationTest::contextOf))
                .allSatisfy(context -> assertThat(context).isSameAs(contextOf(Full.class)));
    }

    @Test
    void differentSettingsDoNot() {
        assertThat(contextOf(Nearer.class)).isNotSameAs(contextOf(Full.class));
        assertThat(contextOf(PlainWithPassword.class)).isNotSameAs(contextOf(Plain.class));
    }

    @Test
    void aPinnedVersionGetsItsOwnServerAndWinsOverTheProperty() {
        assertTemplateReachesServer(contextOf(Pinned.class));
        assertThat(contextOf(Pinned.class)
                        .getBean(EmbeddedRedis.class)
                        .call("INFO")
                        .asString())
                .contains("redis_version:6.2.");
        assertThat(config(contextOf(Full.class), "redis-version")).isEmpty();
        assertThat(config(contextOf(PinnedByProperty.class), "redis-version")).isEqualTo("7.0");
        assertThat(config(contextOf(Unpinned.class), "redis-version")).isEmpty();
    }

    @Test
    void nearestAnnotationWinsAttributeByAttribute() {
        assertThat(config(contextOf(Nearer.class), "hz")).isEqualTo("30");
        assertThat(config(contextOf(Nearer.class), "maxclients")).isEqualTo("50");
        assertThat(config(contextOf(OverConfiguration.class), "hz")).isEqualTo("30");
        assertThat(config(contextOf(OverConfiguration.class), "maxclients")).isEqualTo("60");
    }

    @Test
    void nestedClassMayDeclineWhatEnclosesIt() {
        assertThat(contextOf(Full.Independent.class).getBeanNamesForType(EmbeddedRedis.class))
                .isEmpty();
    }

    @Test
    void dynamicPropertyDisablesIt() {
        assertThat(contextOf(Disabled.class).getBeanNamesForType(EmbeddedRedis.class))
                .isEmpty();
    }

    @Test
    void dynamicPropertiesDoNotOutrankIt() {
        Dynamic.production = decoy;
        ApplicationContext context = contextOf(Dynamic.class);

        assertTemplateReachesServer(context);
        assertThat(config(context, "hz")).isEqualTo("20");
        assertThat(context.getBean("injectedPort"))
                .isEqualTo(context.getBean(EmbeddedRedis.class).port());
    }

    @Test
    void cacheKeyDoesNotPrintThePassword() {
        assertThat(BootstrapUtils.resolveTestContextBootstrapper(PlainWithPassword.class)
                        .buildMergedContextConfiguration()
                        .toString())
                .contains("embedded-redis.password")
                .doesNotContain("s3cret");
    }

    private static ApplicationContext contextOf(Class<?> test) {
        return new TestContextManager(test).getTestContext().getApplicationContext();
    }

    @SpringBootTest(classes = Fixtures.Application.class)
    @EnableEmbeddedRedis(hz = 20, maxclients = 50)
    static class Full {
        class Inner {}

        @NestedTestConfiguration(EnclosingConfiguration.OVERRIDE)
        @SpringJUnitConfig(Empty.class)
        class Independent {}
    }

    static class Subclass extends Full {}

    @EnableEmbeddedRedis(redisVersion = "6.2")
    static class Pinned extends Full {}

    @TestPropertySource(properties = "embedded-redis.redis-version=7.0")
    static class PinnedByProperty extends Plain {}

    @EnableEmbeddedRedis(redisVersion = "")
    static class Unpinned extends PinnedByProperty {}

    @EnableEmbeddedRedis(hz = 30)
    static class Nearer extends Full {}

    @Retention(RetentionPolicy.RUNTIME)
    @EnableEmbeddedRedis(maxclients = 50)
    @interface WithRedis {
        @AliasFor(annotation = EnableEmbeddedRedis.class)
        int hz();
    }

    @SpringBootTest(classes = Fixtures.Application.class)
    @WithRedis(hz = 20)
    static class Meta {}

    @DataRedisTest
    @ContextConfiguration(classes = Fixtures.Application.class)
    @EnableEmbeddedRedis(hz = 20)
    static class RedisSlice {}

    @JsonTest
    @ContextConfiguration(classes = Fixtures.Application.class)
    @EnableEmbeddedRedis(hz = 20)
    static class JsonSlice {}

    @Configuration(proxyBeanMethods = false)
    static class Empty {}

    @SpringJUnitConfig(Empty.class)
    @EnableEmbeddedRedis(hz = 20)
    static class Plain {}

    @EnableEmbeddedRedis(password = "s3cret")
    static class PlainWithPassword extends Plain {}

    @Configuration(proxyBeanMethods = false)
    @EnableEmbeddedRedis(hz = 20, maxclients = 60)
    static class AnnotatedConfiguration {}

    @SpringJUnitConfig(AnnotatedConfiguration.class)
    static class OnConfiguration {}

    @EnableEmbeddedRedis(hz = 30)
    static class OverConfiguration extends OnConfiguration {}

    static class Disabled extends Plain {
        @DynamicPropertySource
        static void properties(DynamicPropertyRegistry registry) {
            registry.add("embedded-redis.enabled", () -> false);
        }
    }

    @Import(Dynamic.Beans.class)
    static class Dynamic extends Full {
        static Decoy production;

        @DynamicPropertySource
        static void properties(DynamicPropertyRegistry registry) {
            registry.add("embedded-redis.hz", () -> 99);
            registry.add("spring.data.redis.url", () -> "redis://" + production.address());
        }

        static class Beans {
            @Bean
            static DynamicPropertyRegistrar registrar() {
                return registry -> registry.add("spring.data.redis.port", production::port);
            }

            @Bean
            Integer injectedPort(@Value("${spring.data.redis.port}") int port) {
                return port;
            }
        }
    }
}
