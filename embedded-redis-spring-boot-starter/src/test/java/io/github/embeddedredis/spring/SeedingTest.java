package io.github.embeddedredis.spring;

import static io.github.embeddedredis.spring.Fixtures.RUNNER;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedis;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.data.redis.core.StringRedisTemplate;

/** The property {@code embedded-redis.fixtures}. */
class SeedingTest {

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "fixtures/ordered/2.redis, /fixtures/ordered/1.redis | [2, 1]",
                "classpath:fixtures/ordered/*.redis | [1, 2]",
                "classpath*:fixtures/ord*/** | [1, 2]",
                "file:src/test/resources/fixtures/ordered/* | [1, 2]",
                "optional:classpath:none/*.redis, optional:fixtures/ordered/1.redis | [1]",
                "'' | []"
            })
    void fixturesAreThereWhenBeansAreCreated(String locations, String expected) {
        RUNNER.withUserConfiguration(Reader.class)
                .withPropertyValues("embedded-redis.fixtures=" + locations)
                .run(context -> assertThat(context.getBean("seen")).isEqualTo(expected));
    }

    @Test
    void aFileIsReadAsItWasSavedAndOnlyAtTheFirstStart(@TempDir Path directory) throws IOException {
        Path file =
                Files.writeString(directory.resolve("my data.redis"), "APPEND name Zoë\r\n", StandardCharsets.UTF_16);
        RUNNER.withPropertyValues("embedded-redis.fixtures=" + file.toUri()).run(context -> {
            context.stop();
            context.start();
            assertThat(context.getBean(EmbeddedRedis.class).call("GET", "name").asString())
                    .isEqualTo("Zoë");
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"fixtures/bad.redis", "none.redis", "fixtures/ordered", "fixtures/*.txt", "none/*.redis"})
    void aFixtureThatCannotBeLoadedStopsTheStartAndFreesThePort(String location) {
        int port = Fixtures.freePort();
        RUNNER.withPropertyValues("embedded-redis.fixtures=" + location, "embedded-redis.port=" + port)
                .run(context -> assertThat(context).getFailure().hasStackTraceContaining(location));
        assertThat(Fixtures.answersPing(port)).isFalse();
    }

    @Configuration(proxyBeanMethods = false)
    static class Reader {
        @Bean
        String seen(StringRedisTemplate template) {
            return template.opsForList().range("log", 0, -1).toString();
        }
    }
}
