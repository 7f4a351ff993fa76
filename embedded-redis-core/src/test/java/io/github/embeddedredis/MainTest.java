package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.JavaProcess;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@DisabledOnOs(value = OS.WINDOWS, disabledReason = "signals and ulimit")
class MainTest {
    private static final String MAIN = Main.class.getName();

    private final int port = Servers.freePort();

    @TempDir
    private Path directory;

    MainTest() throws IOException {}

    @Test
    void runsFromAFileAndArgumentsAndStopsCleanlyOnSigterm() throws Exception {
        Files.writeString(directory.resolve("redis.conf"), "port 1\nhz 25\npidfile redis.pid\ncluster-port 7\n");
        try (JavaProcess server = new JavaProcess(directory, MAIN, "redis.conf", "--port", "" + port)) {
            server.awaitOutput("Ready to accept connections");
            assertThat(directory.resolve("redis.pid"))
                    .hasContent("" + server.process().pid());
            try (Wire wire = new Wire(port)) {
                assertThat(wire.call("CONFIG", "GET", "hz")).isEqualTo(Wire.encode("hz", "25"));
                server.process().destroy();
                assertThat(wire.isClosedByServer()).isTrue();
            }
            assertThat(server.process().waitFor()).isZero();
            assertThat(server.output())
                    .containsSubsequence("without effect", "cluster-port", "Server initialized", "ready to exit");
            assertThat(directory.resolve("redis.pid")).doesNotExist();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --version       | 0 | Embedded Redis 0.
            --help          | 0 | Usage: java -jar
            --maxclient 5   | 1 | did you mean 'maxclients'?
            missing.conf    | 1 | can't open config file
            --port 0        | 1 | not listen anywhere
            """)
    void endsAtOnceWithAMessage(String arguments, int status, String message) throws Exception {
        try (JavaProcess process = new JavaProcess(directory, (MAIN + " " + arguments).split(" "))) {
            assertThat(process.process().waitFor()).isEqualTo(status);
            assertThat(process.output()).contains(message).doesNotContain("\tat ");
        }
    }

    @Test
    void maxclientsIsLoweredToTheDescriptorLimit() throws Exception {
        List<String> launcher = List.of("sh", "-c", "ulimit -n 200 && exec \"$@\"", "sh");
        try (JavaProcess server = new JavaProcess(launcher, directory, MAIN, "--port", "" + port)) {
            server.awaitOutput("Ready to accept connections");
            assertThat(server.output()).contains("maxclients was lowered from 10000 to 168");
            try (Wire wire = new Wire(port)) {
                assertThat(wire.call("CONFIG", "SET", "maxclients", "169")).endsWith("try with 168\r\n");
                assertThat(wire.call("CONFIG", "GET", "maxclients")).isEqualTo(Wire.encode("maxclients", "168"));
                wire.send("SHUTDOWN");
                assertThat(server.process().waitFor()).isZero();
            }
        }
    }

    @Test
    void clientsThatNeverReadCannotFillASmallHeap() throws Exception {
        String value = "x".repeat(100_000);
        String flood = (Wire.encode("GET", "k") + Wire.encode("INCR", "n")).repeat(2000);
        try (JavaProcess server = new JavaProcess(directory, "-Xmx48m", MAIN, "--port", "" + port)) {
            server.awaitOutput("Ready to accept connections");
            try (Wire healthy = new Wire(port);
                    Wire late = new Wire(port);
                    Wire gone = new Wire(port);
                    Wire greedy = new Wire(port)) {
                healthy.call("SET", "k", value);
                healthy.call("HSET", "h", "f", "v");
                // Each asks for four times the heap.
                late.write(flood);
                gone.write(flood);
                Servers.eventually(() -> assertThat(Long.parseLong(
                                healthy.call("INFO", "stats").replaceAll("(?s).*net_input_bytes:(\\d+).*", "$1")))
                        .isEqualTo(healthy.bytesSent() + late.bytesSent() + gone.bytesSent()));
                assertThat(greedy.call("HRANDFIELD", "h", "-9000000000000")).startsWith("-OOM");
                // A thousand of these fields fit in no reply, which the count alone does not show.
                healthy.call("HSET", "long", value, "v");
                assertThat(greedy.send("HRANDFIELD", "long", "-1000").isClosedByServer())
                        .isTrue();
                assertThat(healthy.call("GET", "k")).isEqualTo(Wire.bulk(value));
                gone.vanish();
                for (int i = 0; i < 2000; i++) {
                    assertThat(late.read()).hasSize(100_011);
                    assertThat(late.read()).startsWith(":");
                }
                Servers.eventually(() -> assertThat(healthy.call("GET", "n")).isEqualTo(Wire.bulk("4000")));
                assertThat(healthy.call("SETRANGE", "big", "500000000", "x")).startsWith("-OOM");
                assertThat(healthy.call("EXISTS", "big")).isEqualTo(":0\r\n");
            }
        }
    }
}
