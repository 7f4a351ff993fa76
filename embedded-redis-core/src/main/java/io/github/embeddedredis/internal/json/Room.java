package io.github.embeddedredis.internal.json;

import java.util.function.LongConsumer;

/** Adds up the heap that a piece of work takes, and asks for it as it grows. */
public final class Room {
    private static final int ASKING_STEP = 1 << 16;

    private final LongConsumer granter;
    private final LongConsumer arrayGranter;
    private long taken;
    private long granted;

    /** The granter hears the sum so far, and throws to refuse it. */
    public Room(LongConsumer granter) {
        this(granter, bytes -> {});
    }

    /** The second granter hears the size of each long array, which needs its room in one piece. */
    public Room(LongConsumer granter, LongConsumer arrayGranter) {
        this.granter = granter;
        this.arrayGranter = arrayGranter;
    }

    public static Room unlimited() {
        return new Room(bytes -> {});
    }

    public void take(long bytes) {
        taken += bytes;
        if (taken > granted + ASKING_STEP) {
            granter.accept(taken);
            granted = taken;
        }
    }

    public void takeArray(long bytes) {
        take(bytes);
        if (bytes > ASKING_STEP) {
            arrayGranter.accept(bytes);
        }
    }

    /** Gives back what is no longer held. */
    public void free(long bytes) {
        taken -= bytes;
    }
}
