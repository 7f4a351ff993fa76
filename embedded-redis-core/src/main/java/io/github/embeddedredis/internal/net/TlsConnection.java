package io.github.embeddedredis.internal.net;

import io.github.embeddedredis.internal.util.Log;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Objects;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLEngineResult;
import javax.net.ssl.SSLEngineResult.HandshakeStatus;
import javax.net.ssl.SSLEngineResult.Status;
import javax.net.ssl.SSLException;

/**
 * A connection under TLS. Reads drive the handshake, and give no bytes until it is over.
 *
 * <p>A read takes no more from the socket than its target can hold once decrypted, so no plain text ever waits here,
 * unseen by the selector. Records pass through buffers that all connections share. A connection's own are only the start
 * of a record that has not all arrived, and the end of what a full socket did not take.
 */
final class TlsConnection extends Connection {
    private static final byte[] NONE = {};
    // More than the largest record, which an engine wants room for whatever it is about to write.
    private static final int RECORD_ROOM = 34 * 1024;
    private static final int MAX_UNSENT = 256 * 1024;

    private final SSLEngine engine;
    private final Buffers buffers;
    private final Log log;
    private byte[] partial = NONE;
    private byte[] unsent = NONE;
    private boolean established;

    /** Nothing stays in these between calls. With I/O threads, each has its own. */
    static final class Buffers extends ThreadLocal<Scratch> {
        @Override
        protected Scratch initialValue() {
            return new Scratch();
        }
    }

    private static final class Scratch {
        private final ByteBuffer inbound = ByteBuffer.allocate(48 * 1024);
        private final ByteBuffer outbound = ByteBuffer.allocate(2 * RECORD_ROOM + 32 * 1024);
        private final ByteBuffer nothing = ByteBuffer.allocate(0);
    }

    TlsConnection(Connection plain, SSLEngine engine, Buffers buffers, Log log) {
        super(plain);
        this.engine = engine;
        this.buffers = buffers;
        this.log = log;
    }

    /** The target must have room for 64 KB. */
    @Override
    public int read(ByteBuffer target) throws IOException {
        ByteBuffer records = buffers.get().inbound.clear().put(partial);
        if (engine.isInboundDone() || super.read(records) < 0) {
            return -1;
        }
        int start = target.position();
        try {
            records.flip();
            while (records.hasRemaining() && unwrap(records, target)) {
                answer();
            }
        } catch (SSLException | RuntimeException failure) {
            throw failed(failure);
        }
        partial = remainder(records);
        if (engine.isInboundDone()) {
            // The peer may keep its socket open after close_notify. This makes ours readable, for the end to be seen.
            shutdownInput();
        }
        return target.position() - start;
    }

    /** Returns false if no further record can be taken now. */
    private boolean unwrap(ByteBuffer records, ByteBuffer target) throws SSLException {
        SSLEngineResult result = note(engine.unwrap(records, target));
        if (result.getStatus() == Status.BUFFER_OVERFLOW) {
            throw new SSLException("A record is too large");
        }
        return result.getStatus() == Status.OK
                && (result.bytesConsumed() > 0
                        || result.getHandshakeStatus() == HandshakeStatus.NEED_TASK
                        || result.getHandshakeStatus() == HandshakeStatus.NEED_WRAP);
    }

    /** Says the first word, as a client must. */
    void greet() throws IOException {
        engine.beginHandshake();
        answer();
    }

    /** Does this side's part of the handshake or of a key update, until it is the peer's turn. */
    private void answer() throws IOException {
        ByteBuffer records = buffers.get().outbound.clear();
        while (true) {
            HandshakeStatus status = engine.getHandshakeStatus();
            if (status == HandshakeStatus.NEED_TASK) {
                runTask();
            } else if (status != HandshakeStatus.NEED_WRAP) {
                break;
            } else if (records.remaining() < RECORD_ROOM) {
                send(records.flip());
                records.clear();
            } else if (wrap(buffers.get().nothing, records).bytesProduced() == 0) {
                break;
            }
        }
        send(records.flip());
    }

    private void runTask() throws SSLException {
        // It would let a client spend the loop's time at will, and OpenSSL 3 refuses it too.
        if (established && !engine.getSession().getProtocol().equals("TLSv1.3")) {
            throw new SSLException("Renegotiation is not allowed");
        }
        Objects.requireNonNull(engine.getDelegatedTask()).run();
    }

    /** Returns how much plain text was taken. Its records may still be {@linkplain #hasUnsent() unsent}. */
    @Override
    public int write(ByteBuffer source) throws IOException {
        if (!established || hasUnsent()) {
            return 0;
        }
        int start = source.position();
        ByteBuffer records = buffers.get().outbound.clear();
        try {
            boolean progress = true;
            while (progress && source.hasRemaining() && records.remaining() >= RECORD_ROOM) {
                progress = wrap(source, records).bytesProduced() > 0;
            }
        } catch (SSLException | RuntimeException failure) {
            throw failed(failure);
        }
        send(records.flip());
        return source.position() - start;
    }

    private SSLEngineResult wrap(ByteBuffer source, ByteBuffer records) throws SSLException {
        SSLEngineResult result = note(engine.wrap(source, records));
        if (result.getStatus() != Status.OK && result.bytesProduced() == 0) {
            throw new SSLException("The session is closed");
        }
        return result;
    }

    private SSLEngineResult note(SSLEngineResult result) {
        established |= result.getHandshakeStatus() == HandshakeStatus.FINISHED;
        return result;
    }

    private void send(ByteBuffer records) throws IOException {
        if (records.hasRemaining() && !hasUnsent()) {
            super.write(records);
        }
        if (records.hasRemaining()) {
            // Replies wait for room, so only answers to key updates can pile up.
            if (unsent.length + records.remaining() > MAX_UNSENT) {
                throw new SSLException("The peer does not read");
            }
            unsent = ByteBuffer.allocate(unsent.length + records.remaining())
                    .put(unsent)
                    .put(records)
                    .array();
        }
    }

    @Override
    public void flush() throws IOException {
        if (hasUnsent()) {
            ByteBuffer records = ByteBuffer.wrap(unsent);
            if (super.write(records) > 0) {
                unsent = remainder(records);
            }
        }
    }

    @Override
    public boolean hasUnsent() {
        return unsent.length > 0;
    }

    @Override
    public boolean isEstablished() {
        return established;
    }

    /** Sends close_notify, or the alert that tells the peer what failed, if the socket takes it at once. */
    @Override
    public void close() {
        try {
            engine.closeOutbound();
            ByteBuffer records = buffers.get().outbound.clear();
            boolean more = true;
            while (more && !engine.isOutboundDone()) {
                more = engine.wrap(buffers.get().nothing, records).bytesProduced() > 0;
            }
            send(records.flip());
        } catch (IOException | RuntimeException gone) {
            log.verbose("Could not end the TLS session with " + remoteAddress());
        } finally {
            partial = NONE;
            unsent = NONE;
            super.close();
        }
    }

    /** An engine passes on unchecked what its key and trust managers throw, and that too is only this peer's failure. */
    private SSLException failed(Exception failure) {
        log.write(
                established ? Log.Level.VERBOSE : Log.Level.WARNING,
                "TLS with " + remoteAddress() + " failed: " + failure.getMessage());
        return new SSLException(failure);
    }

    private static byte[] remainder(ByteBuffer buffer) {
        byte[] rest = buffer.hasRemaining() ? new byte[buffer.remaining()] : NONE;
        buffer.get(rest);
        return rest;
    }
}
