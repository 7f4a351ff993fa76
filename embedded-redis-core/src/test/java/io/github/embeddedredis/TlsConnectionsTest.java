package io.github.embeddedredis;

import static io.github.embeddedredis.support.Identity.CLIENT;
import static io.github.embeddedredis.support.Identity.SERVER;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.support.Restartable;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.TlsWire;
import io.github.embeddedredis.support.Wire;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What travels over TLS, and what goes wrong on the way. A bystander must be served through all of it. */
class TlsConnectionsTest {
    private static final String PONG = "+PONG\r\n";

    private final SSLContext context = CLIENT.context();

    @AutoClose
    private final EmbeddedRedisServer redis =
            Servers.frozen(Restartable.builder().tls(SERVER.context()));

    @AutoClose
    private Wire bystander = connect();

    TlsConnectionsTest() throws Exception {
        bystander.call("PING");
    }

    @AfterEach
    void onlyTheBystanderIsLeft() throws IOException {
        assertThat(bystander.call("PING")).isEqualTo(PONG);
        awaitClients(1);
    }

    private Wire connect() throws IOException {
        return TlsWire.connect(context, redis.tlsPort());
    }

    private void awaitClients(int count) {
        Servers.eventually(
                () -> assertThat(Servers.count(redis, "connected_clients")).isEqualTo(count));
    }

    private SSLSocket over(Socket plain, String protocol) throws IOException {
        plain.setTcpNoDelay(true);
        plain.connect(new InetSocketAddress("127.0.0.1", redis.tlsPort()));
        SSLSocket socket =
                (SSLSocket) context.getSocketFactory().createSocket(plain, "127.0.0.1", redis.tlsPort(), true);
        socket.setEnabledProtocols(new String[] {protocol});
        return socket;
    }

    private static String noise(int length) {
        byte[] bytes = new byte[length];
        new Random(length).nextBytes(bytes);
        return new String(bytes, ISO_8859_1);
    }

    /** Sends each piece on its own, and has the server take a turn before the next. */
    private Socket dribbling(int piece) {
        return new Socket() {
            @Override
            public OutputStream getOutputStream() throws IOException {
                return new FilterOutputStream(super.getOutputStream()) {
                    @Override
                    public void write(byte[] bytes, int offset, int length) throws IOException {
                        for (int done = 0; done < length; done += piece) {
                            out.write(bytes, offset + done, Math.min(piece, length - done));
                            redis.call("PING");
                        }
                    }
                };
            }
        };
    }

    @ParameterizedTest
    @CsvSource({"TLSv1.2, 1, 100", "TLSv1.3, 1, 100", "TLSv1.2, 1009, 200000", "TLSv1.3, 1009, 200000"})
    void recordsMaySplitAnywhere(String protocol, int piece, int length) throws IOException {
        try (Wire wire = new Wire(over(dribbling(piece), protocol), redis.tlsPort())) {
            assertThat(wire.call("ECHO", noise(length))).isEqualTo(Wire.bulk(noise(length)));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"TLSv1.2", "TLSv1.3"})
    void largeRepliesWaitForASlowReaderAndAllArriveBeforeTheClose(String protocol) throws IOException {
        String value = noise(3_000_000);
        Socket plain = new Socket();
        plain.setReceiveBufferSize(16_384);
        try (Wire wire = new Wire(over(plain, protocol), redis.tlsPort())) {
            wire.call("SET", "k", value);
            wire.write("GET k\r\n".repeat(4) + "SET done 1\r\nQUIT\r\n");
            Servers.eventually(
                    () -> assertThat(bystander.call("EXISTS", "done")).isEqualTo(":1\r\n"));
            for (int i = 0; i < 4; i++) {
                assertThat(wire.read().equals(Wire.bulk(value))).isTrue();
            }
            assertThat(wire.read() + wire.read()).isEqualTo("+OK\r\n+OK\r\n");
            assertThat(wire.isClosedByServer()).isTrue();
        }
    }

    @Test
    void aPipelineOfManyRecordsIsAnsweredInOrder() throws IOException {
        try (Wire wire = connect()) {
            wire.write("INCR n\r\n".repeat(30_000));
            for (int i = 0; i < 2000; i++) {
                wire.send("INCR", "n");
            }
            for (int i = 1; i <= 32_000; i++) {
                assertThat(wire.read()).isEqualTo(":" + i + "\r\n");
            }
        }
    }

    @Test
    void pushesAndBlockedRepliesArrive() throws IOException {
        try (Wire subscriber = connect();
                Wire waiter = connect()) {
            subscriber.call("SUBSCRIBE", "c");
            waiter.send("BLPOP", "q", "0");
            redis.call("PUBLISH", "c", "m");
            redis.call("RPUSH", "q", "e");
            assertThat(subscriber.read()).isEqualTo(Wire.encode("message", "c", "m"));
            assertThat(waiter.read()).isEqualTo(Wire.encode("q", "e"));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "PING\r\n",
                "*1\r\n$4\r\nPING\r\n",
                "GET / HTTP/1.1\r\n\r\n",
                "\u0016\3\3\0\5\1\0\0\1x",
                "\u0016\3\3\u00ff\u00ff",
                "\u0017\3\3\0\6PING\r\n"
            })
    void plainTextAndGarbageAreClosedAndRunNothing(String bytes) throws IOException {
        redis.call("CONFIG", "RESETSTAT");
        try (Socket socket = new Socket("127.0.0.1", redis.tlsPort())) {
            socket.setSoTimeout(30_000);
            socket.getOutputStream().write(bytes.getBytes(ISO_8859_1));
            // At most an alert record comes before the end.
            assertThat(new String(socket.getInputStream().readAllBytes(), ISO_8859_1))
                    .matches("(?s)(\u0015.{6})?");
        }
        assertThat(redis.call("INFO", "commandstats").asString()).doesNotContain("ping");
    }

    @Test
    void aDamagedRecordEndsItsConnection() throws IOException {
        Socket plain = new Socket();
        try (Wire wire = new Wire(over(plain, "TLSv1.3"), redis.tlsPort())) {
            wire.call("PING");
            plain.getOutputStream().write(("\u0017\3\3\0\100" + noise(64)).getBytes(ISO_8859_1));
            awaitClients(1);
        }
    }

    @Test
    void aStalledHandshakeHoldsUpNobodyAndTimesOut() throws IOException {
        try (Wire silent = new Wire(redis.tlsPort());
                Wire halfway = new Wire(redis.tlsPort()).write("\u0016\3\3\1\0\1\0")) {
            awaitClients(3);
            TlsWire.ping(context, redis.tlsPort());
            redis.call("CONFIG", "SET", "timeout", 10);
            redis.clock().advance(Duration.ofSeconds(9));
            bystander.call("PING");
            redis.clock().advance(Duration.ofSeconds(2));
            awaitClients(1);
        }
    }

    @Test
    void whatPrecedesCloseNotifyRunsThoughTheSocketStaysOpen() throws IOException {
        try (Socket plain = new Socket() {
            @Override
            public void shutdownOutput() {}
        }) {
            SSLSocket socket = over(plain, "TLSv1.3");
            new Wire(socket, redis.tlsPort()).send("SET", "k", "v");
            socket.shutdownOutput();
            awaitClients(1);
            assertThat(redis.call("GET", "k").asString()).isEqualTo("v");
        }
    }

    @Test
    void keysMayBeUpdatedButNothingRenegotiated() throws IOException {
        SSLSocket modern = over(new Socket(), "TLSv1.3");
        SSLSocket older = over(new Socket(), "TLSv1.2");
        try (Wire updating = new Wire(modern, redis.tlsPort());
                Wire renegotiating = new Wire(older, redis.tlsPort())) {
            assertThat(updating.call("PING") + renegotiating.call("PING")).isEqualTo(PONG + PONG);
            modern.startHandshake();
            assertThat(updating.call("PING") + updating.call("PING")).isEqualTo(PONG + PONG);
            older.startHandshake();
            awaitClients(2);
        }
    }

    @Test
    void aClientPastMaxclientsIsClosed() {
        redis.call("CONFIG", "SET", "maxclients", 1);
        TlsWire.assertRefused(context, redis.tlsPort());
        assertThat(Servers.count(redis, "rejected_connections")).isEqualTo(1);
    }

    @Test
    void aRestartKeepsBothPorts() throws IOException {
        List<URI> addresses = List.of(redis.uri(), redis.tlsUri());
        redis.restart();
        assertThat(bystander.isClosedByServer()).isTrue();
        bystander.close();
        bystander = connect();
        assertThat(List.of(redis.uri(), redis.tlsUri())).isEqualTo(addresses).doesNotHaveDuplicates();
    }

    @Test
    void refusingConnectionsClosesTheTlsPortToo() throws IOException {
        try (Fault fault = redis.faults().refuseConnections()) {
            assertThatThrownBy(this::connect).isInstanceOf(ConnectException.class);
        }
        TlsWire.ping(context, redis.tlsPort());
    }

    @Test
    void aHangHoldsOldAndNewClientsUntilItEnds() throws Exception {
        Fault hang = redis.faults().hang();
        try (Wire late = connect()) {
            bystander.send("INCR", "n");
            late.send("INCR", "n");
            assertThat(redis.call("EXISTS", "n").asLong()).isZero();
            hang.close();
            assertThat(List.of(bystander.read(), late.read())).containsExactlyInAnyOrder(":1\r\n", ":2\r\n");
        }
    }
}
