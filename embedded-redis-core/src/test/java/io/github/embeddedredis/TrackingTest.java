package io.github.embeddedredis;

import static io.github.embeddedredis.support.Wire.bulk;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the conversations cannot show of tracking: all that needs a client's id, a limit or the test kit. */
class TrackingTest {
    private static final String EVERYTHING = ">2\r\n$10\r\ninvalidate\r\n_\r\n";
    private static final String PONG = "+PONG\r\n";

    @AutoClose
    private final EmbeddedRedis redis = Servers.frozen();

    @AutoClose
    private final Wire cache = new Wire(redis.port());

    @AutoClose
    private final Wire listener = new Wire(redis.port());

    private final String listenerId = listener.call("CLIENT", "ID").replaceAll("\\D", "");

    TrackingTest() throws IOException {
        cache.call("HELLO", "3");
    }

    private static String invalidation(String... keys) {
        return ">2\r\n$10\r\ninvalidate\r\n" + Wire.encode(keys);
    }

    @Test
    void aRedirectReachesASubscriberInResp2() throws IOException {
        listener.call("SUBSCRIBE", "__redis__:invalidate");
        cache.call("CLIENT", "TRACKING", "on", "REDIRECT", listenerId);
        cache.call("GET", "k");
        redis.call("SET", "k", "v");
        redis.call("FLUSHALL");

        String head = "*3\r\n" + bulk("message") + bulk("__redis__:invalidate");
        assertThat(listener.read()).isEqualTo(head + Wire.encode("k"));
        assertThat(listener.read()).isEqualTo(head + "$-1\r\n");
        assertThat(cache.call("CLIENT", "GETREDIR")).isEqualTo(":" + listenerId + "\r\n");
        assertThat(cache.call("CLIENT", "TRACKING", "on", "REDIRECT", listenerId, "REDIRECT", listenerId))
                .isEqualTo("-ERR A client can only redirect to a single other client\r\n");
    }

    @Test
    void aRedirectNeedsResp3OrASubscription() throws IOException {
        cache.call("CLIENT", "TRACKING", "on", "BCAST", "REDIRECT", listenerId);
        cache.call("SET", "unheard", "v");
        assertThat(listener.call("PING")).isEqualTo(PONG);

        listener.call("HELLO", "3");
        cache.call("SET", "heard", "v");
        assertThat(listener.read()).isEqualTo(invalidation("heard"));
    }

    @Test
    void aClientIsToldThatItsRedirectIsBroken() throws IOException {
        cache.call("CLIENT", "TRACKING", "on", "REDIRECT", listenerId);
        cache.call("GET", "k");
        redis.call("CLIENT", "KILL", "ID", listenerId);
        redis.call("SET", "k", "v");

        assertThat(cache.read()).isEqualTo(">2\r\n" + bulk("tracking-redir-broken") + ":" + listenerId + "\r\n");
        assertThat(cache.call("CLIENT", "TRACKINGINFO")).contains("broken_redirect");
        assertThat(cache.call("CLIENT", "INFO")).contains(" flags=tR ", " redir=" + listenerId + " ");
    }

    @Test
    void resetRestoreAndAFailedFixtureInvalidateEverything(@TempDir Path directory) throws IOException {
        Path fixture = Files.writeString(directory.resolve("bad.redis"), "SET k v\nINCR k\n");
        Snapshot snapshot = redis.snapshot();
        cache.call("CLIENT", "TRACKING", "on");

        redis.reset();
        assertThat(cache.read()).isEqualTo(EVERYTHING);
        redis.restore(snapshot);
        assertThat(cache.read()).isEqualTo(EVERYTHING);
        assertThatThrownBy(() -> redis.load(fixture)).isInstanceOf(FixtureException.class);
        assertThat(cache.read()).isEqualTo(EVERYTHING);
        assertThat(cache.call("PING")).isEqualTo(PONG);
    }

    @Test
    void keysPastTheLimitAreInvalidatedOldestFirst() throws IOException {
        cache.call("CLIENT", "TRACKING", "on", "NOLOOP");
        cache.call("MGET", "a", "b", "c");
        redis.call("CONFIG", "SET", "tracking-table-max-keys", 1);

        assertThat(cache.call("PING") + cache.read() + cache.read())
                .isEqualTo(invalidation("a") + invalidation("b") + PONG);
        assertThat(Servers.count(redis, "tracking_total_keys")).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"NOLOOP", "BCAST"})
    void anEvictionInvalidatesUnlessAPauseHoldsIt(String option) throws IOException {
        redis.call("SET", "k", "v");
        cache.call("CLIENT", "TRACKING", "on", "NOLOOP", option);
        cache.call("GET", "k");
        redis.call("CLIENT", "PAUSE", 60_000, "WRITE");
        redis.call("CONFIG", "SET", "maxmemory-policy", "allkeys-random", "maxmemory", 1);
        assertThat(cache.call("GET", "k")).isEqualTo(bulk("v"));

        redis.call("CLIENT", "UNPAUSE");
        assertThat(cache.read()).isEqualTo(invalidation("k"));
    }

    @Test
    void infoCountsClientsKeysAndPrefixes() throws IOException {
        try (Wire broadcast = new Wire(redis.port())) {
            broadcast.call("CLIENT", "TRACKING", "on", "BCAST", "PREFIX", "x", "PREFIX", "y");
            for (Wire reader : List.of(cache, listener)) {
                reader.call("CLIENT", "TRACKING", "on");
                reader.call("MGET", "a", "b", "a");
            }
            assertThat(counts()).containsExactly(3L, 2L, 4L, 2L);
            assertThat(broadcast.call("CLIENT", "INFO")).contains(" flags=tB ", " redir=0 ");
        }
        redis.call("SET", "a", "v");
        Servers.eventually(() -> assertThat(counts()).containsExactly(2L, 1L, 2L, 0L));
    }

    private Stream<Long> counts() {
        return Stream.of("clients", "total_keys", "total_items", "total_prefixes")
                .map(name -> Servers.count(redis, "tracking_" + name));
    }

    @Test
    void manyOwnInvalidationsFollowTheReplyInOrder() throws IOException {
        cache.call("CLIENT", "TRACKING", "on");

        assertThat(cache.call(
                        "EVAL", "for i = 1, 5000 do redis.call('get', i) redis.call('set', i, i) end return 7", "0"))
                .isEqualTo(":7\r\n");
        for (int i = 1; i <= 5000; i++) {
            assertThat(cache.read()).isEqualTo(invalidation("" + i));
        }
    }
}
