package io.github.embeddedredis;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.embeddedredis.support.Conversation;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Proves that the recorded replies are a real Redis's. It runs when {@code -Dredis.server} names the program. */
@EnabledIfSystemProperty(named = "redis.server", matches = ".+")
class RealRedisConversationsTest implements Conversation.Peer {
    private static final Pattern NEEDS_VERSION = Pattern.compile("\\[(\\d\\.\\d)]");

    private Process server;
    private int port;
    private volatile String version;

    @BeforeEach
    void startRedis(@TempDir Path directory) throws IOException {
        port = Servers.freePort();
        server = new ProcessBuilder(
                        System.getProperty("redis.server"),
                        "--bind",
                        "127.0.0.1",
                        "--port",
                        "" + port,
                        "--save",
                        "",
                        "--enable-debug-command",
                        "yes")
                .directory(directory.toFile())
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        await().pollInterval(Duration.ofMillis(5)).ignoreExceptions().until(() -> {
            try (Wire wire = new Wire(port)) {
                version = wire.call("INFO", "server").split("redis_version:")[1];
                return true;
            }
        });
    }

    @AfterEach
    void stopRedis() throws InterruptedException {
        server.destroyForcibly().waitFor();
    }

    @ParameterizedTest
    @MethodSource("io.github.embeddedredis.support.Conversation#all")
    void repliesAsRecorded(Conversation conversation) throws Exception {
        Matcher needed = NEEDS_VERSION.matcher(conversation.title());
        assumeTrue(!needed.find() || needed.group(1).compareTo(version) <= 0, "newer than this Redis");
        assumeTrue(!conversation.title().contains("[x86]")
                || System.getProperty("os.arch").matches("amd64|x86_64"));

        conversation.play(this);
    }

    @Override
    public int port() {
        return port;
    }

    /** A real Redis has no clock to move. */
    @Override
    public void sleep(Duration duration) throws InterruptedException {
        Thread.sleep(duration.toMillis());
    }

    @Override
    public void catchUp(long bytesSent, int connections) throws InterruptedException {
        Thread.sleep(20);
    }
}
