package io.github.embeddedredis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.EveryEncoding;
import io.github.embeddedredis.support.RealRedis;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Our files leave for the Redis that {@code -Dredis.server} names. Its two checkers must be on the path. */
@EnabledIfSystemProperty(named = RealRedis.PROPERTY, matches = ".+")
class RealRedisFilesTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"no, yes, false", "yes, yes, false", "yes, yes, true", "yes, no, true"})
    void redisLoadsTheSameData(String appendonly, String preamble, boolean rewrite) throws Exception {
        String expected;
        try (EmbeddedRedis redis = EmbeddedRedis.builder()
                        .dir(folder)
                        .config("appendonly", appendonly)
                        .config("aof-use-rdb-preamble", preamble)
                        .config("enable-debug-command", "yes")
                        .start();
                Wire wire = new Wire(redis.port())) {
            EveryEncoding.fillPortably(redis);
            // A digest holds scores as text, and Redis 7.0 prints 0.1 with 17 digits.
            redis.call("ZADD", "tree", 0.25, "a");
            if (rewrite) {
                redis.call("BGREWRITEAOF");
                Servers.eventually(() -> assertThat(Servers.info(redis, "aof_rewrite_in_progress"))
                        .isEqualTo("0"));
            }
            EveryEncoding.run(redis, "SPOP set\nINCRBYFLOAT small 0.1\nXADD stream * a 6\nEXPIRE list 100000");
            expected = data(wire);
        }
        boolean aof = appendonly.equals("yes");
        Process check = new ProcessBuilder(
                        aof ? "redis-check-aof" : "redis-check-rdb",
                        aof ? "appendonlydir/appendonly.aof.manifest" : "dump.rdb")
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String report = new String(check.getInputStream().readAllBytes(), UTF_8);
        assertThat(check.waitFor()).as(report).isZero();

        try (RealRedis real = new RealRedis(folder, "--appendonly", appendonly);
                Wire wire = new Wire(real.port())) {
            Servers.eventually(() -> assertThat(wire.call("PING")).isEqualTo("+PONG\r\n"));
            assertThat(data(wire)).isEqualTo(expected);
        }
    }

    private static String data(Wire wire) throws IOException {
        return wire.call("DEBUG", "DIGEST")
                + wire.call("PEXPIRETIME", "text")
                + wire.call("PEXPIRETIME", "list")
                + wire.call("XPENDING", "stream", "g")
                + wire.call("FCALL", "one", "0");
    }
}
