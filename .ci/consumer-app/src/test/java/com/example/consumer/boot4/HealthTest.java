package com.example.consumer.boot4;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedis;
import io.github.embeddedredis.spring.EmbeddedRedisAutoConfiguration;
import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.health.actuate.endpoint.HealthEndpoint;
import org.springframework.boot.health.actuate.endpoint.IndicatedHealthDescriptor;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.test.util.ReflectionTestUtils;

@SpringBootTest(properties = "management.endpoints.web.exposure.include=health,embeddedredis")
@EnableEmbeddedRedis(hz = 20)
class HealthTest {

    @Test
    void componentIsUpWithDetails(@Autowired HealthEndpoint endpoint) {
        IndicatedHealthDescriptor health = (IndicatedHealthDescriptor) endpoint.healthForPath("embeddedRedis");

        assertThat(endpoint.health().getStatus()).isEqualTo(Status.UP);
        assertThat(health.getDetails())
                .containsOnlyKeys("address", "clients", "maxclients", "hz", "keys", "uptime")
                .containsEntry("hz", 20);
    }

    @Test
    void metersAndTheEndpointGiveTheFigures(@Autowired ApplicationContext context) {
        EmbeddedRedis redis = context.getBean(EmbeddedRedis.class);
        redis.call("SET", "k", "v");
        long keys = redis.call("DBSIZE").asLong();

        assertThat(context.getBean(MeterRegistry.class)
                        .get("embedded.redis.keys")
                        .gauge()
                        .value())
                .isEqualTo(keys);
        Map<String, Object> figures =
                ReflectionTestUtils.invokeMethod(context.getBean("embeddedRedisEndpoint"), "figures");
        assertThat(figures).containsEntry("keys", keys);
    }

    @Test
    void stoppedServerIsDownAndThePropertyRemovesTheComponent() {
        ApplicationContextRunner runner = new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(EmbeddedRedisAutoConfiguration.class));
        runner.run(context -> {
            context.getBean(EmbeddedRedis.class).stop();
            assertThat(context.getBean(HealthIndicator.class).health().getStatus())
                    .isEqualTo(Status.DOWN);
        });
        runner.withPropertyValues("management.health.embedded-redis.enabled=false")
                .run(context -> assertThat(context).doesNotHaveBean(HealthIndicator.class));
    }
}
