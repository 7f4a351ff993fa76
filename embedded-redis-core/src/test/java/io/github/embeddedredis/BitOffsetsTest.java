package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import org.junit.jupiter.api.Test;

/** Offsets whose replies cannot be recorded, because Redis wraps around or allocates gigabytes. */
class BitOffsetsTest {
    @Test
    void anOffsetThatOverflowsOrOutgrowsAnArrayChangesNothing() throws IOException {
        try (EmbeddedRedisServer redis = Servers.frozen();
                Wire wire = new Wire(redis.port())) {
            assertThat(wire.call("BITFIELD", "b", "SET", "u8", "#" + (1L << 61), "1"))
                    .isEqualTo("-ERR bit offset is not an integer or out of range\r\n");

            String largest = String.valueOf(Long.MAX_VALUE);
            String tooLong = "-ERR string exceeds maximum allowed size (proto-max-bulk-len)\r\n";
            assertThat(wire.call("CONFIG", "SET", "proto-max-bulk-len", largest))
                    .isEqualTo("+OK\r\n");
            assertThat(wire.call("SETBIT", "b", String.valueOf(1L << 35), "1")).isEqualTo(tooLong);
            assertThat(wire.call("BITFIELD", "b", "SET", "u8", largest, "1")).isEqualTo(tooLong);
            assertThat(wire.call("BITFIELD", "b", "GET", "i64", largest)).isEqualTo("*1\r\n:0\r\n");
            assertThat(wire.call("EXISTS", "b")).isEqualTo(":0\r\n");
        }
    }
}
