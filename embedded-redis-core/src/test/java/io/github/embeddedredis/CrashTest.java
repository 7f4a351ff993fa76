package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.JavaProcess;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Kills the process at random moments, during writes, saves and rewrites. {@code -Dcrash.rounds} sets how often for each
 * policy.
 */
class CrashTest {
    private static final int ROUNDS = Integer.getInteger("crash.rounds", 2);
    private static final int BALLAST = 20_000;

    @TempDir
    Path folder;

    private JavaProcess start(String policy, int port) throws IOException {
        List<String> arguments = new ArrayList<>(List.of(
                "-XX:TieredStopAtLevel=1", Main.class.getName(), "--port", "" + port, "--dir", folder.toString()));
        arguments.addAll(
                policy.equals("rdb")
                        ? List.of("--save", "1", "1")
                        : List.of("--appendonly", "yes", "--appendfsync", policy));
        return new JavaProcess(folder, arguments.toArray(String[]::new));
    }

    private static long number(String reply) {
        return Long.parseLong(reply.substring(1).strip());
    }

    @ParameterizedTest
    @ValueSource(strings = {"always", "everysec", "no", "rdb"})
    void theDirectoryLoadsAndHoldsWholeTransactions(String policy) throws Exception {
        SplittableRandom random = new SplittableRandom(policy.hashCode());
        long acknowledged = 0;
        for (int round = 0; round <= ROUNDS; round++) {
            int port = Servers.freePort();
            try (JavaProcess server = start(policy, port)) {
                server.awaitOutput("Ready to accept");
                try (Wire wire = new Wire(port)) {
                    long count = number(wire.call("INCRBY", "count", "0"));
                    assertThat(number(wire.call("LLEN", "log")))
                            .as("round %d", round)
                            .isEqualTo(count);
                    assertThat(count).isBetween(policy.equals("rdb") ? 0 : acknowledged, acknowledged + 1);
                    // Enough keys that a save or rewrite is usually under way.
                    wire.call("EVAL", "for i = 1, ARGV[1] do redis.call('setnx', i, i) end", "0", "" + BALLAST);
                    acknowledged = round == ROUNDS ? count : writeUntilKilled(server, wire, count, random);
                }
            }
        }
    }

    /** Returns the last count that was acknowledged. */
    private static long writeUntilKilled(JavaProcess server, Wire wire, long start, SplittableRandom random) {
        long count = start;
        long killAt = start + random.nextInt(1, 600);
        try {
            while (true) {
                if (random.nextInt(10) == 0) {
                    wire.call(random.nextBoolean() ? "BGSAVE" : "BGREWRITEAOF");
                }
                wire.write("MULTI\r\nRPUSH log entry\r\nINCR count\r\nEXEC\r\n");
                if (count == killAt) {
                    CompletableFuture.runAsync(server.process()::destroyForcibly);
                }
                assertThat(wire.read() + wire.read() + wire.read() + wire.read())
                        .endsWith(":" + (count + 1) + "\r\n");
                count++;
            }
        } catch (IOException killed) {
            assertThat(count).isGreaterThanOrEqualTo(killAt);
            return count;
        }
    }
}
