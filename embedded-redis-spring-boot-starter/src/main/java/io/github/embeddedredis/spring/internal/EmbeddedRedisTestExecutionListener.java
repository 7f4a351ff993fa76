package io.github.embeddedredis.spring.internal;

import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import io.github.embeddedredis.spring.EnableEmbeddedRedis.Reset;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.context.ApplicationContext;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.env.Environment;
import org.springframework.test.context.TestContext;
import org.springframework.test.context.support.AbstractTestExecutionListener;

/** Applies the attributes of {@code @EnableEmbeddedRedis} that steer a test: {@code reset} and {@code fixtures}. */
final class EmbeddedRedisTestExecutionListener extends AbstractTestExecutionListener {

    /** After {@code @DirtiesContext} has had its turn, and before a test's transaction begins. */
    @Override
    public int getOrder() {
        return 3500;
    }

    @Override
    public void beforeTestClass(TestContext test) {
        Optional<MergedAnnotation<EnableEmbeddedRedis>> fixtures = nearest(test, "fixtures");
        // A context that is yet to be loaded needs no reset, and @BeforeAll methods may expect to run before it is.
        if (fixtures.isEmpty() && !test.hasApplicationContext()) {
            return;
        }
        stateOf(test).ifPresent(state -> {
            Reset reset = resetOf(test, state);
            if (reset == Reset.BEFORE_EACH_TEST) {
                return;
            }
            if (reset == Reset.BEFORE_EACH_CLASS) {
                state.reset();
            }
            fixtures.ifPresent(annotation -> {
                Class<?> declarer = declarerOf(annotation, test);
                if (declarer.isAssignableFrom(test.getTestClass())) {
                    state.seed(declarer, filesOf(annotation, test));
                } else {
                    // A nested class finds what was loaded for the class around it.
                    state.seedOnce(declarer, filesOf(annotation, test));
                }
            });
        });
    }

    @Override
    public void beforeTestMethod(TestContext test) {
        Optional<MergedAnnotation<EnableEmbeddedRedis>> fixtures = nearest(test, "fixtures");
        if (fixtures.isEmpty() && !test.hasApplicationContext()) {
            return;
        }
        stateOf(test).ifPresent(state -> {
            if (resetOf(test, state) == Reset.BEFORE_EACH_TEST) {
                state.reset();
            }
            // Without a reset too, since @DirtiesContext may have replaced the server.
            fixtures.ifPresent(annotation -> state.seedOnce(declarerOf(annotation, test), filesOf(annotation, test)));
        });
    }

    private static Optional<StartedState> stateOf(TestContext test) {
        ApplicationContext context = test.getApplicationContext();
        return context.containsBean(StartedState.BEAN)
                ? Optional.of(context.getBean(StartedState.BEAN, StartedState.class))
                        .filter(StartedState::hasServer)
                : Optional.empty();
    }

    private static Reset resetOf(TestContext test, StartedState state) {
        return nearest(test, "reset")
                .map(annotation -> annotation.getEnum("reset", Reset.class))
                .orElseGet(state::configuredReset);
    }

    private static Optional<MergedAnnotation<EnableEmbeddedRedis>> nearest(TestContext test, String attribute) {
        return EmbeddedRedisContextCustomizerFactory.annotationsOf(test.getTestClass()).stream()
                .filter(annotation -> annotation.hasNonDefaultValue(attribute))
                .findFirst();
    }

    private static Class<?> declarerOf(MergedAnnotation<EnableEmbeddedRedis> annotation, TestContext test) {
        return annotation.getSource() instanceof Class<?> declarer ? declarer : test.getTestClass();
    }

    private static FixtureFiles filesOf(MergedAnnotation<EnableEmbeddedRedis> annotation, TestContext test) {
        Class<?> testClass = test.getTestClass();
        Environment environment = test.getApplicationContext().getEnvironment();
        List<String> locations = Stream.of(annotation.getStringArray("fixtures"))
                .map(environment::resolveRequiredPlaceholders)
                .map(location -> FixtureFiles.resolve(location, testClass.getPackageName()))
                .toList();
        return new FixtureFiles("the fixtures of " + testClass.getName(), locations);
    }
}
