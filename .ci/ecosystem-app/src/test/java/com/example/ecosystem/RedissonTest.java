package com.example.ecosystem;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.redisson.api.RBlockingQueue;
import org.redisson.api.RBloomFilter;
import org.redisson.api.RLock;
import org.redisson.api.RMapCache;
import org.redisson.api.RRateLimiter;
import org.redisson.api.RReadWriteLock;
import org.redisson.api.RSemaphore;
import org.redisson.api.RateType;
import org.redisson.api.RedissonClient;
import org.springframework.beans.factory.annotation.Autowired;

/** Redisson's own objects, most of which are scripts. */
@Tag("redisson")
class RedissonTest extends LibraryTest {

    @Autowired
    RedissonClient redisson;

    @Test
    void lockIsReentrantAndPassesToAWaiter() {
        RLock lock = redisson.getLock("invoice");
        lock.lock();
        lock.lock();
        assertThat(lock.getHoldCount()).isEqualTo(2);
        long otherThread = -2;
        Future<Void> waiter = lock.lockAsync(otherThread);
        eventually(
                () -> assertThat(redis.call("PUBSUB", "CHANNELS", "*invoice*").asList())
                        .hasSize(1));

        lock.unlock();
        assertThat(lock.isHeldByCurrentThread()).isTrue();
        lock.unlock();

        assertThat(waiter).succeedsWithin(PATIENCE);
        assertThat(lock.isHeldByThread(otherThread)).isTrue();
        lock.unlockAsync(otherThread).toCompletableFuture().join();
    }

    @Test
    void leaseEndsOnTheServersClock() {
        RLock lock = redisson.getLock("lease");
        lock.lock(10, MINUTES);
        assertThat(lock.isLocked()).isTrue();

        redis.clock().advance(Duration.ofMinutes(11));

        assertThat(lock.isLocked()).isFalse();
        assertThatThrownBy(lock::unlock).isInstanceOf(IllegalMonitorStateException.class);
    }

    @Test
    void readersKeepAWriterOut() {
        RReadWriteLock lock = redisson.getReadWriteLock("catalogue");
        lock.readLock().lock();
        assertThat(lock.writeLock().tryLock()).isFalse();

        lock.readLock().unlock();
        assertThat(lock.writeLock().tryLock()).isTrue();
        lock.writeLock().unlock();
    }

    @Test
    void rateLimiterAndSemaphoreRunOutOfPermits() {
        RRateLimiter limiter = redisson.getRateLimiter("api");
        limiter.trySetRate(RateType.OVERALL, 3, Duration.ofHours(1));
        assertThat(List.of(limiter.tryAcquire(2), limiter.tryAcquire(2), limiter.tryAcquire(1)))
                .containsExactly(true, false, true);

        RSemaphore seats = redisson.getSemaphore("seats");
        seats.trySetPermits(1);
        assertThat(List.of(seats.tryAcquire(), seats.tryAcquire())).containsExactly(true, false);
        seats.release();
        assertThat(seats.availablePermits()).isOne();
    }

    @Test
    void boundedMapCacheDropsItsOldestEntry() {
        RMapCache<String, List<Integer>> cache = redisson.getMapCache("recent");
        cache.setMaxSize(2);

        cache.put("a", new ArrayList<>(List.of(1)), 10, MINUTES);
        cache.put("b", new ArrayList<>(List.of(2)), 10, MINUTES);
        cache.put("c", new ArrayList<>(List.of(3)), 10, MINUTES);

        assertThat(cache.readAllMap()).isEqualTo(Map.of("b", List.of(2), "c", List.of(3)));
        assertThat(cache.remainTimeToLive("c")).isBetween(1L, MINUTES.toMillis(10));
    }

    @Test
    void bloomFilterRemembers() {
        RBloomFilter<String> seen = redisson.getBloomFilter("seen");
        seen.tryInit(1000, 0.001);
        seen.add("ada");

        assertThat(seen.contains("ada")).isTrue();
        assertThat(seen.contains("bob")).isFalse();
    }

    @Test
    void topicAndBlockingQueueDeliver() throws InterruptedException {
        BlockingQueue<String> heard = new LinkedBlockingQueue<>();
        redisson.getTopic("news").addListener(String.class, (channel, text) -> heard.add(text));
        RBlockingQueue<String> jobs = redisson.getBlockingQueue("jobs");
        Future<String> taken = jobs.takeAsync();
        awaitBlockedClient();

        redisson.getTopic("news").publish("hello");
        jobs.add("print");

        assertThat(next(heard)).isEqualTo("hello");
        assertThat(taken).succeedsWithin(PATIENCE).isEqualTo("print");
    }
}
