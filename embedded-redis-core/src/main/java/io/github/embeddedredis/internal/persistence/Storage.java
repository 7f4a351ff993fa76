package io.github.embeddedredis.internal.persistence;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.exec.MemoryLimits;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.script.ScriptHost;
import io.github.embeddedredis.internal.script.Scripts;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.Log;

/**
 * What is saved and loaded, with what that takes.
 *
 * @param config the parameters
 * @param keyspace the keys
 * @param scripts the function libraries
 * @param entropy the source of chance for loaded values
 * @param memory the limit on what is loaded
 * @param host the running server
 * @param clock the time of the loop's timers
 * @param heapBytes the size of the heap
 */
public record Storage(
        Config config,
        Keyspace keyspace,
        Scripts scripts,
        Entropy entropy,
        MemoryLimits memory,
        ScriptHost host,
        MonotonicClock clock,
        long heapBytes) {
    public Log log() {
        return host.log();
    }
}
