package io.github.embeddedredis.internal.blocking;

import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a blocking command waits for.
 *
 * @param keys the keys, any of which will do
 * @param type what a key must hold for the command to be tried again
 * @param deadline the Unix time in milliseconds at which to give up, or {@link #FOREVER}
 * @param alsoOnLoss whether to try again also when a key is deleted or comes to hold another type
 * @param condition what it waits for in place of keys, if anything
 */
public record Need(
        List<Slice> keys,
        Class<? extends Value> type,
        long deadline,
        boolean alsoOnLoss,
        @Nullable Condition condition) {
    public static final long FOREVER = Long.MAX_VALUE;

    public Need(List<Slice> keys, Class<? extends Value> type, long deadline, boolean alsoOnLoss) {
        this(keys, type, deadline, alsoOnLoss, null);
    }

    public Need(Condition condition, long deadline) {
        this(List.of(), Value.class, deadline, false, condition);
    }

    public Need(List<Slice> keys, Class<? extends Value> type, long deadline) {
        this(keys, type, deadline, false);
    }
}
