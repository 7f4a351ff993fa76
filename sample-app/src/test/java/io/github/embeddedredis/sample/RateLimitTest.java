package io.github.embeddedredis.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import java.time.Duration;
import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.test.web.servlet.assertj.MockMvcTester;
import org.springframework.test.web.servlet.assertj.MvcTestResult;
import org.springframework.web.context.WebApplicationContext;

/** Tests a Lua script that depends on time. The server's clock stands still until the test moves it. */
@SpringBootTest(properties = {"links.rate.limit=2", "links.rate.window=1h"})
@EnableEmbeddedRedis(port = 0)
class RateLimitTest {

    private static final String CLIENT = "192.0.2.1";

    @Autowired
    EmbeddedRedis redis;

    MockMvcTester mvc;

    @BeforeEach
    void startEmpty(@Autowired WebApplicationContext context) {
        redis.reset();
        redis.clock().freeze();
        mvc = MockMvcTester.from(context);
    }

    @Test
    void linkOverTheLimitIsRefusedUntilTheOldestLeavesTheWindow() {
        assertThat(createFrom(CLIENT)).hasStatus(HttpStatus.CREATED);
        redis.clock().advance(Duration.ofMinutes(20));
        assertThat(createFrom(CLIENT)).hasStatus(HttpStatus.CREATED);

        assertThat(createFrom(CLIENT))
                .hasStatus(HttpStatus.TOO_MANY_REQUESTS)
                .hasHeader(HttpHeaders.RETRY_AFTER, "2400")
                .bodyText()
                .contains("Too many new links");
        assertThat(redis.call("KEYS", "link:*").asList()).hasSize(2);

        redis.clock().advance(Duration.ofSeconds(2400).minusMillis(1));
        assertThat(createFrom(CLIENT)).hasHeader(HttpHeaders.RETRY_AFTER, "1");

        redis.clock().advance(Duration.ofMillis(1));
        assertThat(createFrom(CLIENT)).hasStatus(HttpStatus.CREATED);
        assertThat(createFrom(CLIENT)).hasHeader(HttpHeaders.RETRY_AFTER, "1200");
    }

    @Test
    void eachAddressHasItsOwnLimit() {
        createFrom(CLIENT);
        createFrom(CLIENT);

        assertThat(createFrom(CLIENT)).hasStatus(HttpStatus.TOO_MANY_REQUESTS);
        assertThat(createFrom("192.0.2.2")).hasStatus(HttpStatus.CREATED);
    }

    @Test
    void simultaneousRequestsDoNotPassTheLimit() throws InterruptedException {
        Callable<MvcTestResult> request = () -> createFrom(CLIENT);
        ExecutorService threads = Executors.newFixedThreadPool(20);
        try {
            assertThat(threads.invokeAll(Collections.nCopies(20, request)))
                    .map(result -> result.get().getResponse().getStatus())
                    .containsOnly(201, 429)
                    .filteredOn(status -> status == 201)
                    .hasSize(2);
        } finally {
            threads.shutdown();
        }
    }

    @Test
    void idleAddressIsForgotten() {
        createFrom(CLIENT);
        assertThat(redis.call("EXISTS", "rate:" + CLIENT).asLong()).isOne();

        redis.clock().advance(Duration.ofMinutes(61));
        assertThat(redis.call("EXISTS", "rate:" + CLIENT).asLong()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"0, PT1M, limit", "1, PT0S, window", "1, P366D, window", "1, , window"})
    void senselessSettingIsRefused(int limit, Duration window, String property) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new RateLimit(limit, window))
                .withMessageStartingWith("links.rate." + property);
    }

    private MvcTestResult createFrom(String address) {
        return mvc.post()
                .uri("/links")
                .with(request -> {
                    request.setRemoteAddr(address);
                    return request;
                })
                .contentType(MediaType.APPLICATION_JSON)
                .content("{\"url\": \"https://example.com\"}")
                .exchange();
    }
}
