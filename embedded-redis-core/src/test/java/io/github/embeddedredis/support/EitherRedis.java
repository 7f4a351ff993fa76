package io.github.embeddedredis.support;

import io.github.embeddedredis.EmbeddedRedis;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;

/** This server, or the real one that {@code -Dredis.server} names, to show that a test holds on both. */
public final class EitherRedis implements AutoCloseable {
    private final EmbeddedRedis embedded;
    private final RealRedis real;

    public EitherRedis(Path directory) throws IOException {
        real = System.getProperty(RealRedis.PROPERTY) == null ? null : new RealRedis(directory);
        embedded = real == null ? EmbeddedRedis.start() : null;
    }

    public String uri() {
        return "redis://127.0.0.1:" + (real == null ? embedded.port() : real.port());
    }

    /** Moves this server's clock, or waits for the real one's. */
    public void pass(Duration time) throws InterruptedException {
        if (real == null) {
            embedded.clock().advance(time);
        } else {
            Thread.sleep(time.toMillis());
        }
    }

    @Override
    public void close() {
        if (real == null) {
            embedded.close();
        } else {
            real.close();
        }
    }
}
