package io.github.embeddedredis;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.embeddedredis.support.Conversation;
import io.github.embeddedredis.support.RealRedis;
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

    @AutoClose
    private RealRedis redis;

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
    public void catchUp(long bytesSent, int connections) throws InterruptedException {
        Thread.sleep(20);
    }
}
