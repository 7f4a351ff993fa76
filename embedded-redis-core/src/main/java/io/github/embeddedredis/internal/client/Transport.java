package io.github.embeddedredis.internal.client;

import java.nio.ByteBuffer;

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

    /** Bytes that follow a client's last reply, and are kept elsewhere until its socket takes them: a replica's stream. */
    interface Outflow {
        boolean isEmpty();

        /** Copies the oldest bytes, no more than fit, and keeps them until {@link #consume}. */
        void peek(ByteBuffer target);

        void consume(int count);

        /** Returns the bytes that count against the client's limits. */
        long backlog();

        /** The client has sent an empty line, to show that it is alive. */
        void heard();

        void closed();
    }

    /** From now on sends these bytes, whenever it is {@linkplain #wake woken} and has no reply to send. */
    default void send(Outflow outflow) {
        throw new IllegalStateException("Only a socket can carry a stream");
    }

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
