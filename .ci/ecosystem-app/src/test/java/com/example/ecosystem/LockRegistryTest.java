package com.example.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.TestConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.integration.redis.util.RedisLockRegistry;
import org.springframework.integration.redis.util.RedisLockRegistry.RedisLockType;

/** Two registries stand for two instances of an application. */
class LockRegistryTest extends LibraryTest {

    @Autowired
    RedisLockRegistry here;

    @Autowired
    RedisLockRegistry there;

    @ParameterizedTest
    @EnumSource
    void waiterGetsTheLockOnceItIsReleased(RedisLockType type) {
        here.setRedisLockType(type);
        there.setRedisLockType(type);
        Lock mine = here.obtain(type.name());
        Lock theirs = there.obtain(type.name());

        mine.lock();
        assertThat(theirs.tryLock()).isFalse();
        CompletableFuture<Void> waiter = CompletableFuture.runAsync(() -> {
            theirs.lock();
            theirs.unlock();
        });
        if (type == RedisLockType.PUB_SUB_LOCK) {
            eventually(() -> assertThat(
                            redis.call("CLIENT", "LIST", "TYPE", "pubsub").asString())
                    .isNotEmpty());
        }
        assertThat(waiter).isNotDone();
        mine.unlock();

        assertThat(waiter).succeedsWithin(PATIENCE);
        assertThat(template.hasKey("locks:" + type)).isFalse();
    }

    @Test
    void abandonedLockExpires() {
        Lock mine = here.obtain("report");
        Lock theirs = there.obtain("report");
        mine.lock();

        redis.clock().advance(Duration.ofSeconds(30));
        assertThat(theirs.tryLock()).isFalse();
        redis.clock().advance(Duration.ofSeconds(31));
        assertThat(theirs.tryLock()).isTrue();

        assertThatThrownBy(mine::unlock).hasMessageContaining("expiration");
        assertThat(template.hasKey("locks:report")).isTrue();
        theirs.unlock();
    }

    @TestConfiguration(proxyBeanMethods = false)
    static class Setup {
        /** A registry would otherwise unsubscribe after its connection factory has stopped. */
        @EventListener
        void on(ContextClosedEvent event) {
            event.getApplicationContext()
                    .getBeansOfType(RedisLockRegistry.class)
                    .values()
                    .forEach(RedisLockRegistry::destroy);
        }

        @Bean
        RedisLockRegistry here(RedisConnectionFactory connections) {
            return new RedisLockRegistry(connections, "locks");
        }

        @Bean
        RedisLockRegistry there(RedisConnectionFactory connections) {
            return new RedisLockRegistry(connections, "locks");
        }
    }
}
