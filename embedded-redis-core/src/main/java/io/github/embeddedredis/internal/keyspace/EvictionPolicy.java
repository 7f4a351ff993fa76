package io.github.embeddedredis.internal.keyspace;

import java.util.Locale;

/** The values of {@code maxmemory-policy}. */
public enum EvictionPolicy {
    NOEVICTION(false, Order.NONE),
    ALLKEYS_LRU(false, Order.LRU),
    ALLKEYS_LFU(false, Order.LFU),
    ALLKEYS_RANDOM(false, Order.RANDOM),
    VOLATILE_LRU(true, Order.LRU),
    VOLATILE_LFU(true, Order.LFU),
    VOLATILE_RANDOM(true, Order.RANDOM),
    VOLATILE_TTL(true, Order.TTL);

    /** Which key goes first. */
    enum Order {
        NONE,
        LRU,
        LFU,
        RANDOM,
        TTL
    }

    private final boolean expiringOnly;
    private final Order order;

    EvictionPolicy(boolean expiringOnly, Order order) {
        this.expiringOnly = expiringOnly;
        this.order = order;
    }

    static EvictionPolicy named(String name) {
        return valueOf(name.toUpperCase(Locale.ROOT).replace('-', '_'));
    }

    public boolean isLru() {
        return order == Order.LRU;
    }

    public boolean isLfu() {
        return order == Order.LFU;
    }

    /** Whether keys are chosen by how they were used. */
    public boolean followsUse() {
        return order == Order.LRU || order == Order.LFU;
    }

    boolean isExpiringOnly() {
        return expiringOnly;
    }

    Order order() {
        return order;
    }
}
