package io.github.embeddedredis.internal.exec;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.keyspace.Victims;
import io.github.embeddedredis.internal.stats.LatencyEvents;
import org.jspecify.annotations.Nullable;

/** Frees memory by the policy, in slices whose length {@code maxmemory-eviction-tenacity} sets. */
final class Eviction {
    private static final int KEYS_PER_CLOCK_CHECK = 16;
    private static final int DEFAULT_TENACITY = 10;
    private static final int MAX_TENACITY = 100;
    private static final long DEFAULT_NANOS = 500_000;

    private final Keyspace keyspace;
    private final Config config;
    private final LatencyEvents latency;
    private final MonotonicClock clock;
    private final Setting tenacity;
    private @Nullable Victims victims;
    private boolean unfinished;

    Eviction(Keyspace keyspace, Config config, LatencyEvents latency, MonotonicClock clock) {
        this.keyspace = keyspace;
        this.config = config;
        this.latency = latency;
        this.clock = clock;
        this.tenacity = config.setting("maxmemory-eviction-tenacity");
    }

    /** Whether the last slice ran out of time. */
    boolean isUnfinished() {
        return unfinished;
    }

    /**
     * Returns false if the policy allows no more keys to go. Only the data are watched, so the notifications of an
     * eviction cannot call for more of it.
     *
     * @param wanted the bytes to free
     * @param urgent those of them that cannot wait for another slice
     */
    boolean free(long wanted, long urgent) {
        unfinished = false;
        if (wanted <= 0) {
            return true;
        }
        if (victims == null) {
            victims = new Victims(keyspace, config);
        }
        long before = keyspace.footprint();
        long start = clock.nanos();
        boolean found = true;
        for (long keys = 1; found && before - keyspace.footprint() < wanted && !unfinished; keys++) {
            found = victims.evictOne();
            keyspace.settle();
            unfinished = found
                    && keys % KEYS_PER_CLOCK_CHECK == 0
                    && before - keyspace.footprint() >= urgent
                    && clock.nanos() - start > sliceNanos();
        }
        latency.add("eviction-cycle", clock.nanos() - start, keyspace.now());
        return found;
    }

    /** In proportion up to the default, 15% more for each step above it, and endless at the top. */
    private long sliceNanos() {
        long level = tenacity.number();
        if (level <= DEFAULT_TENACITY) {
            return DEFAULT_NANOS * level / DEFAULT_TENACITY;
        }
        return level == MAX_TENACITY
                ? Long.MAX_VALUE
                : (long) (DEFAULT_NANOS * Math.pow(1.15, (double) (level - DEFAULT_TENACITY)));
    }
}
