package com.example.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedisServer;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ApplicationContext;
import org.springframework.test.context.TestPropertySource;
import org.springframework.test.util.ReflectionTestUtils;

@TestPropertySource(
        properties = {"spring.data.redis.timeout=500ms", "management.endpoints.web.exposure.include=health"})
class OutageTest extends LibraryTest {

    @Autowired
    ApplicationContext context;

    @Test
    void healthIsDownWhileTheServerIsStopped(@Autowired EmbeddedRedisServer server) {
        template.opsForValue().set("k", "v");
        assertHealth("UP");

        server.stop();
        assertHealth("DOWN");

        server.start();
        eventually(() -> assertHealth("UP"));
        assertThat(template.opsForValue().get("k")).isEqualTo("v");
        assertThat(Complaints.drain()).anyMatch(line -> line.contains("ealth check failed"));
    }

    private void assertHealth(String status) {
        assertThat(status("redis")).as("Boot's component").isEqualTo(status);
        assertThat(status("embeddedRedis")).as("the starter's component").isEqualTo(status);
    }

    /** By reflection, since Boot 4 moved the endpoint and its types. */
    private String status(String component) {
        Object health = ReflectionTestUtils.invokeMethod(
                context.getBean("healthEndpoint"), "healthForPath", (Object) new String[] {component});
        Object status = ReflectionTestUtils.invokeMethod(health, "getStatus");
        return status.toString();
    }
}
