package com.example.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.data.redis.core.ReactiveStringRedisTemplate;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

@Tag("reactive")
class ReactiveTemplateTest extends LibraryTest {

    @Autowired
    ReactiveStringRedisTemplate reactive;

    @Test
    void valueExpires() {
        Mono<String> token = reactive.opsForValue().get("token");
        assertThat(reactive.opsForValue()
                        .set("token", "abc", Duration.ofMinutes(5))
                        .then(token)
                        .block(PATIENCE))
                .isEqualTo("abc");

        redis.clock().advance(Duration.ofMinutes(6));
        assertThat(token.blockOptional(PATIENCE)).isEmpty();
    }

    @Test
    void concurrentCommandsEachGetTheirReply() {
        Flux<Long> counts =
                Flux.range(0, 500).flatMap(i -> reactive.opsForValue().increment("hits"));

        assertThat(counts.collectList().block(PATIENCE)).hasSize(500).doesNotHaveDuplicates();
        assertThat(redis.call("GET", "hits").asString()).isEqualTo("500");
    }

    @Test
    void scanEmitsEveryMember() {
        String[] members = IntStream.range(0, 300).mapToObj(i -> "m" + i).toArray(String[]::new);

        Flux<String> scanned = reactive.opsForSet()
                .add("crowd", members)
                .thenMany(reactive.opsForSet().scan("crowd"));

        assertThat(scanned.collectList().block(PATIENCE)).containsOnly(members);
    }

    @Test
    @Tag("not-redisson") // Version 3.52 throws as it unsubscribes.
    void subscriptionEmitsMessagesAndEndsWhenCancelled() {
        CompletableFuture<List<String>> heard = reactive.listenToChannel("news")
                .map(message -> message.getMessage())
                .take(2)
                .collectList()
                .toFuture();
        eventually(() -> assertThat(redis.call("PUBSUB", "CHANNELS").asList()).hasSize(1));

        Flux.just("one", "two")
                .concatMap(text -> reactive.convertAndSend("news", text))
                .blockLast(PATIENCE);

        assertThat(heard).succeedsWithin(PATIENCE).isEqualTo(List.of("one", "two"));
        eventually(() -> assertThat(redis.call("PUBSUB", "CHANNELS").asList()).isEmpty());
    }
}
