package com.example.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Import;
import org.springframework.data.domain.Range;
import org.springframework.data.redis.connection.stream.RecordId;

@Import(OrderStream.class)
class StreamListenerTest extends LibraryTest {

    @Test
    void groupDeliversInOrderAndKeepsWhatIsNotAcknowledged(@Autowired OrderStream orders) throws InterruptedException {
        awaitBlockedClient();
        RecordId tea = template.opsForStream().add("orders", Map.of("article", "tea"));
        RecordId milk = template.opsForStream().add("orders", Map.of("article", "milk"));

        assertThat(next(orders.received).getValue()).isEqualTo(Map.of("article", "tea"));
        assertThat(next(orders.received).getId()).isEqualTo(milk);

        assertThat(template.opsForStream().acknowledge("orders", "shipping", tea))
                .isOne();
        redis.clock().advance(Duration.ofHours(1));
        assertThat(template.opsForStream().pending("orders", "shipping", Range.unbounded(), 10))
                .singleElement()
                .satisfies(pending -> {
                    assertThat(pending.getId()).isEqualTo(milk);
                    assertThat(pending.getElapsedTimeSinceLastDelivery()).isGreaterThanOrEqualTo(Duration.ofHours(1));
                });
        // The context is to close while the container waits for more.
        awaitBlockedClient();
    }
}
