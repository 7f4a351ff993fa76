package io.github.embeddedredis;

import static io.github.embeddedredis.support.Servers.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.embeddedredis.support.Crowd;
import io.github.embeddedredis.support.EitherRedis;
import io.github.embeddedredis.support.Redissons;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.redisson.api.RAtomicLong;
import org.redisson.api.RLock;
import org.redisson.api.RRateLimiter;
import org.redisson.api.RReadWriteLock;
import org.redisson.api.RSemaphore;
import org.redisson.api.RateType;

/** Redisson's locks and limiters, which are Lua scripts, under contention. */
class RedissonLocksTest {
    private static final int ROUNDS = 4;

    private static EitherRedis redis;
    private static Redissons clients;

    @BeforeAll
    static void start(@TempDir Path directory) throws IOException {
        redis = new EitherRedis(directory);
        clients = new Redissons(redis.uri());
    }

    @AfterAll
    static void stop() {
        try (EitherRedis server = redis) {
            clients.close();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void lockAdmitsOneThreadAtATime(boolean fair) throws Exception {
        String name = "exclusive-" + fair;
        AtomicInteger inside = new AtomicInteger();
        Crowd.run(thread -> {
            RLock lock = fair
                    ? clients.of(thread).getFairLock(name)
                    : clients.of(thread).getLock(name);
            RAtomicLong counter = clients.of(thread).getAtomicLong(name + "-counter");
            for (int round = 0; round < ROUNDS; round++) {
                lock.lock();
                assertThat(inside.incrementAndGet()).isOne();
                lock.lock();
                assertThat(lock.getHoldCount()).isEqualTo(2);
                lock.unlock();
                // Read and write apart: without the lock, updates would be lost.
                counter.set(counter.get() + 1);
                inside.decrementAndGet();
                lock.unlock();
            }
        });
        assertThat(clients.of(0).getAtomicLong(name + "-counter").get()).isEqualTo(Crowd.SIZE * ROUNDS);
        assertThat(clients.of(0).getLock(name).isLocked()).isFalse();
    }

    @Test
    void lockGoesToOneOfTheCrowdWhenItsLeaseEnds() throws Exception {
        RLock abandoned = clients.of(0).getLock("leased");
        abandoned.lock(500, TimeUnit.MILLISECONDS);
        redis.pass(Duration.ofMillis(501));

        AtomicInteger winners = new AtomicInteger();
        Crowd.run(thread -> {
            if (clients.of(thread).getLock("leased").tryLock(0, 1, TimeUnit.HOURS)) {
                winners.incrementAndGet();
            }
        });
        assertThat(winners).hasValue(1);
        assertThatThrownBy(abandoned::unlock).isInstanceOf(IllegalMonitorStateException.class);
    }

    @Test
    void fairLockIsGrantedInTheOrderOfAsking() throws Exception {
        List<Integer> granted = new CopyOnWriteArrayList<>();
        List<CountDownLatch> turns =
                Stream.generate(() -> new CountDownLatch(1)).limit(Crowd.SIZE).toList();
        Crowd.run(thread -> {
            RLock lock = clients.of(thread).getFairLock("fair");
            if (thread > 0) {
                turns.get(thread).await();
            }
            lock.lock();
            granted.add(thread);
            if (thread == 0) {
                // The holder sends the others into the queue, each when the one before it has arrived.
                List<Object> queue = clients.of(0).getList("redisson_lock_queue:{fair}");
                for (int next = 1; next < Crowd.SIZE; next++) {
                    int waiting = next;
                    turns.get(next).countDown();
                    eventually(() -> assertThat(queue.size()).isEqualTo(waiting));
                }
            }
            lock.unlock();
        });
        assertThat(granted).isEqualTo(IntStream.range(0, Crowd.SIZE).boxed().toList());
    }

    @Test
    void readersShareALockThatNoWriterGets() throws Exception {
        CyclicBarrier allReading = new CyclicBarrier(Crowd.SIZE);
        Crowd.run(thread -> {
            RReadWriteLock lock = clients.of(thread).getReadWriteLock("shared");
            lock.readLock().lock();
            allReading.await();
            assertThat(lock.writeLock().tryLock()).isFalse();
            allReading.await();
            lock.readLock().unlock();
        });
        assertThat(clients.of(0).getReadWriteLock("shared").writeLock().tryLock(0, 1, TimeUnit.HOURS))
                .isTrue();
    }

    @Test
    void writerExcludesReadersAndOtherWriters() throws Exception {
        AtomicInteger readers = new AtomicInteger();
        AtomicInteger writers = new AtomicInteger();
        Crowd.run(thread -> {
            RReadWriteLock lock = clients.of(thread).getReadWriteLock("document");
            RAtomicLong version = clients.of(thread).getAtomicLong("version");
            for (int round = 0; round < ROUNDS; round++) {
                // Nobody ends with a write: Redisson drops a writer's unlock for a waiter that has yet to park.
                if (round == thread % (ROUNDS - 1)) {
                    lock.writeLock().lock();
                    assertThat(writers.incrementAndGet()).isOne();
                    version.set(version.get() + 1);
                    assertThat(readers).hasValue(0);
                    writers.decrementAndGet();
                    lock.writeLock().unlock();
                } else {
                    lock.readLock().lock();
                    readers.incrementAndGet();
                    long seen = version.get();
                    assertThat(writers).hasValue(0);
                    assertThat(version.get()).isEqualTo(seen);
                    readers.decrementAndGet();
                    lock.readLock().unlock();
                }
            }
        });
        assertThat(clients.of(0).getAtomicLong("version").get()).isEqualTo(Crowd.SIZE);
    }

    @Test
    void semaphoreGivesOutExactlyItsPermits() throws Exception {
        int permits = 5;
        RSemaphore semaphore = clients.of(0).getSemaphore("permits");
        semaphore.trySetPermits(permits);
        AtomicInteger holders = new AtomicInteger();
        Crowd.run(thread -> {
            RSemaphore mine = clients.of(thread).getSemaphore("permits");
            for (int round = 0; round < ROUNDS; round++) {
                mine.acquire();
                assertThat(holders.incrementAndGet()).isLessThanOrEqualTo(permits);
                assertThat(mine.availablePermits()).isBetween(0, permits - 1);
                holders.decrementAndGet();
                mine.release();
            }
        });

        Crowd.run(thread ->
                holders.addAndGet(clients.of(thread).getSemaphore("permits").tryAcquire() ? 1 : 0));
        assertThat(holders).hasValue(permits);
        assertThat(semaphore.availablePermits()).isZero();
    }

    @Test
    void rateLimiterGrantsExactlyItsRate() throws Exception {
        RRateLimiter limiter = clients.of(0).getRateLimiter("hourly");
        limiter.trySetRate(RateType.OVERALL, 123, Duration.ofHours(1));
        AtomicInteger granted = new AtomicInteger();
        Crowd.run(thread -> {
            for (int permits = ROUNDS; permits > 0; permits--) {
                if (clients.of(thread).getRateLimiter("hourly").tryAcquire(permits)) {
                    granted.addAndGet(permits);
                }
            }
        });
        assertThat(granted).hasValue(123);
        assertThat(limiter.availablePermits()).isZero();
    }

    /** Redisson sends its own time to the script, so the server's clock cannot shorten this wait. */
    @Test
    void rateLimiterReleasesPermitsOneIntervalLater() throws Exception {
        clients.of(0).getRateLimiter("brief").trySetRate(RateType.OVERALL, Crowd.SIZE / 5, Duration.ofMillis(100));
        long start = System.currentTimeMillis();
        Crowd.run(thread -> clients.of(thread).getRateLimiter("brief").acquire());
        assertThat(System.currentTimeMillis() - start).isGreaterThanOrEqualTo(4 * 100);
    }
}
