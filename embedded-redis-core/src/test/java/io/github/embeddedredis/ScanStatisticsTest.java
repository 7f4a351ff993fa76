package io.github.embeddedredis;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.support.Servers;
import io.github.embeddedredis.support.Wire;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class ScanStatisticsTest {
    @Test
    void aScanByTypeCountsAHitForEachKeyThatItChecks() throws IOException {
        try (EmbeddedRedis redis = Servers.frozen();
                Wire wire = new Wire(redis.port())) {
            wire.call("MSET", "a", "1", "b", "2");
            wire.call("SCAN", "0");
            wire.call("SCAN", "0", "TYPE", "hash");
            assertThat(Servers.count(redis, "keyspace_hits")).isEqualTo(2);
        }
    }
}
