package io.github.embeddedredis.support;

import io.github.embeddedredis.EmbeddedRedis;
import java.io.IOException;
import java.io.UncheckedIOException;

/** For a server that a test stops. A port that the system picked may go to another JVM's server meanwhile. */
public final class Restartable {
    private Restartable() {}

    /** Has a port that the system never hands out, and so serves for one running server. */
    public static EmbeddedRedis.Builder builder() {
        return of(EmbeddedRedis.builder());
    }

    public static EmbeddedRedis.Builder of(EmbeddedRedis.Builder builder) {
        try {
            return builder.port(Servers.freePort());
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
