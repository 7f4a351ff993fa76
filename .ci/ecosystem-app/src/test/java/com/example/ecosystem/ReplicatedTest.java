package com.example.ecosystem;

import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import io.github.embeddedredis.spring.EnableEmbeddedRedis.Topology;
import org.springframework.test.context.TestPropertySource;

/** Boot 4 is given the list of nodes. Boot 3.5 lacks that property, and Lettuce asks the master. */
@EnableEmbeddedRedis(topology = Topology.REPLICATED)
@TestPropertySource(properties = "spring.data.redis.masterreplica.nodes=nowhere")
class ReplicatedTest extends ReplicaReadTest {}
