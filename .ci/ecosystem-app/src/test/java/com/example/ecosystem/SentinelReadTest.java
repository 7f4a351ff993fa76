package com.example.ecosystem;

import io.github.embeddedredis.spring.EnableEmbeddedRedis;
import io.github.embeddedredis.spring.EnableEmbeddedRedis.Topology;

@EnableEmbeddedRedis(topology = Topology.SENTINEL)
class SentinelReadTest extends ReplicaReadTest {}
