package io.github.embeddedredis.internal.rdb;

/** Why RDB data cannot be loaded, and where. The message has both, and no byte of the data that is not printable. */
public final class RdbError extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final long offset;
    private final String reason;

    public RdbError(long offset, String reason) {
        super("at offset " + offset + ": " + reason);
        this.offset = offset;
        this.reason = reason;
    }

    /** Returns how many bytes had been read when the fault showed. */
    public long offset() {
        return offset;
    }

    /** Returns the message without the offset. */
    public String reason() {
        return reason;
    }
}
