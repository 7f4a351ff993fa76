package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EvictionTest {
    private static final String VALUE = "v".repeat(1000);
    private static final int KEYS = 400;

    @AutoClose
    private final EmbeddedRedisServer redis =
            Servers.frozen(EmbeddedRedis.builder().config("maxmemory-eviction-tenacity", "100"));

    @ParameterizedTest
    @ValueSource(
            strings = {
                "allkeys-lru",
                "allkeys-lfu",
                "allkeys-random",
                "volatile-lru",
                "volatile-lfu",
                "volatile-random",
                "volatile-ttl"
            })
    void everyPolicyHoldsTheLimitInAllDatabases(String policy) throws Exception {
        redis.call("CONFIG", "SET", "maxmemory-policy", policy);
        fill("moved", "EX", 1000);
        redis.call("SWAPDB", 0, 5);
        long limit = used();
        assertThat(redis.status(Duration.ofSeconds(30)).usedMemory()).isEqualTo(limit);
        redis.call("CONFIG", "SET", "maxmemory", limit);
        redis.clock().advance(Duration.ofMinutes(2));
        fill("new", "EX", 2000);

        assertThat(Servers.count(redis, "used_memory")).isBetween(limit - 8000, limit);
        assertThat(redis.status(Duration.ofSeconds(30)).evictedKeys())
                .isEqualTo(2 * KEYS - redis.status(Duration.ofSeconds(30)).keys());
        assertThat(redis.call("DBSIZE").asLong()).isGreaterThan(KEYS / 4);
    }

    @ParameterizedTest
    @ValueSource(strings = {"noeviction", "volatile-lru", "volatile-lfu", "volatile-random", "volatile-ttl"})
    void keysWithoutAnExpiryStayAndWritesAreRefused(String policy) {
        fill("kept");
        fill("expiring", "EX", 1000);
        redis.call("CONFIG", "SET", "maxmemory-policy", policy, "maxmemory", 1);

        assertThatThrownBy(() -> redis.call("SET", "k", "v")).hasMessageContaining("OOM");
        assertThat(count("kept")).isEqualTo(KEYS);
        assertThat(count("expiring")).isEqualTo(policy.equals("noeviction") ? KEYS : 0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"allkeys-lru", "volatile-lru", "allkeys-lfu", "volatile-lfu"})
    void theKeysInUseStay(String policy) {
        redis.call("CONFIG", "SET", "maxmemory-policy", policy, "maxmemory-samples", 10);
        fill("hot", "EX", 1000);
        fill("cold", "EX", 1000);
        redis.clock().advance(Duration.ofSeconds(5));
        for (int i = 0; i < KEYS; i++) {
            redis.call("GET", "hot" + i);
        }
        redis.call("CONFIG", "SET", "maxmemory", used() - KEYS / 2 * VALUE.length());

        // Sampling may miss now and then. Chance alone would take a quarter of each kind.
        assertThat(count("hot")).isGreaterThan(KEYS - 5);
        assertThat(count("cold")).isLessThan(KEYS * 6 / 10);
    }

    @Test
    void theNearestDeadlinesGoFirst() {
        fill("late", "EX", 2000);
        fill("soon", "EX", 1000);
        redis.call(
                "CONFIG", "SET", "maxmemory-policy", "volatile-ttl", "maxmemory", used() - KEYS / 2 * VALUE.length());
        assertThat(count("late")).isEqualTo(KEYS);
        assertThat(count("soon")).isLessThan(KEYS * 6 / 10);
    }

    @Test
    void frequencyRisesWithUseAndFallsWithTheClock() {
        redis.call("CONFIG", "SET", "maxmemory-policy", "allkeys-lfu", "lfu-decay-time", 2);
        redis.call("SET", "k", "v");
        redis.call("EVAL", "for i = 1, 10000 do redis.call('get', 'k') end", 0);
        long frequency = redis.call("OBJECT", "FREQ", "k").asLong();
        // The nth step takes about 10n uses, so 10,000 of them make about 45 steps.
        assertThat(frequency).isBetween(30L, 75L);
        redis.clock().advance(Duration.ofMinutes(20));
        assertThat(redis.call("OBJECT", "FREQ", "k").asLong()).isEqualTo(frequency - 10);
        redis.clock().advance(Duration.ofDays(1));
        assertThat(redis.call("OBJECT", "FREQ", "k").asLong()).isZero();
        redis.call("CONFIG", "SET", "lfu-decay-time", 0);
        assertThat(redis.call("OBJECT", "FREQ", "k").asLong()).isEqualTo(frequency);
    }

    @Test
    void evictionThatRunsOutOfTimeGoesOnWithoutRequests() throws Exception {
        fill("k");
        try (Wire listener = new Wire(redis.port())) {
            listener.call("SUBSCRIBE", "__keyevent@0__:evicted");
            redis.call("CONFIG", "SET", "notify-keyspace-events", "Ee", "maxmemory-policy", "allkeys-lru");
            redis.call("CONFIG", "SET", "maxmemory-eviction-tenacity", 0, "maxmemory", 1);
            Set<String> messages = new HashSet<>();
            while (messages.size() < KEYS) {
                assertThat(messages.add(listener.read())).isTrue();
            }
        }
        assertThat(redis.status(Duration.ofSeconds(30)).keys()).isZero();
    }

    @Test
    void theKeyTableDoesNotDoubleAtTheCostOfKeys() {
        redis.call("EVAL", "for i = 1, 8192 do redis.call('set', i, 'v') end", 0);
        redis.call("CONFIG", "SET", "maxmemory-policy", "allkeys-random", "maxmemory", used() + 10_000);
        redis.call("MSET", "a", 1, "b", 2, "c", 3);
        assertThat(redis.call("DBSIZE").asLong()).isEqualTo(8195);
    }

    private void fill(String prefix, Object... options) {
        for (int i = 0; i < KEYS; i++) {
            redis.call(
                    "SET",
                    Stream.concat(Stream.of(prefix + i, VALUE), Stream.of(options))
                            .toArray());
        }
    }

    private int count(String prefix) {
        return redis.call("KEYS", prefix + "*").asList().size();
    }

    private long used() {
        return Servers.count(redis, "used_memory");
    }
}
