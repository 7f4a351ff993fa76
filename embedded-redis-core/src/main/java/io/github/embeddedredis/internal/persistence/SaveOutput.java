package io.github.embeddedredis.internal.persistence;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Where the bytes of a background save go: a file, or replicas. The loop calls every method. */
public interface SaveOutput {
    void add(byte[] bytes);

    /** Says that no more bytes will come. */
    void complete();

    /** Returns how many bytes have yet to be passed on. */
    long backlog();

    boolean hasEnded();

    @Nullable
    IOException failure();

    /** Gives up whatever is unfinished. It is also called after the end. */
    void cancel();
}
