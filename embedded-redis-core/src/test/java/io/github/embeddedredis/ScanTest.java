package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** The promise of the SCAN family: whatever stays through a whole scan is returned, however much else comes and goes. */
class ScanTest {
    private static final int LASTING = 600;

    private enum Kind {
        SCAN("SET %s v", "DEL %s", "SCAN"),
        HSCAN("HSET k %s v", "HDEL k %s", "HSCAN k"),
        SSCAN("SADD k %s", "SREM k %s", "SSCAN k"),
        ZSCAN("ZADD k 1 %s", "ZREM k %s", "ZSCAN k");

        private final String add;
        private final String remove;
        private final String scan;

        Kind(String add, String remove, String scan) {
            this.add = add;
            this.remove = remove;
            this.scan = scan;
        }
    }

    @Property(tries = 12, seed = "1")
    void lastingElementsAreAllReturned(@ForAll Kind kind, @ForAll long seed) throws IOException {
        Random random = new Random(seed);
        try (EmbeddedRedis redis = EmbeddedRedis.builder().randomSeed(seed).start();
                Wire wire = new Wire(redis.port())) {
            change(wire, kind.add, "lasting", 0, LASTING);
            Set<String> seen = new HashSet<>();
            String cursor = "0";
            int passing = 0;
            do {
                List<String> reply = wire.write(kind.scan + " " + cursor + " MATCH lasting* COUNT 300\r\n")
                        .read()
                        .lines()
                        .toList();
                cursor = reply.get(2);
                reply.stream().filter(line -> line.startsWith("lasting")).forEach(seen::add);
                int wanted = random.nextBoolean() ? 0 : random.nextInt(9000);
                change(
                        wire,
                        wanted > passing ? kind.add : kind.remove,
                        "passing",
                        Math.min(passing, wanted),
                        Math.max(passing, wanted));
                passing = wanted;
            } while (!cursor.equals("0"));
            assertThat(seen).hasSize(LASTING);
        }
    }

    private static void change(Wire wire, String command, String prefix, int from, int to) throws IOException {
        wire.write(IntStream.range(from, to)
                .mapToObj(i -> command.formatted(prefix + i) + "\r\n")
                .collect(Collectors.joining()));
        for (int i = from; i < to; i++) {
            assertThat(wire.read()).isIn("+OK\r\n", ":1\r\n");
        }
    }
}
