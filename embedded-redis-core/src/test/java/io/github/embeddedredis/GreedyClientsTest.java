package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.JavaProcess;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Clients that together ask for several times the heap, of a JVM that would exit if it ran out. */
class GreedyClientsTest {
    private static final String NO_ROOM = "-OOM the request does not fit in the heap\r\n";
    private static final String TOO_MUCH = "-OOM the command would make this connection hold too much of the heap\r\n";
    private static final String CLOSED = "-OOM this connection holds too much of the heap, and is closed\r\n";
    private static final String MEGABYTE = "x".repeat(1 << 20);

    @AutoClose
    private static JavaProcess server;

    private static int port;

    private final List<Wire> crowd = new ArrayList<>();

    @BeforeAll
    static void start(@TempDir Path directory) throws IOException {
        port = Servers.freePort();
        server = new JavaProcess(
                directory,
                "-Xmx128m",
                "-XX:+UseG1GC",
                "-XX:+ExitOnOutOfMemoryError",
                Main.class.getName(),
                "--port",
                "" + port);
        server.awaitOutput("Ready to accept");
        try (Wire wire = new Wire(port)) {
            // The data take nearly half of the heap, which is all that they may.
            for (int i = 0; i < 600; i++) {
                assertThat(wire.call("SETRANGE", "data" + i, "100000", "x")).startsWith(":");
            }
        }
    }

    private Wire connect() throws IOException {
        crowd.add(new Wire(port));
        return crowd.get(crowd.size() - 1);
    }

    @AfterEach
    void aModestClientIsServedAndAllRoomComesBack() throws IOException {
        try (Wire modest = new Wire(port)) {
            modest.call("WATCH", "n");
            modest.call("MULTI");
            modest.call("ECHO", "hello");
            assertThat(modest.call("EXEC")).isEqualTo(Wire.encode("hello"));
            modest.call("CLIENT", "KILL", "SKIPME", "yes");
            assertThat(modest.call("EXISTS", MEGABYTE.repeat(15))).isEqualTo(":0\r\n");
        } catch (IOException gone) {
            throw new AssertionError("The server's output:\n" + server.output(), gone);
        } finally {
            for (Wire member : crowd) {
                member.close();
            }
        }
    }

    @Test
    void aRequestThatCannotFitIsRefusedAtOnceAndTheConnectionGoesOn() throws IOException {
        Wire wire = connect();
        wire.call("MULTI");

        assertThat(wire.write("*4\r\n$3\r\nSET\r\n$1\r\nk\r\n$" + (200 << 20) + "\r\n")
                        .read())
                .isEqualTo(NO_ROOM);
        for (int i = 0; i < 200; i++) {
            wire.write(MEGABYTE);
        }
        assertThat(wire.write("\r\n$2\r\nNX\r\nEXEC\r\n").read()).startsWith("-EXECABORT");
        assertThat(connect().write("*2000000000\r\n").read()).isEqualTo(NO_ROOM);
    }

    @Test
    void declaredLengthsReserveNothing() throws IOException {
        for (int i = 0; i < 200; i++) {
            connect().write("*2\r\n$6\r\nEXISTS\r\n$" + (15 << 20) + "\r\nx");
        }

        assertThat(crowd.get(0).write(MEGABYTE.repeat(15).substring(1) + "\r\n").read())
                .isEqualTo(":0\r\n");
    }

    @Test
    void inputThatPilesUpBehindABlockedCommandIsLimited() throws IOException {
        connect().call("CONFIG", "RESETSTAT");
        Wire wire = connect().send("BLPOP", "q", "0");
        for (int i = 0; i < 100; i++) {
            try {
                wire.send("ECHO", "x".repeat(170_000));
            } catch (IOException alreadyClosed) {
                break;
            }
        }

        Servers.eventually(() ->
                assertThat(connect().call("INFO", "stats")).contains("client_query_buffer_limit_disconnections:1\r"));
    }

    @ParameterizedTest
    @CsvSource({"30, 10000000", "500, 600000"})
    void unfinishedRequestsAreRefusedOrServed(int clients, int size) throws IOException {
        String allButTheEnd = "*2\r\n$6\r\nEXISTS\r\n$" + size + "\r\n" + "x".repeat(size);
        for (int i = 0; i < clients; i++) {
            connect().write(allButTheEnd);
        }

        Set<String> replies = new HashSet<>();
        for (Wire wire : crowd) {
            replies.add(wire.write("\r\n").read());
            assertThat(wire.call("PING")).isEqualTo("+PONG\r\n");
        }
        assertThat(replies).containsExactlyInAnyOrder(NO_ROOM, ":0\r\n");
    }

    @Test
    void tinyArgumentsCountToo() throws IOException {
        String allButTheEnd = "*250002\r\n$6\r\nEXISTS\r\n" + "$0\r\n\r\n".repeat(250_000);
        for (int i = 0; i < 20; i++) {
            connect().write(allButTheEnd);
        }

        Set<String> replies = new HashSet<>();
        for (Wire wire : crowd) {
            replies.add(wire.write("$0\r\n\r\n").read());
        }
        assertThat(replies).containsExactlyInAnyOrder(NO_ROOM, ":0\r\n");
    }

    @Test
    void queuesAreLimitedTogether() throws IOException {
        String request = Wire.encode("EXISTS", "x".repeat(100_000));
        for (int i = 0; i < 30; i++) {
            Wire wire = connect();
            wire.call("MULTI");
            for (int step = 0; step < (i == 0 ? 150 : 80); step++) {
                assertThat(wire.write(request).read()).isIn("+QUEUED\r\n", TOO_MUCH, NO_ROOM);
            }
        }

        assertThat(crowd.get(0).read()).isEqualTo(CLOSED);
    }

    @ParameterizedTest
    @ValueSource(strings = {"SUBSCRIBE", "PSUBSCRIBE", "SSUBSCRIBE", "WATCH", "BLPOP", "CLIENT TRACKING on BCAST"})
    void namesThatAClientWaitsOnAreLimited(String command) throws IOException {
        assertThat(connect().call(request(command, 0, 120_000))).isEqualTo(TOO_MUCH);

        // Each is much smaller than the first, which therefore gives way.
        int warnings = server.output().length();
        Wire observer = connect();
        for (int i = 1; i <= 30; i++) {
            long before = bytesFromOthers(observer);
            Wire wire = connect().send(request(command, i, i == 1 ? 45_000 : 20_000));
            if (command.equals("BLPOP")) {
                // It may get no reply, and smaller requests must not overtake it.
                Servers.eventually(() -> assertThat(bytesFromOthers(observer)).isEqualTo(before + wire.bytesSent()));
            } else {
                assertThat(wire.read()).matches(reply -> !reply.startsWith("-") || reply.equals(TOO_MUCH));
            }
        }
        Servers.eventually(() -> assertThat(server.output().substring(warnings)).contains("held too much of the heap"));
    }

    private static long bytesFromOthers(Wire observer) throws IOException {
        String read = observer.call("INFO", "stats").replaceAll("(?s).*\ntotal_net_input_bytes:(\\d+).*", "$1");
        return Long.parseLong(read) - observer.bytesSent();
    }

    private static String[] request(String command, int client, int names) {
        List<String> words = new ArrayList<>(List.of(command.split(" ")));
        for (int i = 0; i < names; i++) {
            if (command.startsWith("CLIENT")) {
                words.add("PREFIX");
            }
            words.add((10 + client) + ":" + i + ":");
        }
        if (command.equals("BLPOP")) {
            words.add("0");
        }
        return words.toArray(String[]::new);
    }

    @Test
    void clientNamesAreLimitedAlsoInTheLogsThatOutliveThem() throws IOException {
        connect().call("CONFIG", "SET", "slowlog-log-slower-than", "0");
        for (int i = 0; i < 60; i++) {
            Wire wire = connect();
            assertThat(wire.call("CLIENT", "SETNAME", MEGABYTE.repeat(4))).isIn("+OK\r\n", TOO_MUCH, NO_ROOM);
            assertThat(wire.call("AUTH", "nobody" + i, "wrong")).startsWith("-WRONGPASS");
            if (i < 50) {
                wire.close();
            }
        }

        connect().call("CONFIG", "SET", "slowlog-log-slower-than", "10000");
        assertThat(connect().call("CLIENT", "LIST")).isEqualTo("-OOM the reply does not fit in the heap\r\n");
    }

    @Test
    void trackedKeysAreInvalidatedToMakeRoom() throws IOException {
        Wire wire = connect();
        wire.call("HELLO", "3");
        wire.call("CLIENT", "TRACKING", "on");
        String padding = "x".repeat(100_000);

        int invalidations = 0;
        for (int i = 0; i < 2000; i++) {
            for (String reply = wire.call("GET", i + padding); reply.startsWith(">"); reply = wire.read()) {
                assertThat(reply).endsWith("\n" + invalidations++ + padding + "\r\n");
            }
        }
        assertThat(invalidations).isBetween(1900, 1999);
    }

    @Test
    void messagesThatWaitForAScriptsEndAreLimited() throws IOException {
        Wire wire = connect();
        wire.call("HELLO", "3");
        wire.call("CLIENT", "TRACKING", "on", "BCAST");

        wire.send(
                "EVAL",
                "local s = ('x'):rep(1e5) for i = 1, 2000 do redis.call('set', s .. i, 1) redis.call('del', s .. i) end",
                "0");
        assertThat(wire.isClosedByServer()).isTrue();
    }

    @Test
    void clientsThatNeverReadAreClosed() throws IOException {
        Wire publisher = connect();
        for (int i = 0; i < 50; i++) {
            connect().call("SUBSCRIBE", "news");
        }
        for (int i = 0; i < 30; i++) {
            publisher.call("PUBLISH", "news", MEGABYTE);
        }

        assertThat(server.output()).contains("its unsent replies took too much of the heap");
    }
}
