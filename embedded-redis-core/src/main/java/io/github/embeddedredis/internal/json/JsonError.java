package io.github.embeddedredis.internal.json;

/** Bad text or a bad path. It has no stack trace, because it is an answer and not a fault. */
public final class JsonError extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final String reason;

    JsonError(String reason) {
        super(reason, null, false, false);
        this.reason = reason;
    }

    public String reason() {
        return reason;
    }
}
