package io.github.embeddedredis;

import static io.github.embeddedredis.support.Servers.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.Crowd;
import io.github.embeddedredis.support.EitherRedis;
import io.github.embeddedredis.support.Redissons;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.redisson.api.RBlockingQueue;
import org.redisson.api.RMapCache;
import org.redisson.api.map.event.EntryUpdatedListener;
import org.redisson.client.codec.StringCodec;

/** Redisson's map cache, queues and topic under contention. Values are binary, in its default codec. */
class RedissonCollectionsTest {
    private static final int ROUNDS = 10;
    private static final int PRODUCERS = Crowd.SIZE / 2;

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

    private static List<Integer> numbersBelow(int end) {
        return IntStream.range(0, end).boxed().toList();
    }

    @Test
    void mapCacheKeepsTheFirstValueOfEachKey() throws Exception {
        Map<Integer, Integer> winners = new ConcurrentHashMap<>();
        Crowd.run(thread -> {
            RMapCache<Integer, Integer> cache = clients.of(thread).getMapCache("first");
            for (int key = 0; key < ROUNDS; key++) {
                if (cache.putIfAbsent(key, thread, 1, TimeUnit.HOURS, 1, TimeUnit.HOURS) == null) {
                    assertThat(winners.put(key, thread)).isNull();
                }
            }
        });
        assertThat(clients.of(0).getMapCache("first").readAllMap())
                .hasSize(ROUNDS)
                .isEqualTo(winners);
    }

    @Test
    void mapCacheCountsAndAnnouncesEveryUpdate() throws Exception {
        RMapCache<String, Object> cache = clients.of(0).getMapCache("counts", StringCodec.INSTANCE);
        cache.put("hits", 0);
        Queue<Integer> announced = new ConcurrentLinkedQueue<>();
        cache.addListener((EntryUpdatedListener<String, Object>)
                event -> announced.add(Integer.valueOf((String) event.getOldValue())));

        Crowd.run(thread -> {
            for (int round = 0; round < ROUNDS; round++) {
                clients.of(thread).getMapCache("counts", StringCodec.INSTANCE).addAndGet("hits", 1);
            }
        });
        assertThat(cache.get("hits")).isEqualTo("" + Crowd.SIZE * ROUNDS);
        eventually(() -> assertThat(announced.stream().sorted()).isEqualTo(numbersBelow(Crowd.SIZE * ROUNDS)));
    }

    /** Redisson sends its own time to the scripts, so the server's clock cannot shorten this wait. */
    @Test
    void mapCacheDropsOnlyTheEntriesThatExpire() throws Exception {
        Crowd.run(thread -> {
            RMapCache<String, Integer> cache = clients.of(thread).getMapCache("expiring");
            cache.put("brief" + thread, -1, 50, TimeUnit.MILLISECONDS);
            cache.put("lasting" + thread, thread, 1, TimeUnit.HOURS);
        });
        RMapCache<String, Integer> cache = clients.of(0).getMapCache("expiring");
        eventually(() -> assertThat(cache.readAllValues().stream().sorted()).isEqualTo(numbersBelow(Crowd.SIZE)));
    }

    @Test
    void boundedMapCacheStaysAtItsSize() throws Exception {
        RMapCache<Integer, Integer> cache = clients.of(0).getMapCache("bounded");
        cache.setMaxSize(20);
        Crowd.run(thread -> {
            for (int round = 0; round < ROUNDS; round++) {
                clients.of(thread).getMapCache("bounded").fastPut(thread * ROUNDS + round, thread);
            }
        });
        assertThat(cache.readAllMap())
                .hasSize(20)
                .allSatisfy((key, thread) -> assertThat(key / ROUNDS).isEqualTo(thread));
    }

    @Test
    void blockingQueueDeliversEachItemOnceAndInItsProducersOrder() throws Exception {
        Queue<Integer> taken = new ConcurrentLinkedQueue<>();
        Crowd.run(thread -> {
            RBlockingQueue<Integer> queue = clients.of(thread).getBlockingQueue("jobs");
            Map<Integer, Integer> lastByProducer = new HashMap<>();
            for (int round = 0; round < ROUNDS; round++) {
                if (thread < PRODUCERS) {
                    queue.put(thread * ROUNDS + round);
                } else {
                    int item = queue.take();
                    assertThat(item).isGreaterThan(lastByProducer.getOrDefault(item / ROUNDS, -1));
                    lastByProducer.put(item / ROUNDS, item);
                    taken.add(item);
                }
            }
        });
        assertThat(taken.stream().sorted()).isEqualTo(numbersBelow(PRODUCERS * ROUNDS));
        assertThat(clients.of(0).getBlockingQueue("jobs").size()).isZero();
    }

    @Test
    @SuppressWarnings("deprecation") // Its successor is not in Redisson's free edition.
    void delayedQueueDeliversEachItemOnceAndNeverEarly() throws Exception {
        Map<Integer, Long> due = new ConcurrentHashMap<>();
        Queue<Integer> taken = new ConcurrentLinkedQueue<>();
        var delayed = Stream.of(clients.of(0), clients.of(1))
                .map(client -> client.getDelayedQueue(client.<Integer>getBlockingQueue("later")))
                .toList();
        delayed.get(0).offer(-1, 1, TimeUnit.HOURS);
        Crowd.run(thread -> {
            for (int round = 0; round < ROUNDS; round++) {
                if (thread < PRODUCERS) {
                    int item = thread * ROUNDS + round;
                    long delay = 30L * (ROUNDS - round);
                    due.put(item, System.currentTimeMillis() + delay);
                    delayed.get(thread % 2).offer(item, delay, TimeUnit.MILLISECONDS);
                } else {
                    int item = clients.of(thread)
                            .<Integer>getBlockingQueue("later")
                            .take();
                    assertThat(System.currentTimeMillis()).isGreaterThanOrEqualTo(due.get(item));
                    taken.add(item);
                }
            }
        });
        assertThat(taken.stream().sorted()).isEqualTo(numbersBelow(PRODUCERS * ROUNDS));
        assertThat(delayed.get(0).readAll()).containsExactly(-1);
        assertThat(clients.of(0).getBlockingQueue("later").size()).isZero();
    }

    @Test
    void topicDeliversEachMessageOnceToEachSubscriber() throws Exception {
        List<Queue<Integer>> inboxes = List.of(new ConcurrentLinkedQueue<>(), new ConcurrentLinkedQueue<>());
        for (int i = 0; i < inboxes.size(); i++) {
            Queue<Integer> inbox = inboxes.get(i);
            clients.of(i).getTopic("news").addListener(Integer.class, (channel, message) -> inbox.add(message));
        }
        Crowd.run(thread -> {
            for (int round = 0; round < ROUNDS; round++) {
                assertThat(clients.of(thread).getTopic("news").publish(thread * ROUNDS + round))
                        .isEqualTo(inboxes.size());
            }
        });
        for (Queue<Integer> inbox : inboxes) {
            eventually(() -> assertThat(inbox.stream().sorted()).isEqualTo(numbersBelow(Crowd.SIZE * ROUNDS)));
        }
    }
}
