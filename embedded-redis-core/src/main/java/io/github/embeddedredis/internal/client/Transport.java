package io.github.embeddedredis.internal.client;

/** How a client's requests and replies travel. The defaults describe a caller inside the JVM. */
public interface Transport {
    /** The transport's figures in {@code CLIENT LIST}. */
    record Buffers(
            long query,
            long queryFree,
            long arguments,
            long replyCapacity,
            long replyPeak,
            long reply,
            long chunks,
            long backlog,
            boolean awaitsRoom) {}

    /** Ends the connection now, and drops what was not sent. */
    void close();

    /** Says that something was written outside the client's own turn, or that it is no longer blocked. */
    default void wake() {}

    /** Gives up the memory that an idle client does not need. */
    default void trim() {}

    /** Arranges to close a client whose unsent replies have been over their soft limit for too long. */
    default void checkLimits() {}

    /** Tells whether the client may hold that much more of the heap, after making room if it can. */
    default boolean makeRoom(long bytes) {
        return true;
    }

    /** See {@link Client#hold}. */
    default void hold(long bytes) {}

    /** Returns all the heap that the client takes. */
    default long memory() {
        return 0;
    }

    default String remoteAddress() {
        return "";
    }

    default String localAddress() {
        return "";
    }

    default boolean isUnixSocket() {
        return false;
    }

    /** Whether the peer is on this machine. */
    default boolean isLocal() {
        return true;
    }

    default Buffers buffers() {
        return new Buffers(0, 0, 0, 0, 0, 0, 0, 0, false);
    }
}
