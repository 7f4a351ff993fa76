package io.github.embeddedredis.bench;

import io.github.embeddedredis.EmbeddedRedis;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;

/** Times the start of clusters, and of a single server for comparison, until a key can be written. */
public final class ClusterStarts {
    private static final int WARM_UP = 20;
    private static final int ROUNDS = 100;

    private ClusterStarts() {}

    public static void main(String[] args) {
        Map<String, Function<EmbeddedRedis.Builder, EmbeddedRedis>> kinds = new LinkedHashMap<>();
        kinds.put("start()", EmbeddedRedis.Builder::start);
        kinds.put("cluster(3)", builder -> builder.cluster(3));
        kinds.put("cluster(3, 1)", builder -> builder.cluster(3, 1));
        Map<String, double[]> millis = new LinkedHashMap<>();
        for (int round = -WARM_UP; round < ROUNDS; round++) {
            for (Map.Entry<String, Function<EmbeddedRedis.Builder, EmbeddedRedis>> kind : kinds.entrySet()) {
                long start = System.nanoTime();
                try (EmbeddedRedis redis =
                        kind.getValue().apply(EmbeddedRedis.builder().config("loglevel", "warning"))) {
                    redis.call("SET", "k", "v");
                    millis.computeIfAbsent(kind.getKey(), unused -> new double[ROUNDS])[Math.max(0, round)] =
                            (System.nanoTime() - start) / 1e6;
                }
            }
        }
        millis.forEach((kind, times) -> {
            Arrays.sort(times);
            System.out.printf(
                    "%s: median %.1f, 90th percentile %.1f ms%n", kind, times[ROUNDS / 2], times[ROUNDS * 9 / 10]);
        });
    }
}
