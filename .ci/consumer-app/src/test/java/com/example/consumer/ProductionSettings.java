package com.example.consumer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;

/** Names a "production" Redis in every way that properties can. It is a listener on loopback that must stay idle. */
@EnableEmbeddedRedis
public abstract class ProductionSettings {

    protected static final ServerSocket DECOY = listen();

    @Autowired
    protected EmbeddedRedis redis;

    @Autowired
    protected StringRedisTemplate template;

    private static ServerSocket listen() {
        try {
            return new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @DynamicPropertySource
    static void production(DynamicPropertyRegistry registry) {
        String address = "127.0.0.1:" + DECOY.getLocalPort();
        Map.of(
                        "host",
                        "127.0.0.1",
                        "port",
                        DECOY.getLocalPort(),
                        "url",
                        "rediss://app:production@" + address,
                        "username",
                        "app",
                        "password",
                        "production",
                        "ssl.enabled",
                        true,
                        "sentinel.master",
                        "production",
                        "sentinel.nodes",
                        address,
                        "cluster.nodes",
                        address,
                        "masterreplica.nodes",
                        address)
                .forEach((name, value) -> registry.add("spring.data.redis." + name, () -> value));
        registry.add("spring.redis.redisson.config", () -> "singleServerConfig: {address: 'redis://" + address + "'}");
        registry.add("spring.redis.redisson.file", () -> "classpath:not-to-be-read.yml");
    }

    @Test
    void templateReachesTheEmbeddedServerAndFollowsItsClock() {
        template.opsForValue().set("session", "ada", Duration.ofHours(1));
        assertThat(redis.call("GET", "session").asString()).isEqualTo("ada");

        redis.clock().advance(Duration.ofHours(2));
        assertThat(template.hasKey("session")).isFalse();
    }

    @AfterEach
    void decoySawNoConnection() throws IOException {
        DECOY.setSoTimeout(1);
        assertThatExceptionOfType(SocketTimeoutException.class).isThrownBy(DECOY::accept);
    }
}
