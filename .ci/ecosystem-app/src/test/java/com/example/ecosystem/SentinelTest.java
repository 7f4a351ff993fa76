package com.example.ecosystem;

import io.github.embeddedredis.EmbeddedRedisSentinel;
import io.github.embeddedredis.EmbeddedRedisServer;
import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import io.github.embeddedredis.spring.EnableEmbeddedRedis.Topology;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;

@EnableEmbeddedRedis(topology = Topology.SENTINEL, password = "s3cret")
class SentinelTest extends FailoverTest {
    @Test
    void clientFollowsFailovers(@Autowired EmbeddedRedisSentinel sentinel) {
        sentinel.failover();
        assertClientFollows();

        EmbeddedRedisServer stopped = sentinel.master();
        stopped.stop();
        assertClientFollows();

        stopped.start();
        sentinel.master().stop();
        assertClientFollows();
    }
}
