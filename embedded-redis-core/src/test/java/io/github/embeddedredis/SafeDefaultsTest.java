package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a server with no settings refuses a client on a socket. Protected mode needs another address: see .ci/protected. */
class SafeDefaultsTest {
    @AutoClose
    private final EmbeddedRedis redis = EmbeddedRedis.start();

    @AutoClose
    private final Wire wire = new Wire(redis.port());

    SafeDefaultsTest() throws IOException {}

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            DEBUG SLEEP 0                           | DEBUG command not allowed
            CONFIG SET dir .                        | can't set protected config
            CONFIG SET dbfilename other.rdb         | can't set protected config
            CONFIG SET timeout 1 DIR .              | can't set protected config
            CONFIG SET enable-debug-command yes     | can't set immutable config
            CONFIG SET enable-protected-configs yes | can't set immutable config
            CONFIG SET logfile other.log            | can't set immutable config
            CONFIG SET pidfile other.pid            | can't set immutable config
            CONFIG SET unixsocket other.sock        | can't set immutable config
            """)
    void isRefused(String command, String error) throws IOException {
        assertThat(wire.write(command + "\r\n").read()).startsWith("-ERR").contains(error);
    }

    @Test
    void aTransactionOrAScriptIsNoWayAround() throws IOException {
        wire.call("MULTI");
        assertThat(wire.call("DEBUG", "SLEEP", "0")).contains("DEBUG command not allowed");
        assertThat(wire.call("EXEC")).startsWith("-EXECABORT");
        assertThat(wire.call("EVAL", "return redis.call('debug', 'sleep', 0)", "0"))
                .contains("not allowed from script");
    }

    @ParameterizedTest
    @ValueSource(strings = {"yes", "local"})
    void theyCanBeEnabledAtTheStart(String value, @TempDir Path directory) throws IOException {
        try (EmbeddedRedis open = EmbeddedRedis.builder()
                        .config("enable-debug-command", value)
                        .config("enable-protected-configs", value)
                        .start();
                Wire local = new Wire(open.port())) {
            assertThat(local.call("DEBUG", "SLEEP", "0") + local.call("CONFIG", "SET", "dir", directory.toString()))
                    .isEqualTo("+OK\r\n+OK\r\n");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"POST / HTTP/1.1", "PUT / HTTP/1.1\r\nHost: localhost", "GET / HTTP/1.1\r\nhost: localhost"})
    void anHttpRequestIsClosedBeforeItsBody(String head) throws IOException {
        wire.write(head + "\r\n\r\nSET k v\r\n");
        assertThat(wire.isClosedByServer()).isTrue();
        assertThat(redis.call("DBSIZE").asLong()).isZero();
    }
}
