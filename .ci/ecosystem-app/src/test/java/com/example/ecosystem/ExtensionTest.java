package com.example.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.junit.EmbeddedRedisExtension;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.SpringBootVersion;
import redis.clients.jedis.Jedis;

/** Plain JUnit, in the version that Boot manages: 5 with Boot 3.5, and 6 with Boot 4. */
@Tag("once")
@ExtendWith(EmbeddedRedisExtension.class)
class ExtensionTest {

    private static final List<EmbeddedRedis> USED = new ArrayList<>();

    Jedis jedis;

    @BeforeEach
    void connect(EmbeddedRedis redis) {
        jedis = new Jedis(redis.host(), redis.port());
    }

    @AfterEach
    void disconnect() {
        jedis.close();
    }

    @RepeatedTest(2)
    void eachTestHasAServerOfItsOwn(EmbeddedRedis redis) {
        assertThat(jedis.incr("visits")).isOne();
        assertThat(redis.call("GET", "visits").asString()).isEqualTo("1");
        USED.add(redis);
    }

    @AfterAll
    static void serversAreClosed() {
        assertThat(USED).hasSize(2).noneMatch(EmbeddedRedis::isRunning);
        assertThat(Test.class.getPackage().getImplementationVersion())
                .startsWith(SpringBootVersion.getVersion().startsWith("3.") ? "5." : "6.");
    }
}
