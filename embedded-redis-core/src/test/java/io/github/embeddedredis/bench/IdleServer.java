package io.github.embeddedredis.bench;

import io.github.embeddedredis.EmbeddedRedis;
import java.time.Duration;

/** Measures the processor time of a JVM with an idle server. It is no test; docs/performance.md says how to run it. */
public final class IdleServer {
    private static final Duration IDLE = Duration.ofSeconds(20);

    private IdleServer() {}

    public static void main(String[] args) throws InterruptedException {
        try (EmbeddedRedis redis = EmbeddedRedis.start()) {
            Thread.sleep(2000);
            Duration before = processorTime();
            Thread.sleep(IDLE.toMillis());
            System.out.printf(
                    "An idle JVM with a server: %.2f%% of a core%n",
                    100.0 * processorTime().minus(before).toMillis() / IDLE.toMillis());
        }
    }

    private static Duration processorTime() {
        return ProcessHandle.current().info().totalCpuDuration().orElseThrow();
    }
}
