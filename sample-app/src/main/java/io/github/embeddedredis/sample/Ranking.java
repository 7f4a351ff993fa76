package io.github.embeddedredis.sample;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.springframework.data.redis.connection.RedisZSetCommands.ZAddArgs;
import org.springframework.data.redis.core.RedisCallback;
import org.springframework.data.redis.core.StringRedisTemplate;

/** The codes of the most visited links: one sorted set, scored by hits. */
class Ranking {

    private static final String KEY = "ranking";

    // A link that drops out returns with its whole count at its next hit.
    private static final int KEPT = 1000;

    private final StringRedisTemplate redis;

    Ranking(StringRedisTemplate redis) {
        this.redis = redis;
    }

    /** Notes a link's count, and keeps the ranking for as long as that link lasts. */
    void record(String code, long hits, Duration remaining) {
        // GT, because the counts of two simultaneous hits can arrive in either order.
        redis.execute((RedisCallback<Boolean>) connection -> connection
                .zSetCommands()
                .zAdd(bytes(KEY), (double) hits, bytes(code), ZAddArgs.empty().gt()));
        redis.opsForZSet().removeRange(KEY, 0, -KEPT - 1L);
        if (redis.getExpire(KEY, TimeUnit.MILLISECONDS) < remaining.toMillis()) {
            redis.expire(KEY, remaining);
        }
    }

    /** Returns the codes, most visited first. Some may belong to links that have expired. */
    Collection<String> codes() {
        return Objects.requireNonNullElse(redis.opsForZSet().reverseRange(KEY, 0, -1), List.of());
    }

    void remove(String code) {
        redis.opsForZSet().remove(KEY, code);
    }

    private static byte[] bytes(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }
}
