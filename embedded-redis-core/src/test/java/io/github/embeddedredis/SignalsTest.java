package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.JavaProcess;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How the jar takes SIGTERM and SIGINT. */
@EnabledOnOs(OS.LINUX)
class SignalsTest {
    // A build that runs in the background of a shell would pass on an ignored SIGINT.
    private static final List<String> LAUNCHER = List.of("env", "--default-signal=INT");

    @TempDir
    private Path folder;

    @AutoClose
    private JavaProcess jar;

    @AutoClose
    private Wire wire;

    private int port;

    private void start(String jvmOption) throws IOException {
        port = Servers.freePort();
        jar = new JavaProcess(
                LAUNCHER, folder, jvmOption, Main.class.getName(), "--port", "" + port, "--save", "3600 1");
        jar.awaitOutput("Ready to accept");
        wire = new Wire(port);
        wire.call("MSET", "a", "1", "b", "2");
    }

    private void start() throws IOException {
        start("-Xmx64m");
    }

    private void send(String signal) throws Exception {
        Process kill = new ProcessBuilder(
                        "sh", "-c", "kill -" + signal + " " + jar.process().pid())
                .start();
        assertThat(kill.waitFor()).isZero();
    }

    private int exitStatus() {
        Servers.eventually(() -> assertThat(jar.process().isAlive()).isFalse());
        return jar.process().exitValue();
    }

    @ParameterizedTest
    @CsvSource({"INT, false", "TERM, true"})
    void eachSignalHasItsOwnOptions(String signal, boolean saves) throws Exception {
        start();
        wire.call("CONFIG", "SET", "shutdown-on-sigint", "nosave");
        send(signal);
        assertThat(exitStatus()).isZero();
        assertThat(jar.output()).contains("Received SIG" + signal);
        assertThat(Files.exists(folder.resolve("dump.rdb"))).isEqualTo(saves);
    }

    @Test
    void aFailedSaveCallsTheShutdownOffUntilTheNextSignal() throws Exception {
        start();
        Path dump = Files.createDirectory(folder.resolve("dump.rdb"));
        send("INT");
        jar.awaitOutput("was called off");
        assertThat(wire.call("GET", "a")).isEqualTo(Wire.bulk("1"));

        Files.delete(dump);
        send("INT");
        assertThat(exitStatus()).isZero();
        assertThat(dump).isRegularFile();
    }

    @Test
    void aSecondInterruptDoesNotWaitForTheSave() throws Exception {
        start();
        wire.call("CONFIG", "SET", "rdb-key-save-delay", "1000000000");
        send("INT");
        jar.awaitOutput("Saving the final RDB");
        send("INT");
        assertThat(exitStatus()).isOne();
        assertThat(folder.resolve("dump.rdb")).doesNotExist();
    }

    @Test
    void shutdownAbortCallsOffASignalThatWaitsForAReplica() throws Exception {
        start();
        wire.call("CONFIG", "SET", "shutdown-timeout", "1000");
        try (Wire replica = new Wire(port)) {
            replica.send("PSYNC", "?", "-1");
            jar.awaitOutput("Synchronization with replica");
            wire.call("SET", "unacknowledged", "1");
            send("TERM");
            jar.awaitOutput("Waiting for replicas");
            assertThat(wire.call("SHUTDOWN", "ABORT")).isEqualTo("+OK\r\n");
            jar.awaitOutput("was called off");
            assertThat(wire.call("SET", "k", "v")).isEqualTo("+OK\r\n");
        }
    }

    @Test
    void anUnfinishedFirstAofBaseRefusesTheStop() throws Exception {
        start();
        wire.call("CONFIG", "SET", "rdb-key-save-delay", "1000000000", "appendonly", "yes");
        assertThat(wire.call("SHUTDOWN")).isEqualTo("-ERR Errors trying to SHUTDOWN. Check logs.\r\n");
        send("TERM");
        jar.awaitOutput("was called off");
        assertThat(jar.output()).contains("Writing initial AOF, can't exit.");
        assertThat(wire.call("PING")).isEqualTo("+PONG\r\n");
    }

    @Test
    void aRuntimeThatCannotCatchSignalsStillSaves() throws Exception {
        start("--limit-modules=java.base,jdk.net");
        send("TERM");
        assertThat(exitStatus()).isZero();
        assertThat(jar.output()).contains("Received a signal to stop");
        assertThat(folder.resolve("dump.rdb")).isRegularFile();
    }
}
