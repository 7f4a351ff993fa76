package com.example.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.TestConfiguration;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.Import;
import org.springframework.test.context.TestPropertySource;

// The type is named, because Boot would prefer the JCache provider that Redisson brings.
@TestPropertySource(properties = {"spring.cache.type=redis", "spring.cache.redis.time-to-live=10m"})
class CacheTest extends LibraryTest {

    @Autowired
    Prices prices;

    @Test
    void savesACallUntilTheEntryExpires() {
        String first = prices.quote("tea");
        awaitEntries("prices::tea", 1);
        assertThat(prices.quote("tea")).isEqualTo(first);

        redis.clock().advance(Duration.ofMinutes(11));
        assertThat(prices.quote("tea")).isNotEqualTo(first);
        awaitEntries("prices::tea", 1);
    }

    @Test
    void evictionRemovesOnlyThatCachesEntries() {
        template.opsForValue().set("unrelated", "stays");
        String first = prices.quote("milk");
        awaitEntries("prices::milk", 1);

        prices.forget();

        awaitEntries("prices::*", 0);
        assertThat(prices.quote("milk")).isNotEqualTo(first);
        awaitEntries("prices::milk", 1);
        assertThat(template.hasKey("unrelated")).isTrue();
    }

    /** Spring Data Redis 4 writes to a cache in the background, if the client is reactive. */
    private void awaitEntries(String pattern, int count) {
        eventually(() -> assertThat(template.keys(pattern)).hasSize(count));
    }

    static class Prices {
        private final AtomicInteger calls = new AtomicInteger();

        @Cacheable("prices")
        public String quote(String article) {
            return article + " #" + calls.incrementAndGet();
        }

        @CacheEvict(cacheNames = "prices", allEntries = true)
        public void forget() {}
    }

    @TestConfiguration(proxyBeanMethods = false)
    @EnableCaching
    @Import(Prices.class)
    static class Setup {}
}
