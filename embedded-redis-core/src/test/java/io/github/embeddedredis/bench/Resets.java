package io.github.embeddedredis.bench;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.Snapshot;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/** Measures {@code reset()} on a small data set. It is no test; docs/performance.md says how to run it. */
public final class Resets {
    private static final int KEYS = 1000;
    private static final int ROUNDS = 1000;

    private Resets() {}

    public static void main(String[] args) {
        try (EmbeddedRedis redis = EmbeddedRedis.start()) {
            fill(redis);
            Snapshot snapshot = redis.snapshot();
            Map<String, Runnable> steps = new LinkedHashMap<>();
            steps.put("reset()", redis::reset);
            steps.put("reset(snapshot)", () -> redis.reset(snapshot));
            steps.put("call(\"PING\")", () -> redis.call("PING"));
            Map<String, long[]> micros = new LinkedHashMap<>();
            for (int round = 0; round < ROUNDS; round++) {
                for (Map.Entry<String, Runnable> step : steps.entrySet()) {
                    redis.restore(snapshot);
                    redis.faults().fail("GET", "ERR boom");
                    redis.clock().advance(Duration.ofMillis(1));
                    long start = System.nanoTime();
                    step.getValue().run();
                    long nanos = System.nanoTime() - start;
                    micros.computeIfAbsent(step.getKey(), unused -> new long[ROUNDS])[round] = nanos / 1000;
                }
            }
            micros.forEach(Resets::report);
        }
    }

    private static void fill(EmbeddedRedis redis) {
        for (int i = 0; i < KEYS / 2; i++) {
            redis.call("SET", "session:" + i, "x".repeat(32), "EX", 3600);
            redis.call("HSET", "user:" + i, "name", "Ada", "plan", "pro");
        }
    }

    private static void report(String step, long[] micros) {
        long first = micros[0];
        Arrays.sort(micros);
        System.out.printf(
                "%s: first %d, median %d, 90th percentile %d microseconds%n",
                step, first, micros[ROUNDS / 2], micros[ROUNDS * 9 / 10]);
    }
}
