package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.embeddedredis.support.Conversation;
import io.github.embeddedredis.support.RealRedis;
import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Proves that the recorded replies are a real Redis's. It runs when {@code -Dredis.server} names the program. */
@EnabledIfSystemProperty(named = RealRedis.PROPERTY, matches = ".+")
class RealRedisConversationsTest implements Conversation.Peer {
    private static final Pattern NEEDS_VERSION = Pattern.compile("\\[(\\d\\.\\d)]");

    private static final Pattern SECONDS = Pattern.compile("< :(\\d+)\\\\r\\\\n");

    @AutoClose
    private RealRedis redis;

    private long bytesBefore;
    private long start;

    @ParameterizedTest
    @MethodSource({
        "io.github.embeddedredis.support.Conversation#all",
        "io.github.embeddedredis.support.Conversation#pinned"
    })
    void repliesAsRecorded(Conversation conversation, @TempDir Path directory) throws Exception {
        redis = new RealRedis(directory);
        Matcher needed = NEEDS_VERSION.matcher(conversation.title());
        assumeTrue(!needed.find() || redis.isAtLeast(needed.group(1)), "newer than this Redis");
        assumeTrue(!conversation.title().contains("[x86]")
                || System.getProperty("os.arch").matches("amd64|x86_64"));
        assumeTrue(redis.isOfSeries(conversation.pinnedVersion()), "recorded from another Redis");
        assumeTrue(!conversation.title().contains("[frozen]"), "needs a clock that stands still");
        // Redis 8 has changed replies that this server gives as 7.4 does.
        assumeTrue(!redis.isAtLeast("8.0") || conversation.file().equals("redis-8.cases"), "recorded from Redis 7");
        try (Wire wire = new Wire(port())) {
            bytesBefore = count(wire.call("INFO"), "total_net_input_bytes");
        }
        start = System.nanoTime();
        conversation.play(this);
    }

    @Override
    public int port() {
        return redis.port();
    }

    /** A real Redis has no clock to move. */
    @Override
    public void sleep(Duration duration) throws InterruptedException {
        Thread.sleep(duration.toMillis());
    }

    @Override
    public void catchUp(long bytesSent, int connections) throws IOException {
        try (Wire wire = new Wire(port())) {
            Servers.eventually(() -> {
                String info = wire.call("INFO");
                assertThat(count(info, "total_net_input_bytes")).isEqualTo(bytesBefore + wire.bytesSent() + bytesSent);
                assertThat(count(info, "connected_clients")).isLessThanOrEqualTo(connections + 1);
            });
            bytesBefore += wire.bytesSent();
        }
    }

    /** A TTL may have lost the seconds that the case has taken. In its first quarter of a second it must be exact. */
    @Override
    public String timeless(String line, String reply, String recorded) {
        Matcher left = SECONDS.matcher(reply);
        Matcher full = SECONDS.matcher(recorded);
        if (!line.contains("> TTL ") || !left.matches() || !full.matches()) {
            return reply;
        }
        long lost = Long.parseLong(full.group(1)) - Long.parseLong(left.group(1));
        long taken = Duration.ofNanos(System.nanoTime() - start).plusMillis(750).toSeconds();
        return lost > 0 && lost <= taken ? recorded : reply;
    }

    private static long count(String info, String field) {
        return Long.parseLong(info.split("\r\n" + field + ":")[1].split("\r\n")[0]);
    }
}
