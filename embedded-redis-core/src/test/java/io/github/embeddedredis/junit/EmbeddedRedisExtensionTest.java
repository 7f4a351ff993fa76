package io.github.embeddedredis.junit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.EmbeddedRedisServer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Phaser;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.EngineFilter;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;
import org.junit.platform.launcher.listeners.TestExecutionSummary;

/** Has JUnit run the small classes below, and looks at the servers that they saw. */
class EmbeddedRedisExtensionTest {
    private static final Set<EmbeddedRedis> SEEN = ConcurrentHashMap.newKeySet();
    private static volatile Phaser together;

    @BeforeEach
    void forget() {
        SEEN.clear();
        together = new Phaser(2);
    }

    @ParameterizedTest
    @ValueSource(classes = {Injected.class, InstanceField.class})
    void eachTestHasItsOwnServerWhichIsClosedBeforeTheNext(Class<?> tests) {
        assertPasses(run(false, tests), 3, 3);
    }

    @ParameterizedTest
    @ValueSource(classes = {AskedBeforeAll.class, StaticField.class, PerClassConstructor.class, PerClassField.class})
    void whatOutlivesATestSharesItsServer(Class<?> tests) {
        assertPasses(run(false, tests), 3, 1);
    }

    @ParameterizedTest
    @ValueSource(
            classes = {ParallelConstructor.class, ParallelMethod.class, ParallelField.class, ParallelPerClass.class})
    void concurrentTestsShareNeitherDataNorClock(Class<?> tests) {
        assertPasses(run(true, tests), 2, 2);
    }

    @Test
    void anInheritedStaticFieldServesSubclassesThatRunAtOnce() {
        assertPasses(run(true, FirstHeir.class, SecondHeir.class), 2, 1);
    }

    @Test
    void twoFieldsAreTwoServers() {
        assertPasses(run(false, TwoFields.class), 1, 2);
    }

    @ParameterizedTest
    @ValueSource(classes = {FailingConstructor.class, FailingBeforeAll.class})
    void aFailureLeavesNoServer(Class<?> tests) {
        assertThat(run(false, tests).getFailures())
                .singleElement()
                .satisfies(failure -> assertThat(failure.getException()).hasMessage("boom"));
        assertThat(SEEN).hasSize(1).noneMatch(EmbeddedRedis::isRunning);
    }

    @Test
    void aFieldSaysWhenItHasAServer() {
        assertThatIllegalStateException()
                .isThrownBy(new EmbeddedRedisExtension()::server)
                .withMessageContaining("@RegisterExtension");
        assertPasses(run(false, StaticField.class), 3, 1);
        assertThatIllegalStateException().isThrownBy(StaticField.REDIS::server);
    }

    private static TestExecutionSummary run(boolean parallel, Class<?>... classes) {
        SummaryGeneratingListener listener = new SummaryGeneratingListener();
        String prefix = "junit.jupiter.execution.parallel.";
        LauncherFactory.create()
                .execute(
                        LauncherDiscoveryRequestBuilder.request()
                                .selectors(Stream.of(classes)
                                        .map(DiscoverySelectors::selectClass)
                                        .toList())
                                .filters(EngineFilter.includeEngines("junit-jupiter"))
                                .configurationParameter(prefix + "enabled", String.valueOf(parallel))
                                .configurationParameter(prefix + "mode.default", "concurrent")
                                .configurationParameter(prefix + "config.strategy", "fixed")
                                .configurationParameter(prefix + "config.fixed.parallelism", "4")
                                .build(),
                        listener);
        return listener.getSummary();
    }

    private static void assertPasses(TestExecutionSummary summary, int tests, int servers) {
        assertThat(summary.getFailures())
                .extracting(TestExecutionSummary.Failure::getException)
                .isEmpty();
        assertThat(summary.getTestsSucceededCount()).isEqualTo(tests);
        assertThat(SEEN).hasSize(servers).noneMatch(EmbeddedRedis::isRunning);
    }

    /** A phaser tells JUnit's fork-join pool that it blocks. Else the other test may stay in this worker's queue. */
    private static void meet() throws Exception {
        together.awaitAdvanceInterruptibly(together.arrive(), 30, TimeUnit.SECONDS);
    }

    private static void assertOnlyOneRunning(EmbeddedRedis redis) {
        SEEN.add(redis);
        assertThat(SEEN).filteredOn(EmbeddedRedis::isRunning).containsExactly(redis);
    }

    private static void assertAloneWhileAnotherRuns(EmbeddedRedis redis) throws Exception {
        SEEN.add(redis);
        redis.clock().freeze();
        Instant start = redis.clock().instant();
        meet();
        redis.call("INCR", "n");
        redis.clock().advance(Duration.ofHours(1));
        meet();
        assertThat(redis.call("GET", "n").asString()).isEqualTo("1");
        assertThat(redis.clock().instant()).isEqualTo(start.plus(Duration.ofHours(1)));
    }

    /** Three tests, one of them nested, each of which must be given the server that its class knows. */
    abstract static class ThreeTests {
        abstract EmbeddedRedis known();

        @BeforeEach
        @AfterEach
        void around(EmbeddedRedisServer redis) {
            assertThat(redis).isSameAs(known());
            assertOnlyOneRunning(redis);
        }

        @RepeatedTest(2)
        void outer(EmbeddedRedis redis) {
            assertThat(redis).isSameAs(known());
        }

        @Nested
        class Inner {
            @Test
            void inner(EmbeddedRedis redis) {
                assertThat(redis).isSameAs(known());
            }
        }
    }

    @ExtendWith(EmbeddedRedisExtension.class)
    static class Injected extends ThreeTests {
        private final EmbeddedRedis redis;

        Injected(EmbeddedRedis redis) {
            this.redis = redis;
        }

        @Override
        EmbeddedRedis known() {
            return redis;
        }
    }

    static class InstanceField extends ThreeTests {
        @RegisterExtension
        final EmbeddedRedisExtension redis =
                new EmbeddedRedisExtension(EmbeddedRedis.builder().password("s3cret"));

        @Override
        EmbeddedRedis known() {
            assertThat(redis.server().password()).contains("s3cret");
            return CompletableFuture.supplyAsync(redis::server).join();
        }
    }

    @ExtendWith(EmbeddedRedisExtension.class)
    static class AskedBeforeAll extends ThreeTests {
        private static EmbeddedRedis shared;

        @BeforeAll
        static void seed(EmbeddedRedis redis) {
            shared = redis;
            redis.call("SET", "k", "v");
        }

        @AfterAll
        static void stillThere(EmbeddedRedis redis) {
            assertThat(redis.call("GET", "k").asString()).isEqualTo("v");
        }

        @Override
        EmbeddedRedis known() {
            return shared;
        }
    }

    static class StaticField extends ThreeTests {
        @RegisterExtension
        static final EmbeddedRedisExtension REDIS = new EmbeddedRedisExtension();

        StaticField(EmbeddedRedis redis) {
            assertOnlyOneRunning(redis);
        }

        @BeforeAll
        @AfterAll
        static void aroundAll() {
            assertOnlyOneRunning(REDIS.server());
        }

        @Override
        EmbeddedRedis known() {
            return REDIS.server();
        }
    }

    @TestInstance(TestInstance.Lifecycle.PER_CLASS)
    static class PerClassConstructor extends Injected {
        PerClassConstructor(EmbeddedRedis redis) {
            super(redis);
        }
    }

    @TestInstance(TestInstance.Lifecycle.PER_CLASS)
    static class PerClassField extends InstanceField {}

    @ExtendWith(EmbeddedRedisExtension.class)
    record ParallelConstructor(EmbeddedRedis redis) {
        @RepeatedTest(2)
        void test() throws Exception {
            assertAloneWhileAnotherRuns(redis);
        }
    }

    static class ParallelMethod {
        @ParameterizedTest
        @ValueSource(ints = {1, 2})
        @ExtendWith(EmbeddedRedisExtension.class)
        void test(int run, EmbeddedRedis redis) throws Exception {
            assertAloneWhileAnotherRuns(redis);
        }
    }

    static class ParallelField {
        @RegisterExtension
        final EmbeddedRedisExtension redis = new EmbeddedRedisExtension();

        @RepeatedTest(2)
        void test() throws Exception {
            assertAloneWhileAnotherRuns(redis.server());
        }
    }

    @ExtendWith(EmbeddedRedisExtension.class)
    @TestInstance(TestInstance.Lifecycle.PER_CLASS)
    static class ParallelPerClass {
        @RepeatedTest(2)
        @Execution(ExecutionMode.CONCURRENT)
        void test(EmbeddedRedis redis) throws Exception {
            assertAloneWhileAnotherRuns(redis);
        }
    }

    abstract static class Base {
        @RegisterExtension
        static final EmbeddedRedisExtension REDIS = new EmbeddedRedisExtension();

        @Test
        void test(EmbeddedRedis redis) throws Exception {
            meet();
            assertThat(redis).isSameAs(REDIS.server());
            assertOnlyOneRunning(redis);
        }
    }

    static class FirstHeir extends Base {}

    static class SecondHeir extends Base {}

    static class TwoFields {
        @RegisterExtension
        final EmbeddedRedisExtension cache = new EmbeddedRedisExtension();

        @RegisterExtension
        final EmbeddedRedisExtension queue = new EmbeddedRedisExtension();

        @Test
        void test() {
            SEEN.addAll(List.of(cache.server(), queue.server()));
            assertThat(cache.server().port()).isNotEqualTo(queue.server().port());
        }
    }

    static class FailingConstructor extends Unreached {
        FailingConstructor(EmbeddedRedis redis) {
            SEEN.add(redis);
            throw new IllegalStateException("boom");
        }
    }

    static class FailingBeforeAll extends Unreached {
        @BeforeAll
        static void fail(EmbeddedRedis redis) {
            SEEN.add(redis);
            throw new IllegalStateException("boom");
        }
    }

    @ExtendWith(EmbeddedRedisExtension.class)
    abstract static class Unreached {
        @Test
        void test() {
            throw new AssertionError("Not to be reached");
        }
    }
}
