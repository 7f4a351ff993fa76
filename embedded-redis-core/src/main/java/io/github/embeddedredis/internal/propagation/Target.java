package io.github.embeddedredis.internal.propagation;

/** The kinds of sink, between which a script chooses with {@code redis.set_repl}. */
public enum Target {
    AOF(1),
    REPLICAS(2);

    /** The mask of both. */
    public static final int ALL = 3;

    private final int mask;

    Target(int mask) {
        this.mask = mask;
    }

    int mask() {
        return mask;
    }
}
