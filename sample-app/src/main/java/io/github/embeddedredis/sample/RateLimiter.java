package io.github.embeddedredis.sample;

import java.time.Duration;
import java.util.List;
import org.springframework.core.io.ClassPathResource;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.data.redis.core.script.RedisScript;
import org.springframework.stereotype.Component;

/** Limits the rate of new links. A script checks and counts in one step, so simultaneous requests cannot slip by. */
@Component
class RateLimiter {

    private static final RedisScript<Long> SCRIPT = RedisScript.of(new ClassPathResource("rate-limit.lua"), Long.class);

    private final StringRedisTemplate redis;
    private final RateLimit rate;

    RateLimiter(StringRedisTemplate redis, RateLimit rate) {
        this.redis = redis;
        this.rate = rate;
    }

    /** Counts a request and returns zero, or returns how long this client has to wait. A refusal is not counted. */
    Duration tryAcquire(String client) {
        String limit = Integer.toString(rate.limit());
        String window = Long.toString(rate.window().toMillis());
        return Duration.ofMillis(redis.execute(SCRIPT, List.of("rate:" + client), limit, window));
    }
}
