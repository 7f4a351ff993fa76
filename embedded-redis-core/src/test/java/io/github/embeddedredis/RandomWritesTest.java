package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.PickedPort;
import io.github.embeddedredis.support.RandomWrites;
import io.github.embeddedredis.support.Replicating;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Replicas stay equal to their master under seeded writes. {@code -Dwrites.seeds} asks for more runs. */
class RandomWritesTest {
    private static final int ROUNDS = 60;
    private static final int WRITES = 30;

    static IntStream seeds() {
        return IntStream.range(0, Integer.getInteger("writes.seeds", 3));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void replicasStayEqualThroughExpiryLagAndFailovers(int seed) throws IOException {
        Random random = new Random(seed);
        RandomWrites writes = new RandomWrites(random);
        try (EmbeddedRedisReplicated redis =
                Replicating.node().config("stream-node-max-entries", "3").replicated(2)) {
            redis.nodes().forEach(PickedPort::keep);
            redis.clock().freeze();
            for (int round = 0; round < ROUNDS; round++) {
                // One replica gets the round's writes only after the clock has passed some of their deadlines.
                Fault lag = redis.replicas().get(0).faults().hang();
                List<String> sent = write(redis, writes, random);
                if (random.nextInt(4) == 0) {
                    redis.clock().advance(Duration.ofMillis(random.nextInt(300)));
                }
                lag.close();
                redis.awaitReplicas();

                Map<String, String> expected = data(redis.master());
                for (EmbeddedRedisServer replica : redis.replicas()) {
                    for (Map.Entry<String, String> key : data(replica).entrySet()) {
                        assertThat(key.getValue())
                                .as("%s after %s", key.getKey(), sent)
                                .isEqualTo(expected.get(key.getKey()));
                    }
                    assertThat(Replicating.info(replica.port(), "unexpected_error_replies"))
                            .as("%s", sent)
                            .isEqualTo("0");
                }
                switch (random.nextInt(12)) {
                    case 0 -> redis.failover();
                    case 1 -> redis.replicas().get(1).restart(false);
                    case 2 -> redis.replicas().get(1).faults().disconnectAll();
                    default -> {}
                }
                redis.awaitReplicas();
            }
        }
    }

    private static List<String> write(EmbeddedRedis redis, RandomWrites writes, Random random) throws IOException {
        List<String> sent = new ArrayList<>();
        long now = redis.clock().millis();
        boolean transaction = random.nextInt(4) == 0;
        try (Wire wire = new Wire(redis.port())) {
            if (transaction) {
                wire.call("MULTI");
            }
            for (int i = 0; i < WRITES; i++) {
                String[] command = writes.next(now);
                sent.add(String.join(" ", command));
                assertThat(wire.call(command)).as("%s", sent).doesNotContain("wrong number of arg", "unknown command");
            }
            if (transaction) {
                assertThat(wire.call("EXEC")).startsWith("*" + WRITES);
            }
        }
        return sent;
    }

    /** The digest leaves out deadlines and consumer groups, so those are read too. */
    private static Map<String, String> data(EmbeddedRedis node) throws IOException {
        Map<String, String> data = new TreeMap<>();
        try (Wire wire = new Wire(node.port())) {
            for (String key : RandomWrites.KEYS) {
                String type = wire.call("TYPE", key).trim();
                String more = switch (type) {
                    case "+hash" ->
                        wire.call(("HPEXPIRETIME " + key + " FIELDS 6 " + String.join(" ", RandomWrites.ELEMENTS))
                                .split(" "));
                    // As in Redis, a read that finds nothing is not replicated, and so neither is its time.
                    // A trim may be replicated in a form that frees other nodes, which are no data.
                    case "+stream" ->
                        wire.call("XINFO", "STREAM", key, "FULL", "COUNT", "0")
                                .replaceAll("((seen|active)-time|radix-tree-\\w+)\r\n:-?\\d+", "");
                    default -> "";
                };
                data.put(
                        key,
                        (type + wire.call("PEXPIRETIME", key) + wire.call("DEBUG", "DIGEST-VALUE", key) + more)
                                .replaceAll("\r\n(\\$\\d+\r\n)?", " "));
            }
            data.put("all", wire.call("DEBUG", "DIGEST"));
        }
        return data;
    }
}
