package io.github.embeddedredis;

import org.jspecify.annotations.Nullable;

/** A failure of the embedded server, or an error that it replied with. */
public class EmbeddedRedisException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    EmbeddedRedisException(@Nullable String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
