package com.example.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedis;
import java.time.Duration;
import java.util.List;
import org.springframework.test.annotation.DirtiesContext.HierarchyMode;
import org.springframework.test.context.TestContext;
import org.springframework.test.context.TestExecutionListener;

/**
 * Closes each test class's context, which must take less than a second, and must have left no complaint in the log from
 * its start to its end. It is in {@code spring.factories}, so that no test can forget it.
 */
public class CleanClose implements TestExecutionListener {

    @Override
    public void afterTestClass(TestContext test) {
        if (!test.hasApplicationContext()) {
            return;
        }
        EmbeddedRedis redis = test.getApplicationContext().getBean(EmbeddedRedis.class);

        long start = System.nanoTime();
        test.markApplicationContextDirty(HierarchyMode.EXHAUSTIVE);
        Duration closing = Duration.ofNanos(System.nanoTime() - start);
        System.out.printf("%s closed in %d ms%n", test.getTestClass().getSimpleName(), closing.toMillis());

        List<String> complaints = Complaints.drain();
        if (!FailoverTest.class.isAssignableFrom(test.getTestClass())) {
            assertThat(complaints).as("complaints in the log").isEmpty();
        }
        assertThat(closing).as("the time to close the context").isLessThan(Duration.ofSeconds(1));
        assertThat(redis.isRunning()).as("the server runs").isFalse();
    }
}
