package io.github.embeddedredis.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.embeddedredis.EmbeddedRedis;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.stream.Consumer;
import org.springframework.data.redis.connection.stream.ReadOffset;
import org.springframework.data.redis.connection.stream.StreamOffset;
import org.springframework.data.redis.stream.StreamMessageListenerContainer;
import org.springframework.data.redis.stream.StreamMessageListenerContainer.StreamMessageListenerContainerOptions;
import org.springframework.data.redis.stream.Subscription;

class StreamPollTest {

    @ParameterizedTest
    @ValueSource(strings = {"lettuce", "jedis"})
    void pollsEndBeforeTheirConnectionsClose(String client) {
        Fixtures.RUNNER
                .withPropertyValues("spring.data.redis.client-type=" + client)
                .withUserConfiguration(Readers.class)
                .run(context -> {
                    Readers readers = context.getBean(Readers.class);
                    EmbeddedRedis redis = context.getBean(EmbeddedRedis.class);
                    await().until(() -> redis.call("INFO", "clients").asString().contains("blocked_clients:2\r"));

                    context.close();

                    await().until(() -> readers.subscriptions.stream().noneMatch(Subscription::isActive));
                    assertThat(readers.errors).isEmpty();
                });
    }

    @Configuration(proxyBeanMethods = false)
    static class Readers {
        final List<Throwable> errors = new CopyOnWriteArrayList<>();
        final List<Subscription> subscriptions = new CopyOnWriteArrayList<>();

        @Bean
        StreamMessageListenerContainer<?, ?> container(RedisConnectionFactory connections, EmbeddedRedis redis) {
            redis.call("XGROUP", "CREATE", "orders", "shipping", "$", "MKSTREAM");
            var container = StreamMessageListenerContainer.create(
                    connections,
                    StreamMessageListenerContainerOptions.builder()
                            .pollTimeout(Duration.ofMinutes(1))
                            .errorHandler(errors::add)
                            .build());
            subscriptions.add(container.receive(StreamOffset.latest("orders"), entry -> {}));
            subscriptions.add(container.receive(
                    Consumer.from("shipping", "worker"),
                    StreamOffset.create("orders", ReadOffset.lastConsumed()),
                    entry -> {}));
            container.start();
            return container;
        }
    }
}
