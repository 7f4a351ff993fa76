package io.github.embeddedredis.spring.recipes;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.Recording;
import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import io.github.embeddedredis.spring.EnableEmbeddedRedis.Reset;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.cache.CacheAutoConfiguration;
import org.springframework.boot.autoconfigure.data.redis.RedisAutoConfiguration;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.data.redis.core.StringRedisTemplate;

/** The recipes of docs/testing.md. */
@SpringBootTest(classes = RecipesTest.Application.class, properties = "spring.cache.type=redis")
@EnableEmbeddedRedis(fixtures = "users.redis", reset = Reset.BEFORE_EACH_TEST)
class RecipesTest {
    @Autowired
    StringRedisTemplate template;

    @Autowired
    EmbeddedRedis redis;

    @Autowired
    Prices prices;

    @Test
    void anExpiryWithoutSleeping() {
        template.opsForValue().set("session", "ada", Duration.ofMinutes(30));
        redis.clock().advance(Duration.ofMinutes(29));
        assertThat(template.hasKey("session")).isTrue();
        redis.clock().advance(Duration.ofMinutes(1));
        assertThat(template.hasKey("session")).isFalse();
    }

    @Test
    void aRetryAfterALostReply() {
        redis.faults().times(1).dropReply("INCR");
        template.opsForValue().increment("orders");
        assertThat(redis.call("GET", "orders").asLong()).isEqualTo(2);
    }

    @Test
    void aCacheThatSavesACall() {
        try (Recording recording = redis.record()) {
            prices.of("tea");
            recording.await(command -> command.is("SET", "prices::tea"), Duration.ofSeconds(10));
            prices.of("tea");
            assertThat(recording.commands("GET")).hasSize(2);
            assertThat(prices.lookups()).isEqualTo(1);
        }
    }

    @Test
    void seededData() {
        assertThat(template.opsForHash().get("user:1", "name")).isEqualTo("Ada Lovelace");
    }

    @Test
    void theManualQuotesThisFile() throws IOException {
        String manual = Files.readString(Path.of("../docs/testing.md"));
        String recipes = manual.substring(manual.indexOf("## Recipes"), manual.indexOf("## Time"));
        String source =
                Files.readString(Path.of("src/test/java", getClass().getName().replace('.', '/') + ".java"));
        assertThat(Pattern.compile("(?s)```java\n(.*?)```").matcher(recipes).results())
                .isNotEmpty()
                .allSatisfy(code -> assertThat(source).containsIgnoringWhitespaces(code.group(1)));
    }

    static class Prices {
        private final AtomicInteger lookups = new AtomicInteger();

        @Cacheable("prices")
        public Integer of(String product) {
            lookups.incrementAndGet();
            return product.length();
        }

        public int lookups() {
            return lookups.get();
        }
    }

    @Configuration(proxyBeanMethods = false)
    @EnableCaching
    @Import(Prices.class)
    @ImportAutoConfiguration({RedisAutoConfiguration.class, CacheAutoConfiguration.class})
    static class Application {}
}
