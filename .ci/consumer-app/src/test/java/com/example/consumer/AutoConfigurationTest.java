package com.example.consumer;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedis;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.data.redis.core.StringRedisTemplate;

@SpringBootTest(properties = "embedded-redis.password=s3cret")
class AutoConfigurationTest {

    @Test
    void startsWithoutTheAnnotation(@Autowired StringRedisTemplate template, @Autowired EmbeddedRedis redis) {
        template.opsForValue().set("k", "v");

        assertThat(redis.call("GET", "k").asString()).isEqualTo("v");
    }
}
