package com.example.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.embeddedredis.EmbeddedRedisCluster;
import io.github.embeddedredis.EmbeddedRedisReplicated;
import io.github.embeddedredis.EmbeddedRedisTopology;
import io.github.embeddedredis.Recording;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.context.TestPropertySource;

/** Lettuce reads from a replica, even before the first write, when its offset has not moved. */
@Tag("once")
@TestPropertySource(properties = "spring.data.redis.lettuce.read-from=replica")
abstract class ReplicaReadTest extends LibraryTest {
    @Test
    void lettuceReadsFromTheReplica(@Autowired EmbeddedRedisTopology topology) {
        var replicas = topology instanceof EmbeddedRedisCluster cluster
                ? cluster.replicasOf(cluster.masterOf("k"))
                : ((EmbeddedRedisReplicated) topology).replicas();
        try (Recording replica = replicas.get(0).record()) {
            assertThat(template.opsForValue().get("k")).isNull();
            template.opsForValue().set("k", "v");
            topology.awaitReplicas();
            assertThat(template.opsForValue().get("k")).isEqualTo("v");
            assertThat(replica.commands("GET")).hasSize(2);
            assertThat(replica.commands("SET")).isEmpty();
        }
    }
}
