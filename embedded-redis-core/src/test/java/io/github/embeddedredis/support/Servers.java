package io.github.embeddedredis.support;

import static org.awaitility.Awaitility.await;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.EmbeddedRedisServer;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.awaitility.core.ThrowingRunnable;

/** Small things that many tests need of a server. */
public final class Servers {
    private static final AtomicInteger NEXT_PORT = new AtomicInteger(new Random().nextInt(12_000));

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

    /** Picks from below the ports that the system hands out, since the tests in another JVM take those all the time. */
    public static int freePort() throws IOException {
        for (int tries = 1; ; tries++) {
            int port = 10_000 + Math.floorMod(NEXT_PORT.getAndIncrement(), 12_000);
            try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
                return probe.getLocalPort();
            } catch (BindException taken) {
                if (tries == 100) {
                    throw taken;
                }
            }
        }
    }
}
