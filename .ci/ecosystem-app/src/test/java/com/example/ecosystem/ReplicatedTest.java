package com.example.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedisReplicated;
import io.github.embeddedredis.Recording;
import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import io.github.embeddedredis.spring.EnableEmbeddedRedis.Topology;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.context.TestPropertySource;

/** Boot 4 is given the list of nodes. Boot 3.5 lacks that property, and Lettuce asks the master. */
@Tag("once")
@EnableEmbeddedRedis(topology = Topology.REPLICATED)
@TestPropertySource(
        properties = {"spring.data.redis.lettuce.read-from=replica", "spring.data.redis.masterreplica.nodes=nowhere"})
class ReplicatedTest extends LibraryTest {
    @Test
    void lettuceReadsFromTheReplica(@Autowired EmbeddedRedisReplicated replicated) {
        try (Recording replica = replicated.replicas().get(0).record()) {
            template.opsForValue().set("k", "v");
            replicated.awaitReplicas();
            assertThat(template.opsForValue().get("k")).isEqualTo("v");
            assertThat(replica.commands("GET")).hasSize(1);
            assertThat(replica.commands("SET")).isEmpty();
        }
    }
}
