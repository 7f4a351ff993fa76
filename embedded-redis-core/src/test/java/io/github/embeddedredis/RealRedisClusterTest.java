package io.github.embeddedredis;

import static io.github.embeddedredis.support.Servers.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.embeddedredis.support.ClusterCases;
import io.github.embeddedredis.support.Conversation;
import io.github.embeddedredis.support.RealRedis;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Proves that the recorded replies are a real cluster's, and runs {@code redis-cli --cluster} on ours. */
@EnabledIfSystemProperty(named = RealRedis.PROPERTY, matches = ".+")
class RealRedisClusterTest {
    private static final List<RealRedis> REAL = new ArrayList<>();

    @BeforeAll
    static void formRealCluster(@TempDir Path directory) throws Exception {
        String[] borders = {"0 5460", "5461 10922", "10923 16383"};
        for (int i = 0; i < 4; i++) {
            String bus = "" + Servers.freePort();
            REAL.add(new RealRedis(
                    Files.createDirectory(directory.resolve("node" + i)),
                    "--cluster-enabled",
                    "yes",
                    "--cluster-port",
                    bus,
                    "--repl-diskless-sync-delay",
                    "0"));
            assertThat(real(i, "CLUSTER SET-CONFIG-EPOCH " + (i + 1))).isEqualTo("+OK\r\n");
            if (i < 3) {
                real(i, "CLUSTER ADDSLOTSRANGE " + borders[i]);
            }
            for (int earlier = 0; earlier < i; earlier++) {
                real(earlier, "CLUSTER MEET 127.0.0.1 " + REAL.get(i).port() + " " + bus);
            }
        }
        String first = real(0, "CLUSTER MYID").split("\r\n")[1];
        eventually(() -> assertThat(real(3, "CLUSTER REPLICATE " + first)).isEqualTo("+OK\r\n"));
        eventually(() -> {
            for (int i = 0; i < 4; i++) {
                assertThat(real(i, "CLUSTER INFO")).contains("cluster_state:ok");
                assertThat(real(i, "CLUSTER NODES")).contains("slave " + first);
            }
            assertThat(real(3, "INFO replication")).contains("master_link_status:up");
        });
    }

    private static String real(int node, String command) throws IOException {
        try (Wire wire = new Wire(REAL.get(node).port())) {
            return wire.call(command.split(" "));
        }
    }

    @AfterAll
    static void stop() {
        REAL.forEach(RealRedis::close);
    }

    @ParameterizedTest
    @MethodSource("io.github.embeddedredis.support.ClusterCases#all")
    void repliesAsRecorded(Conversation conversation) throws Exception {
        assumeTrue(!conversation.title().contains("[7.4]") || REAL.get(0).isAtLeast("7.4"), "newer than this Redis");
        new ClusterCases(REAL.stream().map(RealRedis::port).toList()).play(conversation);
    }

    @Test
    void redisCliChecksReshardsAndFixes() throws Exception {
        try (EmbeddedRedisCluster cluster = EmbeddedRedis.builder().cluster(3, 1)) {
            String address = cluster.host() + ":" + cluster.port();
            IntStream.range(0, 2000).forEach(i -> cluster.call("SET", "key" + i, i));
            assertThat(cli(0, "check", address))
                    .contains("2000 keys in 3 masters", "All nodes agree", "All 16384 slots covered");

            EmbeddedRedisServer from = cluster.masters().get(0);
            EmbeddedRedisServer to = cluster.masters().get(1);
            long before = from.call("DBSIZE").asLong();
            cli(
                    0,
                    "reshard",
                    address,
                    "--cluster-from",
                    id(from),
                    "--cluster-to",
                    id(to),
                    "--cluster-slots",
                    "300",
                    "--cluster-yes");
            assertThat(cli(0, "check", address)).contains("2000 keys in 3 masters", "[0-299],[5461-10922]");
            assertThat(from.call("DBSIZE").asLong()).isLessThan(before);

            cluster.beginSlotMove(cluster.slotOf("key1"), cluster.masters().get(2));
            assertThat(cli(1, "check", address)).contains("The following slots are open: " + cluster.slotOf("key1"));
            cli(0, "fix", address);
            cli(0, "check", address);
            assertThat(cluster.masterOf("key1")).isSameAs(cluster.masters().get(2));
            IntStream.range(0, 2000)
                    .forEach(i ->
                            assertThat(cluster.call("GET", "key" + i).asLong()).isEqualTo(i));
        }
    }

    private static String id(EmbeddedRedis node) {
        return node.call("CLUSTER", "MYID").asString();
    }

    private static String cli(int status, String... arguments) throws Exception {
        String program = Path.of(System.getProperty(RealRedis.PROPERTY))
                .resolveSibling("redis-cli")
                .toString();
        ProcessBuilder builder = new ProcessBuilder(program, "--cluster").redirectErrorStream(true);
        builder.command().addAll(List.of(arguments));
        Process process = builder.start();
        process.getOutputStream().close();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isEqualTo(status);
        return output;
    }
}
