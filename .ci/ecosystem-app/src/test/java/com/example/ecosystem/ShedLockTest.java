package com.example.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import net.javacrumbs.shedlock.core.LockConfiguration;
import net.javacrumbs.shedlock.core.LockProvider;
import net.javacrumbs.shedlock.core.SimpleLock;
import net.javacrumbs.shedlock.provider.redis.spring.RedisLockProvider;
import net.javacrumbs.shedlock.spring.annotation.EnableSchedulerLock;
import net.javacrumbs.shedlock.spring.annotation.SchedulerLock;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.TestConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.data.redis.connection.RedisConnectionFactory;

class ShedLockTest extends LibraryTest {

    @Autowired
    LockProvider locks;

    @Test
    void jobIsSkippedUntilItsLeastTimeIsOver(@Autowired Report report) {
        report.send();
        redis.clock().advance(Duration.ofMinutes(4));
        report.send();
        assertThat(report.sent()).isOne();

        redis.clock().advance(Duration.ofMinutes(2));
        report.send();
        assertThat(report.sent()).isEqualTo(2);
    }

    @Test
    void lockOfADeadNodeExpiresAndAReleasedOneIsFree() {
        assertThat(lock()).isPresent();
        assertThat(lock()).isEmpty();

        redis.clock().advance(Duration.ofMinutes(11));
        lock().orElseThrow().unlock();

        assertThat(lock()).isPresent();
    }

    private Optional<SimpleLock> lock() {
        return locks.lock(new LockConfiguration(Instant.now(), "cleanup", Duration.ofMinutes(10), Duration.ZERO));
    }

    static class Report {
        private int sent;

        @SchedulerLock(name = "report", lockAtLeastFor = "5m")
        public void send() {
            sent++;
        }

        public int sent() {
            return sent;
        }
    }

    @TestConfiguration(proxyBeanMethods = false)
    @EnableSchedulerLock(defaultLockAtMostFor = "1h")
    @Import(Report.class)
    static class Setup {
        @Bean
        LockProvider locks(RedisConnectionFactory connections) {
            // A safe update checks the lock's owner, in a script.
            return new RedisLockProvider.Builder(connections).safeUpdate(true).build();
        }
    }
}
