package com.example.consumer;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import io.github.embeddedredis.spring.EnableEmbeddedRedis.Reset;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.annotation.Bean;

@SpringBootTest(classes = ResetTest.Startup.class)
@EnableEmbeddedRedis(reset = Reset.BEFORE_EACH_TEST, fixtures = "greeting.redis")
class ResetTest {
    @Autowired
    EmbeddedRedis redis;

    @BeforeAll
    static void writeTooLateForTheStart(@Autowired EmbeddedRedis redis) {
        redis.call("SET", "late", "v");
    }

    @RepeatedTest(2)
    void beginsWithTheStartAndTheFixture() {
        assertThat(redis.call("DBSIZE").asLong()).isEqualTo(2);
        assertThat(redis.call("GETDEL", "greeting").asString()).isEqualTo("hello");
        assertThat(redis.call("XGROUP", "DESTROY", "orders", "workers").asLong())
                .isOne();
    }

    @Nested
    class Inner {
        @RepeatedTest(2)
        void doesToo() {
            beginsWithTheStartAndTheFixture();
        }
    }

    static class Startup {
        @Bean
        ApplicationRunner group(EmbeddedRedis redis) {
            return arguments -> redis.call("XGROUP", "CREATE", "orders", "workers", "$", "MKSTREAM");
        }
    }
}
