package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Handler;
import org.jspecify.annotations.Nullable;

/** A group of related handlers. */
interface Family {
    /** Returns the handler for a name in this family's section of the command table, or null if it has none. */
    @Nullable
    Handler link(String name);
}
