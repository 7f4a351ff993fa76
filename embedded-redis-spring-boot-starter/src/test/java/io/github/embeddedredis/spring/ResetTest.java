package io.github.embeddedredis.spring;

import static io.github.embeddedredis.spring.EnableEmbeddedRedis.Reset.BEFORE_EACH_CLASS;
import static io.github.embeddedredis.spring.EnableEmbeddedRedis.Reset.BEFORE_EACH_TEST;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.Reply;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.availability.AvailabilityChangeEvent;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.boot.test.autoconfigure.data.redis.DataRedisTest;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.ContextConfiguration;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;
import org.springframework.test.context.TestContext;
import org.springframework.test.context.TestContextManager;
import org.springframework.test.context.TestPropertySource;
import org.springframework.test.context.junit.jupiter.SpringJUnitConfig;

/** Takes the small classes below through the TestContext framework. Whatever writes to Redis adds to the list "log". */
class ResetTest {

    private final List<TestContext> used = new ArrayList<>();

    @AfterEach
    void closeContexts() {
        used.forEach(test -> test.markApplicationContextDirty(DirtiesContext.HierarchyMode.EXHAUSTIVE));
    }

    @Test
    void withoutAResetTestsSeeWhatOthersLeft() throws Exception {
        assertThat(twoTestsSee(Plain.class)).containsExactly("refreshed", "refreshed test");
        assertThat(twoTestsSee(Plain.class)).first().isEqualTo("refreshed test test");
    }

    @Test
    void resetReturnsToTheStartEvenAfterAClassWithoutOne() throws Exception {
        twoTestsSee(Plain.class);

        assertThat(twoTestsSee(EachTest.class)).containsExactly("refreshed relative", "refreshed relative");
        assertThat(twoTestsSee(EachClass.class)).containsExactly("refreshed 1 2", "refreshed 1 2 test");
        assertThat(used.stream().map(TestContext::getApplicationContext).distinct())
                .hasSize(1);
    }

    @Test
    void underBootTheStartIncludesRunnersAndReadyListenersButNothingLater() throws Exception {
        // As a constructor or a @BeforeAll method would, before any listener is called for a test.
        ApplicationContext context = begin(Boot.class).getTestContext().getApplicationContext();
        EmbeddedRedis redis = context.getBean(EmbeddedRedis.class);
        redis.call("RPUSH", "log", "early");
        redis.call("XGROUP", "DESTROY", "orders", "workers");
        AvailabilityChangeEvent.publish(context, ReadinessState.ACCEPTING_TRAFFIC);
        context.publishEvent(new ContextRefreshedEvent(context));

        assertThat(twoTestsSee(BootEachTest.class)).containsOnly("refreshed runner ready relative");
        assertThat(redis.call("XINFO", "GROUPS", "orders").asList()).hasSize(1);
    }

    @Test
    void aSliceKeepsItsContext() throws Exception {
        twoTestsSee(Slice.class);
        assertThat(twoTestsSee(SliceEachTest.class)).containsExactly("relative", "relative");
        assertThat(used.get(1).getApplicationContext()).isSameAs(used.get(0).getApplicationContext());
    }

    @Test
    void fixturesWithoutAResetLoadOnceBeforeTheClassAndNotAgainForANestedOne() throws Exception {
        assertThat(log(begin(Seeded.class))).isEqualTo("refreshed relative");
        assertThat(twoTestsSee(Seeded.Inner.class)).containsExactly("refreshed relative", "refreshed relative test");
    }

    @Test
    void aNestedClassIsResetLikeAnyOther() throws Exception {
        twoTestsSee(EachClass.class);
        assertThat(twoTestsSee(EachClass.Inner.class)).containsExactly("refreshed 1 2", "refreshed 1 2 test");
    }

    @Test
    void theNearestAnnotationWinsAttributeByAttribute() throws Exception {
        assertThat(twoTestsSee(OtherFixtures.class)).containsOnly("refreshed 2 1");
    }

    @Test
    void aContextThatReplacesADirtyOneGetsTheFixturesToo() throws Exception {
        assertThat(twoTestsSee(Dirtying.class)).containsOnly("refreshed relative");
    }

    @Test
    void aConfigurationClassMayAskForBoth() throws Exception {
        assertThat(twoTestsSee(OnConfiguration.class)).containsOnly("relative refreshed");
    }

    @Test
    void resetEndsWhatATestDidToTheServer() throws Exception {
        TestContextManager manager = begin(EachTest.class);
        EmbeddedRedis redis = server(manager);
        redis.clock().advance(Duration.ofDays(365));
        redis.faults().refuseConnections();
        redis.stop();

        assertThat(oneTestSees(manager)).isEqualTo("refreshed relative");
        assertThat(Fixtures.answersPing(redis.port())).isTrue();
        assertThat(redis.clock().instant()).isBefore(Instant.now().plus(Duration.ofDays(1)));
    }

    @Test
    void aClassWithoutFixturesLoadsItsContextNoEarlierThanUsual() throws Exception {
        assertThat(begin(BareEachClass.class).getTestContext().hasApplicationContext())
                .isFalse();
    }

    @Test
    void anotherRedisIsNeverResetOrSeeded() throws Exception {
        try (EmbeddedRedis other = EmbeddedRedis.start()) {
            other.call("RPUSH", "log", "precious");
            Disabled.port = other.port();
            TestContextManager manager = begin(Disabled.class);
            manager.beforeTestMethod(this, Object.class.getMethod("toString"));

            StringRedisTemplate template =
                    manager.getTestContext().getApplicationContext().getBean(StringRedisTemplate.class);
            assertThat(template.opsForList().range("log", 0, -1)).containsExactly("precious");
        }
    }

    @Test
    void aMissingFixtureIsNamedAndNothingIsLoaded() throws Exception {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> begin(Missing.class))
                .withMessageContainingAll("ResetTest$Missing", "classpath:io/github/embeddedredis/spring/none.redis");
        assertThat(log(begin(Plain.class))).isEqualTo("refreshed");
    }

    @Test
    void aBadFixtureNamesFileLineAndCause() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> begin(Bad.class))
                .withMessageContainingAll("fixtures/bad.redis", "line 2", "unknown command");
    }

    private TestContextManager begin(Class<?> test) throws Exception {
        TestContextManager manager = new TestContextManager(test);
        used.add(manager.getTestContext());
        manager.beforeTestClass();
        return manager;
    }

    private List<String> twoTestsSee(Class<?> test) throws Exception {
        TestContextManager manager = begin(test);
        List<String> seen = List.of(oneTestSees(manager), oneTestSees(manager));
        manager.afterTestClass();
        return seen;
    }

    private String oneTestSees(TestContextManager manager) throws Exception {
        Object instance = new Object();
        manager.prepareTestInstance(instance);
        manager.beforeTestMethod(instance, Object.class.getMethod("toString"));
        String seen = log(manager);
        server(manager).call("RPUSH", "log", "test");
        manager.afterTestMethod(instance, Object.class.getMethod("toString"), null);
        return seen;
    }

    private static EmbeddedRedis server(TestContextManager manager) {
        return manager.getTestContext().getApplicationContext().getBean(EmbeddedRedis.class);
    }

    private static String log(TestContextManager manager) {
        Stream<Reply> entries = server(manager).call("LRANGE", "log", 0, -1).asList().stream();
        return String.join(" ", entries.map(Reply::asString).toList());
    }

    @Configuration(proxyBeanMethods = false)
    static class Startup {
        private final ObjectProvider<EmbeddedRedis> redis;

        Startup(ObjectProvider<EmbeddedRedis> redis) {
            this.redis = redis;
        }

        @EventListener(ContextRefreshedEvent.class)
        void refreshed() {
            redis.getObject().call("RPUSH", "log", "refreshed");
        }

        @Bean
        ApplicationRunner runner() {
            return arguments -> {
                redis.getObject().call("XGROUP", "CREATE", "orders", "workers", "$", "MKSTREAM");
                redis.getObject().call("RPUSH", "log", "runner");
            };
        }

        @EventListener(ApplicationReadyEvent.class)
        void ready() {
            redis.getObject().call("RPUSH", "log", "ready");
        }
    }

    @SpringJUnitConfig(Startup.class)
    @EnableEmbeddedRedis
    static class Plain {}

    @EnableEmbeddedRedis(reset = BEFORE_EACH_TEST, fixtures = "relative.redis")
    static class EachTest extends Plain {}

    @EnableEmbeddedRedis(
            fixtures = {"/fixtures/ordered/2.redis", "optional:none.redis", "${first:/fixtures/ordered/1.redis}"})
    static class OtherFixtures extends EachTest {}

    @EnableEmbeddedRedis(reset = BEFORE_EACH_CLASS, fixtures = "classpath:fixtures/ordered/*.redis")
    static class EachClass extends Plain {
        class Inner {}
    }

    @EnableEmbeddedRedis(reset = BEFORE_EACH_CLASS)
    static class BareEachClass extends Plain {}

    @EnableEmbeddedRedis(fixtures = "relative.redis")
    static class Seeded extends Plain {
        class Inner {}
    }

    @DirtiesContext(classMode = DirtiesContext.ClassMode.AFTER_EACH_TEST_METHOD)
    static class Dirtying extends Seeded {}

    @EnableEmbeddedRedis(fixtures = {"relative.redis", "none.redis"})
    static class Missing extends Plain {}

    @EnableEmbeddedRedis(fixtures = "/fixtures/bad.redis")
    static class Bad extends Plain {}

    @SpringBootTest(classes = Startup.class, properties = "spring.main.lazy-initialization=true")
    @EnableEmbeddedRedis
    static class Boot {}

    @EnableEmbeddedRedis(reset = BEFORE_EACH_TEST, fixtures = "relative.redis")
    static class BootEachTest extends Boot {}

    @DataRedisTest
    @ContextConfiguration(classes = Fixtures.Application.class)
    @EnableEmbeddedRedis(fixtures = "/fixtures/ordered/1.redis")
    static class Slice {}

    @EnableEmbeddedRedis(reset = BEFORE_EACH_TEST, fixtures = "relative.redis")
    static class SliceEachTest extends Slice {}

    @TestPropertySource(properties = {"embedded-redis.enabled=false", "embedded-redis.fixtures=fixtures/ordered/*"})
    static class Disabled extends SliceEachTest {
        static int port;

        @DynamicPropertySource
        static void properties(DynamicPropertyRegistry registry) {
            registry.add("spring.data.redis.host", () -> "127.0.0.1");
            registry.add("spring.data.redis.port", () -> port);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @EnableEmbeddedRedis(reset = BEFORE_EACH_TEST, fixtures = "relative.redis")
    static class Asking {}

    @SpringJUnitConfig({Asking.class, Startup.class})
    static class OnConfiguration {}
}
