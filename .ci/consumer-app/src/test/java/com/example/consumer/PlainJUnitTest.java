package com.example.consumer;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.junit.EmbeddedRedisExtension;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.extension.ExtendWith;

/** The extension on the JUnit that each generation of Boot brings. */
@ExtendWith(EmbeddedRedisExtension.class)
class PlainJUnitTest {
    private static final List<EmbeddedRedis> SERVERS = new ArrayList<>();

    private final EmbeddedRedis redis;

    PlainJUnitTest(EmbeddedRedis redis) {
        this.redis = redis;
        SERVERS.add(redis);
    }

    @RepeatedTest(2)
    void eachTestHasItsOwnServer(EmbeddedRedis same) {
        assertThat(same).isSameAs(redis);
        assertThat(redis.call("INCR", "visits").asLong()).isOne();
    }

    @AfterAll
    static void allAreClosed() {
        assertThat(SERVERS).hasSize(2).noneMatch(EmbeddedRedis::isRunning);
    }
}
