package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.util.Slice;
import org.jspecify.annotations.Nullable;

/** What removing an entry from a stream does about the consumer groups that still need it. */
enum ReferencePolicy {
    /** The entry goes, and stays pending where it was. */
    KEEPREF,
    /** The entry goes, and is pending no more. */
    DELREF,
    /** The entry goes only if every group has read and acknowledged it. */
    ACKED;

    static @Nullable ReferencePolicy of(Slice option) {
        if (option.is("keepref")) {
            return KEEPREF;
        }
        if (option.is("delref")) {
            return DELREF;
        }
        return option.is("acked") ? ACKED : null;
    }
}
