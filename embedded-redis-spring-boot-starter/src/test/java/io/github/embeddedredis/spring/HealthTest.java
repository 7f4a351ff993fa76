package io.github.embeddedredis.spring;

import static io.github.embeddedredis.spring.Fixtures.RUNNER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.EmbeddedRedisServer;
import io.github.embeddedredis.Fault;
import io.github.embeddedredis.Faults;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.actuate.health.Health;
import org.springframework.boot.actuate.health.HealthEndpoint;
import org.springframework.boot.actuate.health.HealthIndicator;
import org.springframework.boot.actuate.health.Status;
import org.springframework.context.ConfigurableApplicationContext;

class HealthTest {

    @Test
    void runningServerIsUpWithDetailsAndNoPassword() {
        try (ConfigurableApplicationContext context = Fixtures.application()
                .run("--embedded-redis.maxclients=50", "--embedded-redis.hz=20", "--embedded-redis.password=s3cret")) {
            Fixtures.assertTemplateReachesServer(context);

            Health health = (Health) context.getBean(HealthEndpoint.class).healthForPath("embeddedRedis");

            assertThat(context.getBean(HealthEndpoint.class).health().getStatus())
                    .isEqualTo(Status.UP);
            assertThat(health.getDetails())
                    .containsOnlyKeys("address", "clients", "maxclients", "hz", "keys", "uptime")
                    .containsEntry(
                            "address",
                            "127.0.0.1:" + context.getBean(EmbeddedRedis.class).port())
                    .containsEntry("clients", 1)
                    .containsEntry("maxclients", 50)
                    .containsEntry("hz", 20)
                    .containsEntry("keys", 1L);
            assertThat(health.toString()).doesNotContain("s3cret");
        }
    }

    @Test
    void stoppedServerIsDownUntilItStarts() {
        RUNNER.run(context -> {
            HealthIndicator indicator = context.getBean(HealthIndicator.class);
            context.getBean(EmbeddedRedis.class).stop();
            assertThat(indicator.health().getStatus()).isEqualTo(Status.DOWN);
            assertThat(indicator.health().getDetails()).containsEntry("error", "The server is stopped");

            context.getBean(EmbeddedRedisServer.class).start();
            assertThat(indicator.health().getStatus()).isEqualTo(Status.UP);
        });
    }

    @Test
    void anInjectedOutageIsDownUntilItEnds() {
        RUNNER.run(context -> {
            HealthIndicator indicator = context.getBean(HealthIndicator.class);
            Faults faults = context.getBean(EmbeddedRedis.class).faults();
            try (Fault refusal = faults.refuseConnections()) {
                assertThat(indicator.health().getStatus()).isEqualTo(Status.DOWN);
                assertThat(indicator.health().getDetails()).containsEntry("error", "The server refuses connections");
            }
            assertThat(indicator.health().getStatus()).isEqualTo(Status.UP);
            try (Fault hang = faults.hang()) {
                assertThat(indicator.health().getStatus()).isEqualTo(Status.DOWN);
            }
            assertThat(indicator.health().getStatus()).isEqualTo(Status.UP);
        });
    }

    @Test
    void stuckLoopIsDown() {
        RUNNER.withPropertyValues("embedded-redis.config.enable-debug-command=yes")
                .run(context -> {
                    EmbeddedRedis redis = context.getBean(EmbeddedRedis.class);
                    try (Socket sleeper = new Socket(redis.host(), redis.port())) {
                        sleeper.getOutputStream().write("DEBUG SLEEP 60\r\n".getBytes(StandardCharsets.US_ASCII));

                        Health health = await().atMost(Duration.ofSeconds(30))
                                .until(
                                        context.getBean(HealthIndicator.class)::health,
                                        it -> it.getStatus().equals(Status.DOWN));

                        assertThat(health.getDetails())
                                .containsEntry("error", "The event loop did not answer within 2 seconds");
                    }
                });
    }

    @ParameterizedTest
    @CsvSource({
        "management.health.embedded-redis.enabled=false, 0",
        "management.health.embeddedRedis.enabled=false, 0",
        "management.health.embeddedredis.enabled=false, 0",
        "management.health.defaults.enabled=false, 0",
        "management.health.defaults.enabled=false; management.health.embedded-redis.enabled=true, 1",
        "embedded-redis.enabled=false, 0"
    })
    void propertiesSwitchTheIndicator(String properties, int indicators) {
        RUNNER.withPropertyValues(properties.split("; "))
                .run(context ->
                        assertThat(context).getBeans(HealthIndicator.class).hasSize(indicators));
    }

    @Test
    void applicationMayReplaceTheIndicator() {
        HealthIndicator own = () -> Health.unknown().build();
        RUNNER.withBean("embeddedRedisHealthIndicator", HealthIndicator.class, () -> own)
                .run(context ->
                        assertThat(context).getBean(HealthIndicator.class).isSameAs(own));
    }
}
