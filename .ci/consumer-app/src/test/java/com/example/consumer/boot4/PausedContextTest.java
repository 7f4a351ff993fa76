package com.example.consumer.boot4;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import org.junit.jupiter.api.Test;
import org.springframework.context.ApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.test.context.TestContextManager;
import org.springframework.test.context.junit.jupiter.SpringJUnitConfig;

/** Spring Framework 7 pauses a cached context when the tests move on to another. */
class PausedContextTest {

    @Test
    void serverRunsWhileItsContextIsPaused() throws Exception {
        ApplicationContext first = runClass(First.class);
        EmbeddedRedis redis = first.getBean(EmbeddedRedis.class);
        redis.call("SET", "k", "v");

        runClass(Second.class);
        assertThat(first.getBean(Pauseable.class).isRunning())
                .as("an ordinary bean runs")
                .isFalse();
        assertThat(redis.isRunning()).isTrue();

        assertThat(runClass(First.class)).isSameAs(first);
        assertThat(first.getBean(Pauseable.class).isRunning()).isTrue();
        assertThat(redis.call("GET", "k").asString()).isEqualTo("v");
    }

    private static ApplicationContext runClass(Class<?> test) throws Exception {
        TestContextManager manager = new TestContextManager(test);
        manager.beforeTestClass();
        ApplicationContext context = manager.getTestContext().getApplicationContext();
        manager.afterTestClass();
        return context;
    }

    @SpringJUnitConfig(Pauseable.class)
    @EnableEmbeddedRedis(hz = 20)
    static class First {}

    @SpringJUnitConfig(Pauseable.class)
    @EnableEmbeddedRedis(hz = 30)
    static class Second {}

    static class Pauseable implements SmartLifecycle {
        private volatile boolean running;

        @Override
        public void start() {
            running = true;
        }

        @Override
        public void stop() {
            running = false;
        }

        @Override
        public boolean isRunning() {
            return running;
        }
    }
}
