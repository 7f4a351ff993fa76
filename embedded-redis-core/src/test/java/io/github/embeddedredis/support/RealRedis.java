package io.github.embeddedredis.support;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** A real Redis on loopback, started from the program that {@code -Dredis.server} names. */
public final class RealRedis implements AutoCloseable {
    public static final String PROPERTY = "redis.server";

    private final int port = Servers.freePort();
    private final Process process;
    private volatile String version;

    public RealRedis(Path directory, String... options) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(
                        System.getProperty(PROPERTY),
                        "--bind",
                        "127.0.0.1",
                        "--port",
                        "" + port,
                        "--save",
                        "",
                        "--enable-debug-command",
                        "yes")
                .directory(directory.toFile())
                .redirectOutput(ProcessBuilder.Redirect.DISCARD);
        builder.command().addAll(List.of(options));
        // Redis compares strings by the locale of its environment.
        builder.environment().put("LC_ALL", "C");
        process = builder.start();
        await().pollInterval(Duration.ofMillis(5)).ignoreExceptions().until(() -> {
            try (Wire wire = new Wire(port)) {
                version = wire.call("INFO", "server").split("redis_version:")[1];
                return true;
            }
        });
    }

    public int port() {
        return port;
    }

    public boolean isOfSeries(String series) {
        return version.startsWith(series);
    }

    public boolean isAtLeast(String wanted) {
        return wanted.compareTo(version) <= 0;
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
