package io.github.embeddedredis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProtocolTest {
    @AutoClose
    private final EmbeddedRedis redis = Servers.frozen();

    @AutoClose
    private final Wire wire = new Wire(redis.port());

    @AutoClose
    private final Wire bystander = new Wire(redis.port());

    ProtocolTest() throws IOException {}

    static Stream<Arguments> protocolErrors() {
        return Stream.of(
                Arguments.of("*x\r\n", "invalid multibulk length"),
                Arguments.of("*3000000000\r\n", "invalid multibulk length"),
                Arguments.of("*1\r\nfoo\r\n", "expected '$', got 'f'"),
                Arguments.of("*1\r\n\r\n", "expected '$', got ' '"),
                Arguments.of("*1\r\n$-1\r\n", "invalid bulk length"),
                Arguments.of("*1\r\n$536870913\r\n", "invalid bulk length"),
                Arguments.of("SET k \"open\r\n", "unbalanced quotes in request"),
                Arguments.of("SET k 'a'b\r\n", "unbalanced quotes in request"),
                Arguments.of("x".repeat(65_537), "too big inline request"),
                Arguments.of("*" + "1".repeat(65_536), "too big mbulk count string"),
                Arguments.of("*1\r\n$" + "1".repeat(65_536), "too big bulk count string"));
    }

    @ParameterizedTest(name = "{1}")
    @MethodSource("protocolErrors")
    void aProtocolErrorClosesThatConnectionOnly(String bytes, String cause) throws IOException {
        assertThat(wire.write("PING\r\n" + bytes).read()).isEqualTo("+PONG\r\n");
        assertThat(wire.read()).isEqualTo("-ERR Protocol error: " + cause + "\r\n");
        assertThat(wire.isClosedByServer()).isTrue();
        assertThat(bystander.call("PING")).isEqualTo("+PONG\r\n");
    }

    @ParameterizedTest
    @CsvSource({"*11, multibulk", "*1\\r\\n$16385, bulk"})
    void aStrangerMayNotSendMuch(String header, String kind) throws IOException {
        redis.call("CONFIG", "SET", "requirepass", "secret");
        try (Wire stranger = new Wire(redis.port())) {
            assertThat(stranger.write(header.translateEscapes() + "\r\n").read())
                    .isEqualTo("-ERR Protocol error: unauthenticated " + kind + " length\r\n");
        }
    }

    @Test
    void inlineCommandsAreQuotedAsInRedisCli() throws IOException {
        wire.write(
                "\r\n*0\r\n*-1\r\n  mset \"a b\" \"\\x00\\xff\\n\\\"\\q\" 'it\\'s' '\\n'\nMGET \"a b\" \"it's\"\r\n");
        assertThat(wire.read()).isEqualTo("+OK\r\n");
        assertThat(wire.read()).isEqualTo(Wire.encode("\0\377\n\"q", "\\n"));
    }

    @Test
    void aRequestMayBeSplitAtAnyByte() throws IOException {
        String requests = Wire.encode("SET", "k", "a\r\nb") + "GET k\r\n";
        for (int i = 0; i < requests.length(); i++) {
            wire.write(requests.substring(i, i + 1));
            Servers.eventually(() -> assertThat(Servers.count(redis, "total_net_input_bytes"))
                    .isEqualTo(wire.bytesSent() + bystander.bytesSent()));
            // Another client's request passes through the shared buffer in between.
            assertThat(bystander.call("ECHO", "x".repeat(40))).isEqualTo(Wire.bulk("x".repeat(40)));
        }
        assertThat(wire.read() + wire.read()).isEqualTo("+OK\r\n" + Wire.bulk("a\r\nb"));
    }

    @Test
    void aLongPipelineIsAnsweredInOrder() throws IOException {
        wire.write(Wire.encode("INCR", "n").repeat(100_000));
        for (int i = 1; i <= 100_000; i++) {
            assertThat(wire.read()).isEqualTo(":" + i + "\r\n");
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 255, 256, 16_384, 65_536, 20_000_000})
    void valuesOfAnySizeComeBackWhole(int size) throws IOException {
        byte[] bytes = new byte[size];
        new Random(size).nextBytes(bytes);
        String value = new String(bytes, ISO_8859_1);
        wire.send("SET", "k", value)
                .send("HSET", "h", "f", value)
                .send("GET", "k")
                .send("HGET", "h", "f")
                .write("QUIT\r\nDEL k\r\n");
        assertThat(wire.read() + wire.read()).isEqualTo("+OK\r\n:1\r\n");
        assertThat(List.of(wire.read(), wire.read())).allMatch(Wire.bulk(value)::equals);
        assertThat(wire.read()).isEqualTo("+OK\r\n");
        assertThat(wire.isClosedByServer()).isTrue();
        assertThat(bystander.call("EXISTS", "k")).isEqualTo(":1\r\n");
    }

    @Test
    void theWriteHandlerIsInstalledOnlyWhileTheSocketIsFull() throws IOException {
        redis.call("SET", "k", new byte[30_000_000]);
        wire.call("CLIENT", "SETNAME", "slow");
        wire.send("GET", "k");
        Servers.eventually(
                () -> assertThat(bystander.call("CLIENT", "LIST")).containsPattern("name=slow .* events=rw "));
        assertThat(wire.read()).hasSize(30_000_013);
        assertThat(bystander.call("CLIENT", "LIST")).containsPattern("name=slow .* events=r ");
    }

    @Test
    void aClientThatVanishesInMidReplyIsForgotten() throws IOException {
        redis.call("SET", "k", new byte[30_000_000]);
        wire.send("GET", "k");
        Servers.eventually(() -> assertThat(bystander.call("CLIENT", "LIST")).contains("events=rw"));
        wire.vanish();
        Servers.eventually(
                () -> assertThat(Servers.count(redis, "connected_clients")).isEqualTo(1));
        assertThat(bystander.call("STRLEN", "k")).isEqualTo(":30000000\r\n");
    }

    @Test
    void aBrowsersRequestRunsNothing() throws IOException {
        wire.write("POST / HTTP/1.1\r\nHost: localhost\r\n\r\nSET k v\r\n");
        assertThat(wire.isClosedByServer()).isTrue();
        assertThat(bystander.call("DBSIZE")).isEqualTo(":0\r\n");
    }

    @Test
    void helloDescribesTheServer() throws IOException {
        String id = wire.call("CLIENT", "ID");
        assertThat(wire.call("HELLO", "3", "SETNAME", "me"))
                .isEqualTo(
                        "%7\r\n$6\r\nserver\r\n$5\r\nredis\r\n$7\r\nversion\r\n$5\r\n7.4.1\r\n$5\r\nproto\r\n:3\r\n$2\r\nid\r\n"
                                + id
                                + "$4\r\nmode\r\n$10\r\nstandalone\r\n$4\r\nrole\r\n$6\r\nmaster\r\n$7\r\nmodules\r\n*0\r\n");
        assertThat(wire.call("CLIENT", "INFO"))
                .startsWith("=")
                .contains("name=me ", "resp=3", "laddr=127.0.0.1:" + redis.port());
    }
}
