package com.example.ecosystem;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import org.awaitility.core.ThrowingRunnable;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.data.redis.core.StringRedisTemplate;

/** A library on the embedded server, with no setting made for its sake. {@link CleanClose} checks each context's end. */
@SpringBootTest
@EnableEmbeddedRedis
abstract class LibraryTest {

    /** How long to wait for another thread. Only a failing test waits that long. */
    static final Duration PATIENCE = Duration.ofSeconds(10);

    @Autowired
    EmbeddedRedis redis;

    @Autowired
    StringRedisTemplate template;

    static <T> T next(BlockingQueue<T> arrivals) throws InterruptedException {
        T next = arrivals.poll(PATIENCE.toSeconds(), SECONDS);
        assertThat(next).as("what arrived within %s", PATIENCE).isNotNull();
        return next;
    }

    static void eventually(ThrowingRunnable assertion) {
        await().atMost(PATIENCE).pollInterval(Duration.ofMillis(10)).untilAsserted(assertion);
    }

    void awaitBlockedClient() {
        eventually(() -> assertThat(redis.call("INFO", "clients").asString()).contains("blocked_clients:1\r"));
    }
}
