package com.example.ecosystem;

import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import io.github.embeddedredis.spring.EnableEmbeddedRedis.Topology;

@EnableEmbeddedRedis(topology = Topology.CLUSTER)
class ClusterReadTest extends ReplicaReadTest {}
