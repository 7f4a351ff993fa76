package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.time.Duration;
import java.util.function.Supplier;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The parameters that limit what clients hold. */
class ClientLimitsTest {
    // More than the kernel takes for a client that does not read.
    private static final int UNSENDABLE = 30_000_000;

    @AutoClose
    private final EmbeddedRedis redis = Servers.frozen(EmbeddedRedis.builder().config("loglevel", "nothing"));

    @AutoClose
    private final Wire wire = new Wire(redis.port());

    @AutoClose
    private final Wire other = new Wire(redis.port());

    ClientLimitsTest() throws IOException {
        wire.call("PING");
        other.call("PING");
    }

    @Test
    void theHardLimitOfItsClassClosesAClientButItsTransactionRunsWhole() throws IOException {
        redis.call("CONFIG", "SET", "client-output-buffer-limit", "normal 100000 0 0");
        other.call("SUBSCRIBE", "news");
        redis.call("SET", "big", new byte[200_000]);
        wire.call("MULTI");
        wire.call("GET", "big");
        wire.call("PUBLISH", "news", "x".repeat(200_000));

        assertThat(wire.send("EXEC").isClosedByServer()).isTrue();
        assertThat(other.read()).hasSizeGreaterThan(200_000);
        assertThat(Servers.count(redis, "client_output_buffer_limit_disconnections"))
                .isEqualTo(1);
    }

    @Test
    void aSubscriberHasALimitByDefault() throws IOException {
        wire.call("SUBSCRIBE", "news");
        redis.call("PUBLISH", "news", new byte[33 << 20]);

        assertThat(wire.isClosedByServer()).isTrue();
    }

    @Test
    void theSoftLimitClosesAClientThatStaysOverIt() throws IOException {
        redis.call("CONFIG", "SET", "client-output-buffer-limit", "pubsub 0 100000 10");
        wire.call("SUBSCRIBE", "news");
        redis.call("PUBLISH", "news", new byte[UNSENDABLE]);
        redis.clock().advance(Duration.ofSeconds(9));
        assertThat(wire.read()).hasSizeGreaterThan(UNSENDABLE);

        redis.call("PUBLISH", "news", new byte[UNSENDABLE]);
        redis.clock().advance(Duration.ofSeconds(10));
        assertThat(Servers.count(redis, "pubsub_clients")).isEqualTo(1);
        assertThat(Servers.count(redis, "client_recent_max_output_buffer")).isGreaterThan(100_000);
        redis.clock().advance(Duration.ofSeconds(1));
        assertThat(Servers.count(redis, "pubsub_clients")).isZero();
    }

    @Test
    void aQueueCountsAgainstTheQueryBufferLimit() throws IOException {
        redis.call("CONFIG", "SET", "client-query-buffer-limit", "1mb");
        wire.call("MULTI");
        assertThat(wire.call("SET", "k", "x".repeat(1_040_000))).isEqualTo("+QUEUED\r\n");

        assertThat(wire.send("SET", "k", "x".repeat(10_000)).isClosedByServer()).isTrue();
        assertThat(Servers.count(redis, "client_query_buffer_limit_disconnections"))
                .isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource({"1000000, 0", "1%, 100000000"})
    void theLargestClientIsEvictedFirst(String limit, String maxmemory) throws IOException {
        hold(wire, 700_000);
        hold(other, 400_000);

        redis.call("CONFIG", "SET", "maxmemory", maxmemory, "maxmemory-clients", limit);
        assertThat(wire.isClosedByServer()).isTrue();
        assertThat(other.call("EXEC")).isEqualTo("*1\r\n+OK\r\n");
        assertThat(Servers.count(redis, "evicted_clients")).isEqualTo(1);
    }

    @Test
    void noEvictPassesTheEvictionOn() throws IOException {
        wire.call("CLIENT", "NO-EVICT", "on");
        hold(wire, 700_000);
        hold(other, 400_000);

        redis.call("CONFIG", "SET", "maxmemory-clients", 1);
        assertThat(other.isClosedByServer()).isTrue();
        assertThat(wire.call("EXEC")).isEqualTo("*1\r\n+OK\r\n");
    }

    @Test
    void aRequestThatDeclaresMoreThanAllClientsMayHoldIsEvictedAtOnce() throws IOException {
        redis.call("CONFIG", "SET", "maxmemory-clients", "1mb");

        assertThat(wire.write("*1\r\n$2000000\r\n").isClosedByServer()).isTrue();
        assertThat(Servers.count(redis, "evicted_clients")).isEqualTo(1);
    }

    @Test
    void aDeclaredLengthTakesNothingUntilItsBytesArrive() throws IOException {
        wire.write("*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$20000000\r\n" + "x".repeat(100_000));

        Servers.eventually(() -> assertThat(other.call("CLIENT", "LIST")).contains(" qbuf=100000 "));
        assertThat(Servers.count(redis, "client_recent_max_input_buffer")).isBetween(100_000L, 300_000L);
    }

    @Test
    void whatALongArgumentTakesDoesNotDependOnThePiecesInWhichItCame() throws IOException {
        assertThat(bufferAfter(wire, 60_000, 60_000, 11_072)).isEqualTo(bufferAfter(other, 40_000, 40_000, 51_072));
    }

    /** Sends all of an argument of 128 KB but its line end, and returns what CLIENT LIST says of the buffer. */
    private String bufferAfter(Wire client, int... pieces) throws IOException {
        String id = client.call("CLIENT", "ID").substring(1).strip();
        Supplier<String> listed = () -> redis.call("CLIENT", "LIST", "ID", id).asString();
        client.write("*2\r\n$131072\r\n");
        int sent = 0;
        for (int piece : pieces) {
            client.write("x".repeat(piece));
            sent += piece;
            String arrived = " qbuf=" + sent + " ";
            Servers.eventually(() -> assertThat(listed.get()).contains(arrived));
        }
        return listed.get().replaceAll("(?s).* (qbuf=\\d+ qbuf-free=\\d+) .*", "$1");
    }

    private static void hold(Wire client, int bytes) throws IOException {
        client.call("MULTI");
        assertThat(client.call("SET", "k", "x".repeat(bytes))).isEqualTo("+QUEUED\r\n");
    }
}
