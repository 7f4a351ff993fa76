package com.example.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringBootVersion;
import org.springframework.dao.DataAccessException;
import org.springframework.data.redis.core.Cursor;
import org.springframework.data.redis.core.RedisOperations;
import org.springframework.data.redis.core.ScanOptions;
import org.springframework.data.redis.core.SessionCallback;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.data.redis.core.script.RedisScript;

class TemplateTest extends LibraryTest {

    @Test
    void runsWithWhatTheBuildAskedFor() {
        assertThat(SpringBootVersion.getVersion()).isEqualTo(System.getProperty("expected.boot"));
        assertThat(template.getConnectionFactory().getClass().getSimpleName())
                .startsWithIgnoringCase(System.getProperty("expected.client"));
    }

    @Test
    void valueExpires() {
        template.opsForValue().set("greeting", "grüß dich", Duration.ofHours(1));
        assertThat(template.opsForValue().setIfAbsent("greeting", "hello")).isFalse();

        redis.clock().advance(Duration.ofMinutes(59));
        assertThat(template.opsForValue().get("greeting")).isEqualTo("grüß dich");
        assertThat(template.getExpire("greeting")).isBetween(1L, 60L);

        redis.clock().advance(Duration.ofMinutes(1));
        assertThat(template.opsForValue().get("greeting")).isNull();
    }

    @Test
    void collectionsComeBackInTheirShapes() {
        template.opsForHash().putAll("user", Map.of("name", "Ada", "visits", "1"));
        template.opsForHash().increment("user", "visits", 2);
        template.opsForList().rightPushAll("steps", "a", "b", "c");
        template.opsForSet().add("left", "x", "y");
        template.opsForSet().add("right", "y", "z");
        template.opsForZSet().add("scores", "ada", 1.5);
        template.opsForZSet().incrementScore("scores", "bob", 2.25);

        assertThat(template.opsForHash().entries("user")).isEqualTo(Map.of("name", "Ada", "visits", "3"));
        assertThat(template.opsForList().range("steps", 1, -1)).containsExactly("b", "c");
        assertThat(template.opsForSet().intersect("left", "right")).containsExactly("y");
        assertThat(template.opsForZSet().reverseRangeWithScores("scores", 0, -1))
                .map(member -> member.getValue() + "=" + member.getScore())
                .containsExactly("bob=2.25", "ada=1.5");
    }

    @Test
    void cursorVisitsEveryMatch() {
        List<String> keys = IntStream.range(0, 300).mapToObj(i -> "item:" + i).toList();
        keys.forEach(key -> redis.call("MSET", key, 1, "other:" + key, 1));

        try (Cursor<String> cursor = template.scan(
                ScanOptions.scanOptions().match("item:*").count(20).build())) {
            assertThat(cursor.stream().distinct()).containsExactlyInAnyOrderElementsOf(keys);
        }
    }

    @Test
    void blockingPopIsServedOrTimesOutOnTheServersClock() {
        CompletableFuture<String> served = CompletableFuture.supplyAsync(this::takeJob);
        awaitBlockedClient();
        template.opsForList().rightPush("jobs", "print");
        assertThat(served).succeedsWithin(PATIENCE).isEqualTo("print");

        CompletableFuture<String> unserved = CompletableFuture.supplyAsync(this::takeJob);
        awaitBlockedClient();
        redis.clock().advance(Duration.ofSeconds(31));
        assertThat(unserved).succeedsWithin(PATIENCE).isNull();
    }

    @Test
    void pipelineAnswersInOrder() {
        List<Object> replies = template.executePipelined(session(operations -> {
            IntStream.range(0, 1000).forEach(i -> operations.opsForValue().increment("piped"));
            return null;
        }));

        assertThat(replies)
                .isEqualTo(
                        IntStream.rangeClosed(1, 1000).mapToObj(Long::valueOf).toList());
    }

    @Test
    void transactionTakesEffectAtExec() {
        List<Object> replies = template.execute(session(operations -> {
            operations.multi();
            operations.opsForValue().increment("debit", -5);
            operations.opsForValue().increment("credit", 5);
            assertThat(redis.call("EXISTS", "debit", "credit").asLong()).isZero();
            return operations.exec();
        }));

        assertThat(replies).containsExactly(-5L, 5L);
        assertThat(redis.call("GET", "credit").asString()).isEqualTo("5");
    }

    @Test
    @Tag("not-redisson") // It reports a dropped transaction as a list of nulls.
    void transactionIsDroppedWhenAWatchedKeyChanges() {
        List<Object> replies = template.execute(session(operations -> {
            operations.watch("stock");
            redis.call("SET", "stock", 7);
            operations.multi();
            operations.opsForValue().decrement("stock");
            return operations.exec();
        }));

        assertThat(replies).isNullOrEmpty();
        assertThat(template.opsForValue().get("stock")).isEqualTo("7");
    }

    @Test
    void errorReplyBecomesSpringsException() {
        template.opsForValue().set("text", "a");

        assertThatThrownBy(() -> template.opsForList().size("text"))
                .isInstanceOf(DataAccessException.class)
                .hasStackTraceContaining("WRONGTYPE");
    }

    @Test
    void scriptIsSentWhenTheServerLacksItsDigest() {
        RedisScript<Long> add = RedisScript.of("return redis.call('INCRBY', KEYS[1], ARGV[1])", Long.class);

        assertThat(template.execute(add, List.of("sum"), "2")).isEqualTo(2);
        assertThat(redis.call("SCRIPT", "EXISTS", add.getSha1()).asList().get(0).asLong())
                .isOne();
        assertThat(template.execute(add, List.of("sum"), "3")).isEqualTo(5);
    }

    private String takeJob() {
        return template.opsForList().leftPop("jobs", Duration.ofSeconds(30));
    }

    private <T> SessionCallback<T> session(Function<StringRedisTemplate, T> work) {
        return new SessionCallback<>() {
            @Override
            public <K, V> T execute(RedisOperations<K, V> operations) {
                return work.apply((StringRedisTemplate) operations);
            }
        };
    }
}
