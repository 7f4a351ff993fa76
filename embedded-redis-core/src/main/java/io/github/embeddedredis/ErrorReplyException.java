package io.github.embeddedredis;

/** An error reply to {@link EmbeddedRedis#call}. The message is Redis's, such as {@code ERR syntax error}. */
public final class ErrorReplyException extends EmbeddedRedisException {
    private static final long serialVersionUID = 1L;

    ErrorReplyException(String reply) {
        super(reply, null);
    }
}
