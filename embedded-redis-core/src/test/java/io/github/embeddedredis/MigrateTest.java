package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.internal.net.Peers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.support.EveryEncoding;
import io.github.embeddedredis.support.Restartable;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class MigrateTest {
    private static final int PATIENT = 60_000;

    @AutoClose
    private final EmbeddedRedisServer source = Servers.frozen(Restartable.builder());

    @AutoClose
    private final EmbeddedRedisServer target = Servers.frozen(Restartable.builder());

    @AutoClose
    private final Wire wire = new Wire(source.port());

    // A target whose answers the test writes.
    @AutoClose
    private final ServerSocket mock = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());

    MigrateTest() throws IOException {
        mock.setSoTimeout(PATIENT);
        source.call("MSET", "a", "1", "b", "2");
    }

    private Wire send(int port, int timeout, String options) throws IOException {
        List<String> words = new ArrayList<>(List.of("MIGRATE", "127.0.0.1", "" + port, "", "0", "" + timeout));
        words.addAll(Text.words(options));
        return wire.send(words.toArray(String[]::new));
    }

    private String migrate(String options) throws IOException {
        return send(target.port(), PATIENT, options).read();
    }

    private static List<String> keys(EmbeddedRedis redis) {
        return redis.call("KEYS", "*").asList().stream()
                .map(Reply::asString)
                .sorted()
                .toList();
    }

    @Test
    void everyEncodingMoves() throws IOException {
        EveryEncoding.fill(source);
        EveryEncoding.run(source, "PERSIST text\nDEL list\nSETRANGE large 300000 x");
        EveryEncoding.run(target, "CONFIG SET list-max-listpack-size 2");
        source.call("CONFIG", "SET", "rdbcompression", "no");
        Map<String, String> before = EveryEncoding.describe(source);
        assertThat(migrate("KEYS missing " + String.join(" ", before.keySet()))).isEqualTo("+OK\r\n");
        assertThat(EveryEncoding.describe(target)).isEqualTo(before);
        assertThat(keys(source)).isEmpty();
    }

    @Test
    void aCopyTakesItsTimeToLiveToTheDatabaseThatIsNamed() throws IOException {
        source.call("PEXPIRE", "a", 5000);
        target.clock().advance(Duration.ofDays(1));
        assertThat(wire.call("MIGRATE", "localhost", "" + target.port(), "a", "2", "" + PATIENT, "COPY"))
                .isEqualTo("+OK\r\n");
        assertThat(migrate("KEYS b")).isEqualTo("+OK\r\n");
        assertThat(keys(source)).containsExactly("a");
        assertThat(keys(target)).containsExactly("b");
        try (Wire other = new Wire(target.port())) {
            other.call("SELECT", "2");
            assertThat(other.call("PTTL", "a")).isEqualTo(":5000\r\n");
        }
    }

    @Test
    void onlyTheKeysThatTheTargetTakesAreDeleted() throws IOException {
        target.call("SET", "a", "theirs");
        assertThat(migrate("KEYS a b"))
                .isEqualTo("-ERR Target instance replied with error: BUSYKEY Target key name already exists.\r\n");
        assertThat(keys(source)).containsExactly("a");
        assertThat(migrate("REPLACE KEYS a a")).isEqualTo("+OK\r\n");
        assertThat(keys(source)).isEmpty();
        assertThat(target.call("GET", "a").asString()).isEqualTo("1");
    }

    @Test
    void itLogsIn() throws IOException {
        EveryEncoding.run(target, "CONFIG SET requirepass secret\nACL SETUSER mover on >other ~* +@all");
        assertThat(migrate("AUTH wrong KEYS a")).startsWith("-ERR Target instance replied with error: WRONGPASS");
        assertThat(migrate("AUTH secret KEYS a")).isEqualTo("+OK\r\n");
        target.faults().disconnectAll();
        assertThat(migrate("AUTH2 mover other KEYS b")).isEqualTo("+OK\r\n");
        assertThat(keys(target)).containsExactly("a", "b");
    }

    @Test
    void theConnectionIsKeptAndOpenedAgainAfterARestartOfTheTarget() throws IOException {
        migrate("COPY KEYS a");
        migrate("COPY KEYS b");
        assertThat(Servers.count(source, "migrate_cached_sockets")).isOne();
        assertThat(Servers.count(target, "total_connections_received")).isOne();
        target.restart(false);
        assertThat(migrate("KEYS a")).isEqualTo("+OK\r\n");
        source.close();
        Servers.eventually(
                () -> assertThat(Servers.count(target, "connected_clients")).isZero());
    }

    @Test
    void anIdleConnectionIsClosedAfterTenSeconds() throws IOException {
        AtomicLong nanos = new AtomicLong();
        try (EventLoop loop = new EventLoop(1)) {
            Peers peers = new Peers(loop, nanos::get, () -> false);
            peers.open("127.0.0.1", mock.getLocalPort(), PATIENT);
            nanos.set(TimeUnit.SECONDS.toNanos(10));
            assertThat(peers.onTime(loop, 0, null)).isPositive();
            nanos.incrementAndGet();
            assertThat(peers.onTime(loop, 0, null)).isEqualTo(EventLoop.NO_MORE);
        }
        try (Socket accepted = mock.accept()) {
            assertThat(accepted.getInputStream().read()).isEqualTo(-1);
        }
    }

    @Test
    void aTargetThatIsGoneOrSilentLosesNoKey() throws IOException {
        int port = target.port();
        target.close();
        assertThat(send(port, PATIENT, "KEYS a").read())
                .isEqualTo("-IOERR error or timeout connecting to the client\r\n");
        assertThat(send(mock.getLocalPort(), 200, "KEYS a").read()).startsWith("-IOERR error or timeout");
        assertThat(keys(source)).containsExactly("a", "b");
        assertThat(Servers.count(source, "migrate_cached_sockets")).isZero();
    }

    @Test
    void anAnswerThatIsNotRedissConfirmsNothing() throws IOException {
        send(mock.getLocalPort(), PATIENT, "KEYS a b");
        try (Socket accepted = mock.accept()) {
            accepted.getOutputStream()
                    .write(Slice.of("+OK\r\n+OK\r\nHTTP/1.1 400 Bad Request\r\n")
                            .array());
            assertThat(wire.read()).isEqualTo("-IOERR error or timeout reading to target instance\r\n");
        }
        assertThat(keys(source)).containsExactly("b");
    }

    @Test
    @Timeout(30)
    void aStopEndsTheWait() throws IOException {
        send(mock.getLocalPort(), Integer.MAX_VALUE, "KEYS a");
        try (Socket accepted = mock.accept()) {
            source.stop();
            accepted.getInputStream().readAllBytes();
        }
        source.start();
        assertThat(keys(source)).containsExactly("a", "b");
    }

    @Test
    void nothingIsSentInTheClearWhereTlsIsAskedFor() throws IOException {
        source.call("CONFIG", "SET", "tls-cluster", "yes");
        assertThat(migrate("KEYS a")).startsWith("-ERR MIGRATE over TLS is not included");
        assertThat(Servers.count(target, "total_connections_received")).isZero();
    }
}
