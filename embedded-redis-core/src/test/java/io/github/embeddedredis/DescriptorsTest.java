package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.embeddedredis.internal.net.DescriptorLimit;
import io.github.embeddedredis.support.JavaProcess;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** As many connections as the server allows, and more than the process does. The server has a JVM of its own. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "ulimit")
class DescriptorsTest {
    private static final String PONG = "+PONG\r\n";

    private final int port = Servers.freePort();

    @TempDir
    private Path directory;

    DescriptorsTest() throws IOException {}

    private static long stat(Wire wire, String name) throws IOException {
        return Long.parseLong(wire.call("INFO", "stats").replaceAll("(?s).*\n" + name + ":(\\d+).*", "$1"));
    }

    @Test
    void tenThousandClientsAreServedAndTheNextIsRefused() throws Exception {
        assumeTrue(DescriptorLimit.current() > 11_000, "ulimit -n is too low");
        List<Wire> crowd = new ArrayList<>();
        try (JavaProcess server = new JavaProcess(directory, "-Xmx64m", Main.class.getName(), "--port", "" + port)) {
            server.awaitOutput("Ready to accept connections");
            for (int i = 1; i <= 10_000; i++) {
                Wire wire = new Wire(port);
                crowd.add(wire);
                assertThat(wire.call("INCR", "n")).isEqualTo(":" + i + "\r\n");
            }
            try (Wire next = new Wire(port)) {
                assertThat(next.read()).isEqualTo("-ERR max number of clients reached\r\n");
                assertThat(next.isClosedByServer()).isTrue();
            }
            for (Wire wire : crowd) {
                wire.send("PING");
            }
            for (Wire wire : crowd) {
                assertThat(wire.read()).isEqualTo(PONG);
            }
        } finally {
            for (Wire wire : crowd) {
                wire.vanish();
            }
        }
    }

    @Test
    void theLoopRestsWhileTheHostHasUsedUpTheDescriptors() throws Exception {
        // A class in a folder cannot be loaded without a descriptor, while a jar stays open.
        String jar = directory.resolve("core.jar").toString();
        ToolProvider.findFirst("jar")
                .orElseThrow()
                .run(System.out, System.err, "cf0", jar, "-C", "target/classes", ".");
        String classPath = jar + ":" + Path.of("target/test-classes").toAbsolutePath();
        List<String> launcher = List.of("sh", "-c", "ulimit -n 200 && exec \"$@\"", "sh");
        // To size its pool of compilers, a JVM in a container opens files, and so could free a descriptor too late.
        String fixedCompilers = "-XX:-UseDynamicNumberOfCompilerThreads";
        try (JavaProcess host = new JavaProcess(
                launcher, directory, fixedCompilers, "-cp", classPath, Host.class.getName(), "" + port, jar)) {
            host.awaitOutput("started");
            try (Wire early = new Wire(port)) {
                stat(early, "eventloop_cycles");
                proceed(host, "exhausted");
                try (Wire late = new Wire(port).send("PING")) {
                    long before = stat(early, "eventloop_cycles");
                    // A real wait on the server's timers, in which a spinning loop makes many thousands of passes.
                    assertThat(early.call("BLPOP", "nothing", "1")).isEqualTo("*-1\r\n");
                    assertThat(stat(early, "eventloop_cycles") - before).isLessThan(200);
                    assertThat(stat(early, "total_connections_received")).isEqualTo(1);

                    proceed(host, "released");
                    assertThat(late.read()).isEqualTo(PONG);
                }
            }
        }
    }

    private static void proceed(JavaProcess host, String answer) throws IOException {
        host.process().getOutputStream().write('\n');
        host.process().getOutputStream().flush();
        host.awaitOutput(answer);
    }

    /** An application that opens files until it cannot, and closes them again. A line of input starts each step. */
    static final class Host {
        public static void main(String[] args) throws IOException {
            // Silent at the start, so that the logger's first line comes when no file can be opened.
            EmbeddedRedis.builder()
                    .port(Integer.parseInt(args[0]))
                    .config("loglevel", "nothing")
                    .start()
                    .call("CONFIG", "SET", "loglevel", "notice");
            System.out.println("started");
            System.in.read();
            List<InputStream> files = new ArrayList<>();
            try {
                while (true) {
                    files.add(new FileInputStream(args[1]));
                }
            } catch (IOException noMore) {
                System.out.println("exhausted");
            }
            System.in.read();
            for (InputStream file : files) {
                file.close();
            }
            System.out.println("released");
            System.in.read();
        }
    }
}
