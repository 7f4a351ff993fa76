package com.example.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.dao.DataAccessException;

/** A client that must follow a topology's changes. It logs the connections that it loses, so {@link CleanClose} lets it. */
abstract class FailoverTest extends LibraryTest {
    // On each of three masters in a cluster.
    static final List<String> KEYS = List.of("a", "b", "c");

    private int round;

    @BeforeEach
    void connectsWithoutComplaint() {
        KEYS.forEach(key -> template.opsForValue().set(key, "0"));
        assertThat(Complaints.drain()).isEmpty();
    }

    /** The data are all there, and writes reach the master. As in production, a command may fail while the client learns. */
    void assertClientFollows() {
        String before = Integer.toString(round);
        String after = Integer.toString(++round);
        for (String key : KEYS) {
            assertThat(redis.call("GET", key).asString()).isEqualTo(before);
            await().atMost(PATIENCE)
                    .pollDelay(Duration.ZERO)
                    .pollInterval(Duration.ofMillis(10))
                    .ignoreExceptionsInstanceOf(DataAccessException.class)
                    .untilAsserted(() -> template.opsForValue().set(key, after));
            assertThat(redis.call("GET", key).asString()).isEqualTo(after);
            assertThat(template.opsForValue().get(key)).isEqualTo(after);
        }
    }
}
