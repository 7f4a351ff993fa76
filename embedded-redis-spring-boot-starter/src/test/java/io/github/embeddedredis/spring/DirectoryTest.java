package io.github.embeddedredis.spring;

import static io.github.embeddedredis.spring.Fixtures.RUNNER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.PersistenceException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.actuate.health.HealthIndicator;
import org.springframework.boot.actuate.health.Status;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.data.redis.core.StringRedisTemplate;

/** The property {@code embedded-redis.dir}. */
class DirectoryTest {
    @TempDir
    Path folder;

    private ApplicationContextRunner runner() {
        return RUNNER.withPropertyValues("embedded-redis.dir=" + folder.resolve("data"));
    }

    @Test
    void dataOutliveTheContextAndAreSeededOnlyOnce() throws IOException {
        Path fixture = Files.writeString(folder.resolve("seed.redis"), "RPUSH runs seed");
        ApplicationContextRunner seeded = runner().withPropertyValues("embedded-redis.fixtures=" + fixture.toUri());
        seeded.run(context ->
                context.getBean(StringRedisTemplate.class).opsForList().rightPush("runs", "first"));
        seeded.run(context -> assertThat(
                        context.getBean(StringRedisTemplate.class).opsForList().range("runs", 0, -1))
                .containsExactly("seed", "first"));
    }

    @Test
    void aSecondContextOnTheSameDirectoryFails() {
        runner().run(first -> runner().run(second -> assertThat(second)
                .getFailure()
                .hasRootCauseInstanceOf(PersistenceException.class)
                .hasMessageContaining("in use by another server")));
    }

    @Test
    void healthSaysWhyWritesAreRefusedUntilTheDiskRecovers() {
        runner().run(context -> {
            EmbeddedRedis redis = context.getBean(EmbeddedRedis.class);
            HealthIndicator indicator = context.getBean(HealthIndicator.class);
            Path obstacle = Files.createDirectory(folder.resolve("data/dump.rdb"));
            redis.call("BGSAVE");
            await().until(() -> indicator.health().getStatus().equals(Status.DOWN));
            assertThat(indicator.health().getDetails().get("error")).asString().contains("Cannot save " + obstacle);
            Files.delete(obstacle);
            redis.clock().advance(Duration.ofSeconds(5));
            await().until(() -> indicator.health().getStatus().equals(Status.UP));
        });
    }
}
