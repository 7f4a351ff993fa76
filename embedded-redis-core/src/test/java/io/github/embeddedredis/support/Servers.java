package io.github.embeddedredis.support;

import static org.awaitility.Awaitility.await;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.EmbeddedRedisServer;
import java.io.IOException;
import java.time.Duration;
import org.awaitility.core.ThrowingRunnable;

/** Small things that many tests need of a server. */
public final class Servers {
    private Servers() {}

    /** Starts a server whose clock moves only when the test moves it. */
    public static EmbeddedRedisServer frozen(EmbeddedRedis.Builder builder) {
        EmbeddedRedisServer redis =
                builder.config("enable-debug-command", "yes").start();
        redis.clock().freeze();
        return redis;
    }

    public static EmbeddedRedisServer frozen() {
        return frozen(EmbeddedRedis.builder());
    }

    public static String info(EmbeddedRedis redis, String field) {
        return redis.call("INFO", "all")
                .asString()
                .lines()
                .filter(line -> line.startsWith(field + ":"))
                .map(line -> line.substring(field.length() + 1))
                .findFirst()
                .orElseThrow();
    }

    public static long count(EmbeddedRedis redis, String field) {
        return Long.parseLong(info(redis, field));
    }

    /** Waits for something that the loop does in its own time. */
    public static void eventually(ThrowingRunnable assertion) {
        await().pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(2))
                .atMost(Duration.ofSeconds(30))
                .untilAsserted(assertion);
    }

    /** Returns a port that nothing listens on, and that neither the system nor another JVM's tests will pick. */
    public static int freePort() throws IOException {
        return PortBlock.next();
    }
}
