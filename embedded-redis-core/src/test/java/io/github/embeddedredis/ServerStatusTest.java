package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

class ServerStatusTest {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    @Test
    void theTotalsAreThoseOfInfo() throws TimeoutException {
        try (EmbeddedRedis redis = EmbeddedRedis.start()) {
            redis.call("SET", "stays", "v");
            redis.call("SET", "a", "v", "EX", 100);
            redis.call("SET", "b", "v", "EX", 100);
            redis.clock().advance(Duration.ofHours(1));

            ServerStatus before = redis.status(PATIENCE);
            String info = redis.call("INFO", "stats").asString();
            ServerStatus after = redis.status(PATIENCE);

            assertThat(List.of(before.keys(), before.commands(), before.expiredKeys(), before.evictedKeys()))
                    .containsExactly(1L, 3L, 2L, 0L);
            assertThat(before.usedMemory()).isPositive();
            assertThat(field(info, "eventloop_cycles")).isPositive().isBetween(before.loopCycles(), after.loopCycles());
            assertThat(field(info, "eventloop_duration_sum"))
                    .isBetween(
                            before.loopDuration().toNanos() / 1000,
                            after.loopDuration().toNanos() / 1000);
        }
    }

    private static long field(String info, String name) {
        return Long.parseLong(
                info.split("\n" + name + ":")[1].lines().findFirst().orElseThrow());
    }
}
