package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RenameCommandTest {
    private static final String LONG_NAME = "b840fc02".repeat(20);

    private final EmbeddedRedis.Builder builder = EmbeddedRedis.builder()
            .config("rename-command", "FLUSHALL \"\"")
            .config("rename-command", "BGSAVE \"\"")
            .config("rename-command", "CONFIG " + LONG_NAME)
            .config("rename-command", "HSCAN fields")
            .config("rename-command", "GET first")
            .config("rename-command", "first Fetch");

    @Test
    void clientsAndScriptsKnowOnlyTheNewNames() throws IOException {
        try (EmbeddedRedis redis = builder.start();
                Wire wire = new Wire(redis.port())) {
            for (String name : List.of("FLUSHALL", "", "CONFIG", "GET", "first")) {
                assertThat(wire.call(name, "k")).startsWith("-ERR unknown command");
            }
            assertThat(wire.call("FETCH", "k")).isEqualTo("$-1\r\n");
            assertThat(wire.call("FETCH")).contains("for 'get' command");
            assertThat(wire.call(LONG_NAME, "GET", "hz")).endsWith(Wire.bulk("10"));
            assertThat(wire.call(LONG_NAME, "HELP")).contains("RESETSTAT");
            wire.call("HSET", "h", "f", "v");
            assertThat(wire.call("fields", "h", "0", "NOVALUES")).endsWith("*1\r\n" + Wire.bulk("f"));
            assertThat(wire.call("EVAL", "return redis.call('flushall')", "0")).contains("Unknown Redis command");
            assertThat(wire.call("COMMAND", "LIST")).contains(Wire.bulk("get")).doesNotContain("flushall");
        }
    }

    @Test
    void rulesAndCallersInsideTheJvmKeepTheOldNames() throws IOException {
        try (EmbeddedRedis redis = builder.config("user", "default on nopass ~* +@all -get")
                        .start();
                Wire wire = new Wire(redis.port())) {
            assertThat(wire.call("FETCH", "k")).startsWith("-NOPERM");
            assertThat(redis.call("FLUSHALL").asString()).isEqualTo("OK");
            assertThat(redis.call("FETCH", "k").isNull()).isTrue();
        }
        try (EmbeddedRedis other = EmbeddedRedis.start();
                Wire wire = new Wire(other.port())) {
            assertThat(wire.call("FLUSHALL")).isEqualTo("+OK\r\n");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "nosuch x, No such command",
        "GET x, No such command",
        "SET fetch, already exists",
        "SET, wrong number of arguments"
    })
    void aBadRenameIsRefusedAtOnce(String line, String message) {
        assertThatThrownBy(() -> builder.config("rename-command", line))
                .isInstanceOf(InvalidConfigException.class)
                .hasMessageContaining(message);
    }
}
