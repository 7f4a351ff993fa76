package com.example.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatRuntimeException;

import io.github.embeddedredis.EmbeddedRedisCluster;
import io.github.embeddedredis.SlotMove;
import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import io.github.embeddedredis.spring.EnableEmbeddedRedis.Topology;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.data.redis.core.script.RedisScript;

@EnableEmbeddedRedis(topology = Topology.CLUSTER, password = "s3cret")
class ClusterTest extends FailoverTest {
    @Test
    void clientFollowsASlotMoveAndFailovers(@Autowired EmbeddedRedisCluster cluster) {
        assertThat(KEYS.stream().map(cluster::masterOf)).containsExactlyInAnyOrderElementsOf(cluster.masters());
        assertThatRuntimeException()
                .isThrownBy(() -> template.execute(RedisScript.of("return 1", Long.class), List.of("a", "b")))
                .satisfies(failure -> assertThat(failure).hasStackTraceContaining("slot"));

        SlotMove move = cluster.beginSlotMove(cluster.slotOf("a"), cluster.masterOf("b"));
        assertThat(move.moveKey("a")).isTrue();
        assertClientFollows();

        move.finish();
        assertClientFollows();

        cluster.failover(cluster.masterOf("a"));
        assertClientFollows();

        cluster.masterOf("c").stop();
        assertClientFollows();
    }
}
