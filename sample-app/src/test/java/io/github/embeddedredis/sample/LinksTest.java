package io.github.embeddedredis.sample;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import java.net.URI;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.core.RedisCallback;
import org.springframework.data.redis.core.StringRedisTemplate;

/** Tests code that uses Redis. Port 0 overrides the 6379 of application.yml, so the application may be running too. */
@SpringBootTest
@EnableEmbeddedRedis(port = 0)
class LinksTest {

    private static final URI TARGET = URI.create("https://example.com/");

    @Autowired
    Links links;

    @Autowired
    EmbeddedRedis redis;

    @BeforeEach
    void startEmpty() {
        redis.reset();
    }

    @Test
    void followingCountsHits() {
        String code = links.create(TARGET, Duration.ofHours(1)).code();

        assertThat(links.follow(code)).contains(TARGET);
        assertThat(links.follow(code)).contains(TARGET);

        assertThat(links.find(code)).map(Link::hits).contains(2L);
        assertThat(redis.call("HGET", "link:" + code, "hits").asString()).isEqualTo("2");
    }

    @Test
    void linkExpiresWithItsHits() {
        String code = links.create(TARGET, Duration.ofHours(1)).code();

        redis.clock().advance(Duration.ofMinutes(59));
        assertThat(links.follow(code)).contains(TARGET);

        redis.clock().advance(Duration.ofMinutes(2));
        assertThat(links.follow(code)).isEmpty();
        assertThat(links.find(code)).isEmpty();
        assertThat(redis.call("DBSIZE").asLong()).isZero();
    }

    @Test
    void rankingHasTheLiveLinksByTheirHits() {
        String lasting = links.create(TARGET, Duration.ofDays(1)).code();
        String brief = links.create(TARGET, Duration.ofHours(1)).code();
        links.create(TARGET, Duration.ofDays(1));
        links.follow(lasting);
        links.follow(brief);
        links.follow(brief);

        assertThat(links.mostVisited(10)).extracting(Link::code).containsExactly(brief, lasting);
        assertThat(links.mostVisited(1)).extracting(Link::code).containsExactly(brief);

        redis.clock().advance(Duration.ofHours(2));
        assertThat(links.mostVisited(1)).extracting(Link::code).containsExactly(lasting);
        assertThat(redis.call("ZCARD", "ranking").asLong()).isEqualTo(1);
    }

    @Test
    void hitAtTheMomentOfExpiryLeavesNothingBehind(@Autowired RedisConnectionFactory connections) {
        String code = links.create(TARGET, Duration.ofHours(1)).code();
        StringRedisTemplate twoHoursPerCommand = new StringRedisTemplate(connections) {
            @Override
            public <T> T execute(RedisCallback<T> command, boolean exposeConnection, boolean pipeline) {
                T reply = super.execute(command, exposeConnection, pipeline);
                redis.clock().advance(Duration.ofHours(2));
                return reply;
            }
        };

        assertThat(new Links(twoHoursPerCommand).follow(code)).isEmpty();
        assertThat(redis.call("DBSIZE").asLong()).isZero();
    }
}
