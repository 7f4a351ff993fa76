package com.example.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.embeddedredis.EmbeddedRedisServer;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.dao.DataAccessException;
import org.springframework.test.context.TestPropertySource;
import org.springframework.test.util.ReflectionTestUtils;

@TestPropertySource(properties = {"spring.data.redis.timeout=1s", "management.endpoints.web.exposure.include=health"})
@Import(ImpatientRedisson.class)
class OutageTest extends LibraryTest {

    @Autowired
    ApplicationContext context;

    @Test
    void healthIsDownWhileTheServerIsStopped(@Autowired EmbeddedRedisServer server) {
        assertHealthFollows(server::stop, server::start);
    }

    @Test
    void healthIsDownWhileTheServerHangs() {
        assertHealthFollows(redis.faults()::hang, redis.faults()::clear);
    }

    private void assertHealthFollows(Runnable outage, Runnable repair) {
        assertHealth("UP");
        template.opsForValue().set("k", "v");
        assertThat(Complaints.drain()).isEmpty();

        outage.run();
        try {
            assertHealth("DOWN");
        } finally {
            repair.run();
        }

        eventually(() -> assertHealth("UP"));
        // The template may have a connection of its own, which comes back in its own time.
        await().atMost(PATIENCE)
                .ignoreExceptionsInstanceOf(DataAccessException.class)
                .until(() -> "v".equals(template.opsForValue().get("k")));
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
