package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.Servers;
import io.lettuce.core.RedisClient;
import io.lettuce.core.TrackingArgs;
import io.lettuce.core.support.caching.CacheAccessor;
import io.lettuce.core.support.caching.CacheFrontend;
import io.lettuce.core.support.caching.ClientSideCaching;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.csc.CacheConfig;

/** The caches of the real client libraries. */
class ClientSideCachingTest {
    @AutoClose
    private final EmbeddedRedis server = Servers.frozen();

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    @SuppressWarnings("deprecation") // Applications still use this cache.
    void lettuceCachesUntilAKeyChanges(boolean broadcast) {
        TrackingArgs tracking =
                broadcast ? TrackingArgs.Builder.enabled().bcast().prefixes("k") : TrackingArgs.Builder.enabled();
        server.call("SET", "k", "first");
        try (RedisClient client = RedisClient.create(server.uri().toString());
                CacheFrontend<String, String> cache = ClientSideCaching.enable(
                        CacheAccessor.forMap(new ConcurrentHashMap<String, String>()), client.connect(), tracking)) {
            followsTheServer(() -> cache.get("k"));
        }
    }

    @Test
    void jedisCachesUntilAKeyChangesOrTheServerIsReset() {
        server.call("SET", "k", "first");
        try (var jedis = redis.clients.jedis.RedisClient.builder()
                .hostAndPort(server.host(), server.port())
                .clientConfig(DefaultJedisClientConfig.builder()
                        .resp3()
                        .timeoutMillis(30_000)
                        .build())
                .cacheConfig(CacheConfig.builder().build())
                .build()) {
            followsTheServer(() -> jedis.get("k"));

            jedis.set("k", "third");
            Servers.eventually(() -> assertThat(jedis.get("k")).isEqualTo("third"));
            server.reset();
            Servers.eventually(() -> assertThat(jedis.get("k")).isNull());
        }
    }

    private void followsTheServer(Supplier<String> cached) {
        assertThat(List.of(cached.get(), cached.get(), cached.get())).containsOnly("first");
        assertThat(Servers.info(server, "cmdstat_get")).startsWith("calls=1,");

        server.call("SET", "k", "second", "EX", 60);
        Servers.eventually(() -> assertThat(cached.get()).isEqualTo("second"));

        server.clock().advance(Duration.ofMinutes(1));
        Servers.eventually(() -> assertThat(cached.get()).isNull());
    }
}
