package io.github.embeddedredis.internal.propagation;

import io.github.embeddedredis.internal.util.Slice;
import org.jspecify.annotations.Nullable;

/** Takes the stream of changes, as the AOF does. Bytes and divergence come between steps. */
public interface Sink {
    /** Takes the next bytes of the stream, which are valid only during the call. They need not end with a command. */
    void append(Slice bytes);

    /** The data have changed in a way that the stream does not tell, so only a new copy of them is of use. */
    void diverged();

    /** Whether it must have kept a change before any client hears of it. */
    boolean isStrict();

    /** Is called before replies leave. Returns an error if a reply must not confirm the changes up to this step. */
    @Nullable
    String commit(long step);

    /** Returns how many bytes of the stream there have been, if it counts them for replicas to acknowledge. */
    default long offset() {
        return 0;
    }
}
