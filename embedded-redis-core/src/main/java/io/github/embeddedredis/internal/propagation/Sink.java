package io.github.embeddedredis.internal.propagation;

import io.github.embeddedredis.internal.util.Slice;

/** Takes the stream of changes, as the AOF does. It is called in the middle of other work, so it only takes note. */
public interface Sink {
    /** Takes the next bytes of the stream, which are valid only during the call. They need not end with a command. */
    void append(Slice bytes);

    /** The data have changed in a way that the stream does not tell, so only a new copy of them is of use. */
    void diverged();
}
