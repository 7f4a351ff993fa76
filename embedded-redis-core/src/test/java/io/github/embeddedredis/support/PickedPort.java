package io.github.embeddedredis.support;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedis;
import java.io.IOException;
import java.io.UncheckedIOException;

/** A port that the system picked for a server, and may give to another JVM while that server is stopped. */
public final class PickedPort {
    private PickedPort() {}

    /** A connection that the server closed first lingers for a minute, and Linux picks no port that has one. */
    public static void keep(EmbeddedRedis redis) {
        try (Wire wire = new Wire(redis.port())) {
            wire.call("QUIT");
            assertThat(wire.isClosedByServer()).isTrue();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
