package com.example.ecosystem;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.springframework.boot.test.context.TestConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.stream.Consumer;
import org.springframework.data.redis.connection.stream.MapRecord;
import org.springframework.data.redis.connection.stream.ReadOffset;
import org.springframework.data.redis.connection.stream.StreamOffset;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.data.redis.stream.StreamMessageListenerContainer;

/** An application that creates a consumer group as it starts, and reads it with a container that has its defaults. */
@TestConfiguration(proxyBeanMethods = false)
class OrderStream {

    final BlockingQueue<MapRecord<String, String, String>> received = new LinkedBlockingQueue<>();

    @Bean
    StreamMessageListenerContainer<String, MapRecord<String, String, String>> orders(
            RedisConnectionFactory connections, StringRedisTemplate template) {
        template.opsForStream().createGroup("orders", "shipping");
        var container = StreamMessageListenerContainer.create(connections);
        container.receive(
                Consumer.from("shipping", "worker"),
                StreamOffset.create("orders", ReadOffset.lastConsumed()),
                received::add);
        container.start();
        return container;
    }
}
