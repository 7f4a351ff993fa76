package io.github.embeddedredis.internal.value;

/** What a key holds. */
public abstract class Value {
    private long charged;

    /** Returns the name that {@code TYPE} gives. */
    public abstract String type();

    /** Returns the name that {@code OBJECT ENCODING} gives. */
    public abstract String encoding();

    /** Returns a copy that shares nothing mutable with this value. */
    public abstract Value copy();

    /** Whether this is a collection that has lost its last element, so that its key must go. */
    public abstract boolean isEmpty();

    /** Returns the heap that it holds, in constant time. */
    public abstract long footprint();

    /** Returns about how many separate pieces it has, by which Redis decides whether to free it lazily. */
    public long pieces() {
        return 1;
    }

    /** Returns the footprint that its database has counted for it, or zero if it is in none. */
    public final long charged() {
        return charged;
    }

    /** Counts it at its present footprint, and returns by how much that is more than before. */
    public final long recharge() {
        long before = charged;
        charged = footprint();
        return charged - before;
    }

    public final void discharge() {
        charged = 0;
    }
}
