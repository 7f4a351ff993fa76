package io.github.embeddedredis.bench;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.SplittableRandom;

/**
 * Saves a million keys while a client overwrites them, checks that the file is the moment of {@code BGSAVE}, and gives the
 * longest pass of the loop. It is no test; docs/performance.md says how to run it.
 */
public final class Saving {
    private static final int KEYS = 1_000_000;
    private static final int ROUNDS = 4;

    private Saving() {}

    /** Takes the directory in which to leave {@code dump.rdb}. */
    public static void main(String[] args) throws IOException {
        EmbeddedRedis.Builder builder = EmbeddedRedis.builder()
                .dir(Path.of(args[0]))
                .config("save", "")
                .config("enable-debug-command", "yes")
                .config("loglevel", "nothing");
        try (EmbeddedRedis redis = builder.start();
                Wire wire = new Wire(redis.port())) {
            redis.call("FLUSHALL");
            redis.call(
                    "EVAL",
                    "for i = 1, ARGV[1] do redis.call('set', string.format('key:%010d', i), string.format('%032d', i)) end",
                    0,
                    KEYS);
            SplittableRandom random = new SplittableRandom(1);
            for (int round = 0; round < ROUNDS; round++) {
                String before = redis.call("DEBUG", "DIGEST").asString();
                System.gc();
                redis.call("CONFIG", "RESETSTAT");
                redis.call("PING");
                redis.call("CONFIG", "RESETSTAT");
                long collecting = collectingMillis();
                redis.call("BGSAVE");
                long writes = 0;
                for (; wire.call("INFO", "persistence").contains("rdb_bgsave_in_progress:1"); writes += 1000) {
                    overwrite(wire, random);
                }
                String longest = redis.call("INFO", "debug")
                        .asString()
                        .split("eventloop_duration_max:")[1]
                        .lines()
                        .findFirst()
                        .orElseThrow();
                collecting = collectingMillis() - collecting;
                try (EmbeddedRedis copy = builder.start()) {
                    System.out.printf(
                            "%d writes meanwhile, longest pass %.1f ms, %d ms of garbage collection, exact: %b%n",
                            writes,
                            Long.parseLong(longest) / 1000.0,
                            collecting,
                            copy.call("DEBUG", "DIGEST").asString().equals(before));
                }
            }
        }
    }

    private static void overwrite(Wire wire, SplittableRandom random) throws IOException {
        for (int batch = 0; batch < 20; batch++) {
            StringBuilder requests = new StringBuilder();
            for (int i = 0; i < 50; i++) {
                String number =
                        Long.toString(10_000_000_001L + random.nextInt(KEYS)).substring(1);
                requests.append("SET key:")
                        .append(number)
                        .append(' ')
                        .append(random.nextLong())
                        .append("abcdefghijkl\r\n");
            }
            wire.write(requests.toString());
            for (int i = 0; i < 50; i++) {
                wire.read();
            }
        }
    }

    private static long collectingMillis() {
        return ManagementFactory.getGarbageCollectorMXBeans().stream()
                .mapToLong(GarbageCollectorMXBean::getCollectionTime)
                .sum();
    }
}
