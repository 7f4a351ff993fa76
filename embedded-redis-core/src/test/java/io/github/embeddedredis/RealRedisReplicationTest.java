package io.github.embeddedredis;

import static io.github.embeddedredis.support.Replicating.ask;
import static io.github.embeddedredis.support.Replicating.awaitEqual;
import static io.github.embeddedredis.support.Replicating.awaitInfo;
import static io.github.embeddedredis.support.Replicating.follow;
import static io.github.embeddedredis.support.Replicating.info;
import static io.github.embeddedredis.support.Replicating.node;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.EveryEncoding;
import io.github.embeddedredis.support.RealRedis;
import io.github.embeddedredis.support.Relay;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import io.github.embeddedredis.support.WriteLoad;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Replication from and to the Redis that {@code -Dredis.server} names. {@code redis-cli} must be on the path. */
@EnabledIfSystemProperty(named = RealRedis.PROPERTY, matches = ".+")
class RealRedisReplicationTest {
    @TempDir
    Path folder;

    @AutoClose
    private final EmbeddedRedisServer ours = node().start();

    private void fill() {
        EveryEncoding.fillPortably(ours);
        // A digest holds scores as text, and Redis 7.0 prints 0.1 with 17 digits.
        ours.call("ZADD", "tree", 0.25, "a");
        ours.call("DEBUG", "POPULATE", 20_000);
    }

    @ParameterizedTest
    @CsvSource({"ours, yes", "redis, yes", "redis, no"})
    void bothEndEqualUnderWritesAndAcrossBrokenLinks(String leader, String diskless) throws IOException {
        fill();
        try (RealRedis real =
                new RealRedis(folder, "--repl-diskless-sync", diskless, "--repl-diskless-sync-delay", "0")) {
            int master = leader.equals("ours") ? ours.port() : real.port();
            int replica = leader.equals("ours") ? real.port() : ours.port();
            if (master == real.port()) {
                follow(real.port(), ours.port());
                ask(real.port(), "REPLICAOF", "NO", "ONE");
                ours.reset();
                ask(real.port(), "CONFIG", "RESETSTAT");
            }
            ask(master, "CONFIG", "SET", "repl-backlog-size", "64mb");
            try (Relay relay = new Relay(master)) {
                try (WriteLoad load = new WriteLoad(master, 3)) {
                    load.awaitMore(500);
                    follow(replica, relay.port());
                    load.awaitMore(500);
                    breakFor(relay, replica, load, 500);
                    assertThat(info(master, "sync_partial_ok")).isEqualTo("1");
                    assertThat(info(master, "sync_full")).isEqualTo("1");

                    ask(master, "DEBUG", "CHANGE-REPL-ID");
                    breakFor(relay, replica, load, 500);
                    assertThat(info(master, "sync_full")).isEqualTo("2");
                    load.awaitMore(500);
                }
                awaitEqual(master, replica);
                assertThat(info(replica, "unexpected_error_replies")).isEqualTo("0");
                assertThat(ask(replica, "FCALL", "one", "0")).startsWith("-READONLY");
            }
        }
    }

    private static void breakFor(Relay relay, int replica, WriteLoad load, int commands) throws IOException {
        relay.breakLink();
        awaitInfo(replica, "master_link_status", "down");
        load.awaitMore(commands);
        relay.mend();
        awaitInfo(replica, "master_link_status", "up");
    }

    /** The steps of docs/topologies.md, with an application that writes throughout. */
    @Test
    void anApplicationMovesToRedisWithItsData() throws IOException {
        fill();
        ours.call("CONFIG", "SET", "requirepass", "s3cret");
        try (RealRedis real = new RealRedis(folder);
                Wire application = new Wire(ours.port())) {
            application.call("AUTH", "s3cret");
            ask(real.port(), "CONFIG", "SET", "masterauth", "s3cret");
            follow(real.port(), ours.port());
            long confirmed = 0;
            String reply = application.call("INCR", "n");
            for (; reply.startsWith(":"); reply = application.call("INCR", "n")) {
                if (++confirmed == 100) {
                    ours.call("FAILOVER", "TIMEOUT", 10_000);
                }
            }
            assertThat(reply).startsWith("-READONLY");
            awaitInfo(real.port(), "role", "master");
            assertThat(ask(real.port(), "GET", "n")).isEqualTo(Wire.bulk("" + confirmed));
            assertThat(ask(real.port(), "DEBUG", "DIGEST"))
                    .contains(ours.call("DEBUG", "DIGEST").asString());
            assertThat(ask(real.port(), "FCALL", "one", "0")).isEqualTo(":1\r\n");
        }
    }

    @Test
    void redisCliFetchesADumpThatRedisLoads() throws Exception {
        fill();
        Process cli = new ProcessBuilder(
                        "redis-cli",
                        "-p",
                        "" + ours.port(),
                        "--rdb",
                        folder.resolve("dump.rdb").toString())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        assertThat(cli.waitFor()).isZero();
        try (RealRedis real = new RealRedis(folder)) {
            String digest = ask(ours.port(), "DEBUG", "DIGEST");
            Servers.eventually(
                    () -> assertThat(ask(real.port(), "DEBUG", "DIGEST")).isEqualTo(digest));
        }
    }
}
