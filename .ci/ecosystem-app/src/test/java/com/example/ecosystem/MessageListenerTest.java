package com.example.ecosystem;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.TestConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.listener.ChannelTopic;
import org.springframework.data.redis.listener.PatternTopic;
import org.springframework.data.redis.listener.RedisMessageListenerContainer;

class MessageListenerTest extends LibraryTest {

    @Autowired
    Setup setup;

    @Test
    void channelListenerHearsItsChannel() throws InterruptedException {
        assertThat(template.convertAndSend("gossip", "unheard")).isZero();
        assertThat(template.convertAndSend("news", "hello")).isOne();

        assertThat(next(setup.news)).isEqualTo("hello");
    }

    @Test
    void patternListenerHearsAnExpiry() throws InterruptedException {
        redis.call("CONFIG", "SET", "notify-keyspace-events", "Ex");
        template.opsForValue().set("reminder", "call Ada", Duration.ofDays(1));

        redis.clock().advance(Duration.ofDays(2));

        assertThat(next(setup.expired)).isEqualTo("reminder");
    }

    @TestConfiguration(proxyBeanMethods = false)
    static class Setup {
        final BlockingQueue<String> news = new LinkedBlockingQueue<>();
        final BlockingQueue<String> expired = new LinkedBlockingQueue<>();

        @Bean
        RedisMessageListenerContainer container(RedisConnectionFactory connections) {
            RedisMessageListenerContainer container = new RedisMessageListenerContainer();
            container.setConnectionFactory(connections);
            container.addMessageListener(
                    (message, pattern) -> news.add(new String(message.getBody(), UTF_8)), new ChannelTopic("news"));
            container.addMessageListener(
                    (message, pattern) -> expired.add(new String(message.getBody(), UTF_8)),
                    new PatternTopic("__keyevent@*__:expired"));
            return container;
        }
    }
}
