package io.github.embeddedredis.support;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedis;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Keeps a stopped node's port from other JVMs, where a test cannot choose it with {@link Restartable}. */
public final class PickedPort {
    private PickedPort() {}

    /** A connection that the server closed first lingers for a minute, and Linux picks no port that has one. */
    public static void keep(EmbeddedRedis redis) {
        try (Wire wire = new Wire(redis.port())) {
            // A sentinel has no QUIT, but every server hangs up at a protocol error.
            assertThat(wire.write("*x\r\n").read()).startsWith("-ERR Protocol error");
            assertThat(wire.isClosedByServer()).isTrue();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
