package io.github.embeddedredis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.bucket4j.BucketConfiguration;
import io.github.bucket4j.ConsumptionProbe;
import io.github.bucket4j.distributed.ExpirationAfterWriteStrategy;
import io.github.bucket4j.distributed.proxy.ProxyManager;
import io.github.bucket4j.redis.lettuce.Bucket4jLettuce;
import io.github.embeddedredis.support.Crowd;
import io.github.embeddedredis.support.EitherRedis;
import io.lettuce.core.RedisClient;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Bucket4j swaps a bucket's binary state with a script, and tries again if another thread was faster. */
class Bucket4jTest {
    private static final int CAPACITY = 120;
    private static final BucketConfiguration DAILY = BucketConfiguration.builder()
            .addLimit(limit -> limit.capacity(CAPACITY).refillIntervally(CAPACITY, Duration.ofDays(1)))
            .build();
    private static final byte[] KEY = "bucket".getBytes(UTF_8);

    private EitherRedis redis;
    private RedisClient client;

    @BeforeEach
    void start(@TempDir Path directory) throws IOException {
        redis = new EitherRedis(directory);
        client = RedisClient.create(redis.uri());
    }

    @AfterEach
    void stop() {
        try (EitherRedis server = redis) {
            client.close();
        }
    }

    private ProxyManager<byte[]> connect(ExpirationAfterWriteStrategy expiry) {
        return Bucket4jLettuce.casBasedBuilder(client)
                .expirationAfterWrite(expiry)
                .build();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void eachTokenIsConsumedOnce(boolean expiring) throws Exception {
        var expiry = expiring
                ? ExpirationAfterWriteStrategy.fixedTimeToLive(Duration.ofHours(1))
                : ExpirationAfterWriteStrategy.none();
        List<ProxyManager<byte[]>> connections =
                Stream.generate(() -> connect(expiry)).limit(5).toList();
        Queue<Long> remaining = new ConcurrentLinkedQueue<>();
        Crowd.run(thread -> {
            var bucket = connections.get(thread % connections.size()).getProxy(KEY, () -> DAILY);
            for (int round = 0; round < 4; round++) {
                ConsumptionProbe probe = bucket.tryConsumeAndReturnRemaining(1);
                if (probe.isConsumed()) {
                    remaining.add(probe.getRemainingTokens());
                }
            }
        });
        assertThat(remaining.stream().sorted())
                .isEqualTo(LongStream.range(0, CAPACITY).boxed().toList());
    }

    @Test
    void bucketThatHasExpiredIsFullAgain() throws Exception {
        var bucket = connect(ExpirationAfterWriteStrategy.fixedTimeToLive(Duration.ofMillis(500)))
                .getProxy(KEY, () -> DAILY);
        assertThat(bucket.tryConsumeAsMuchAsPossible()).isEqualTo(CAPACITY);
        redis.pass(Duration.ofMillis(501));
        assertThat(bucket.getAvailableTokens()).isEqualTo(CAPACITY);
    }
}
