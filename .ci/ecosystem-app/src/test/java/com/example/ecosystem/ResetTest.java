package com.example.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import io.github.embeddedredis.spring.EnableEmbeddedRedis.Reset;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.RepeatedTest;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Import;
import org.springframework.data.redis.connection.stream.RecordId;

/** Each repetition spoils what the next one expects. */
@EnableEmbeddedRedis(reset = Reset.BEFORE_EACH_TEST, fixtures = "/catalogue.redis")
@Import(OrderStream.class)
class ResetTest extends LibraryTest {

    @RepeatedTest(3)
    void fixtureIsLoadedAfresh() {
        assertThat(template.keys("*")).containsExactlyInAnyOrder("orders", "article:tea", "stock:tea");
        assertThat(template.opsForHash().get("article:tea", "name")).isEqualTo("Grüner Tee");
        assertThat(template.opsForValue().decrement("stock:tea")).isEqualTo(9);
        assertThat(redis.clock().instant()).isBefore(Instant.now().plus(Duration.ofHours(1)));

        template.opsForValue().set("litter", "x");
        redis.clock().advance(Duration.ofDays(1));
        redis.faults().fail("KEYS", "ERR left behind");
    }

    @RepeatedTest(3)
    void consumerGroupKeepsWorking(@Autowired OrderStream orders) throws InterruptedException {
        RecordId id = template.opsForStream().add("orders", Map.of("article", "tea"));

        assertThat(next(orders.received).getId()).isEqualTo(id);
        assertThat(template.opsForStream().size("orders")).isOne();
        assertThat(template.opsForStream().pending("orders", "shipping").getTotalPendingMessages())
                .isOne();
        // The reset is to find the container waiting for more.
        awaitBlockedClient();
    }
}
