package com.example.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.TestConfiguration;
import org.springframework.context.event.EventListener;
import org.springframework.data.annotation.Id;
import org.springframework.data.redis.core.RedisHash;
import org.springframework.data.redis.core.RedisKeyExpiredEvent;
import org.springframework.data.redis.core.RedisKeyValueAdapter.EnableKeyspaceEvents;
import org.springframework.data.redis.core.TimeToLive;
import org.springframework.data.redis.core.index.Indexed;
import org.springframework.data.redis.repository.configuration.EnableRedisRepositories;
import org.springframework.data.repository.ListCrudRepository;

class RepositoryTest extends LibraryTest {

    @Autowired
    Offers offers;

    @Autowired
    Setup setup;

    @Test
    void indexFollowsChanges() {
        Offer tea = offers.save(new Offer("tea", "drinks", "Oslo", null));
        Offer milk = offers.save(new Offer("milk", "drinks", "Rome", null));
        assertThat(offers.findByCategory("drinks")).containsExactlyInAnyOrder(tea, milk);
        assertThat(offers.findByCategoryAndCity("drinks", "Rome"))
                .extracting(Offer::id)
                .containsExactly("milk");

        offers.save(new Offer("milk", "dairy", "Rome", null));
        offers.deleteById("tea");

        assertThat(offers.findByCategory("drinks")).isEmpty();
        assertThat(offers.findByCategory("dairy")).extracting(Offer::id).containsExactly("milk");
    }

    @Test
    void expiryIsAnnouncedAndLeavesTheIndexClean() throws InterruptedException {
        offers.save(new Offer("cake", "sweets", "Bern", 600L));
        redis.clock().advance(Duration.ofMinutes(9));
        assertThat(offers.findById("cake").orElseThrow().seconds()).isBetween(1L, 60L);

        // The event's value comes from a copy that lives five minutes longer.
        redis.clock().advance(Duration.ofMinutes(2));

        assertThat(offers.findById("cake")).isEmpty();
        assertThat(next(setup.expired).getValue())
                .isInstanceOfSatisfying(
                        Offer.class, offer -> assertThat(offer.city()).isEqualTo("Bern"));
        eventually(() -> assertThat(template.keys("offers:*:sweets")).isEmpty());
        eventually(() -> assertThat(template.keys("offers:cake*")).isEmpty());
    }

    @RedisHash("offers")
    record Offer(
            @Id String id,
            @Indexed String category,
            @Indexed String city,
            @TimeToLive Long seconds) {}

    interface Offers extends ListCrudRepository<Offer, String> {
        List<Offer> findByCategory(String category);

        List<Offer> findByCategoryAndCity(String category, String city);
    }

    @TestConfiguration(proxyBeanMethods = false)
    @EnableRedisRepositories(considerNestedRepositories = true, enableKeyspaceEvents = EnableKeyspaceEvents.ON_STARTUP)
    static class Setup {
        final BlockingQueue<RedisKeyExpiredEvent<?>> expired = new LinkedBlockingQueue<>();

        @EventListener
        void on(RedisKeyExpiredEvent<?> event) {
            expired.add(event);
        }
    }
}
