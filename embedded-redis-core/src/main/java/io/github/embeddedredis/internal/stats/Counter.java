package io.github.embeddedredis.internal.stats;

/** What the server counts. */
public enum Counter {
    CONNECTIONS_RECEIVED,
    CONNECTIONS_REJECTED,
    COMMANDS,
    ERROR_REPLIES,
    READS,
    WRITES,
    INPUT_BYTES,
    OUTPUT_BYTES,
    EXPIRED_KEYS,
    KEYSPACE_HITS,
    KEYSPACE_MISSES,
    QUERY_LIMIT_DISCONNECTIONS,
    OUTPUT_LIMIT_DISCONNECTIONS,
    AUTH_FAILURES,
    LOOP_CYCLES,
    LOOP_NANOS
}
