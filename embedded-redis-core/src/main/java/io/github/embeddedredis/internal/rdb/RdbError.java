package io.github.embeddedredis.internal.rdb;

/** Why RDB data cannot be loaded, and where. The message has both, and no byte of the data that is not printable. */
public final class RdbError extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** The kind of fault. */
    public enum Kind {
        TRUNCATED,
        CORRUPT,
        CHECKSUM,
        NEWER_VERSION,
        MODULE,
        /** The data are sound, but this server has no place for them. */
        UNFIT,
        /** The source failed, and the exception's cause says how. */
        UNREADABLE
    }

    private final Kind kind;
    private final long offset;
    private final String reason;

    public RdbError(Kind kind, long offset, String reason) {
        super("at offset " + offset + ": " + reason);
        this.kind = kind;
        this.offset = offset;
        this.reason = reason;
    }

    public Kind kind() {
        return kind;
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
