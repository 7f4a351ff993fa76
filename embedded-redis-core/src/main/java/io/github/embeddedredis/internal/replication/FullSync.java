package io.github.embeddedredis.internal.replication;

import io.github.embeddedredis.internal.persistence.SaveOutput;
import io.github.embeddedredis.internal.rdb.Crc64;
import io.github.embeddedredis.internal.rdb.RdbEncoder;
import io.github.embeddedredis.internal.util.Slice;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One snapshot on its way to some replicas, without a file. It is encoded no faster than the slowest of them reads. Only
 * for those that must be told its length first is all of it held.
 */
final class FullSync implements SaveOutput {
    private final List<Replica> receivers;
    private final @Nullable String endMark;
    private final long mostHeld;
    private final ByteLog bytes = new ByteLog(0);
    private final Crc64 checksum = new Crc64();
    private @Nullable IOException failure;
    private boolean complete;

    /** Without an end mark, the length is sent. */
    FullSync(List<Replica> receivers, @Nullable String endMark, long mostHeld) {
        this.receivers = new ArrayList<>(receivers);
        this.endMark = endMark;
        this.mostHeld = mostHeld;
        for (Replica receiver : receivers) {
            receiver.copy(this);
            receiver.say(endMark == null ? "" : "$EOF:" + endMark + "\r\n");
        }
    }

    @Override
    public void add(byte[] more) {
        if (endMark == null && bytes.size() + more.length > mostHeld) {
            failure = new IOException("the snapshot does not fit in the heap, and the replica did not say 'capa eof'");
        } else if (!hasEnded()) {
            checksum.update(more, 0, more.length);
            bytes.append(Slice.of(more));
            receivers.forEach(Replica::wake);
        }
    }

    @Override
    public void complete() {
        add(new byte[] {(byte) RdbEncoder.EOF});
        if (failure != null) {
            return;
        }
        bytes.append(Slice.of(ByteBuffer.allocate(Long.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putLong(checksum.value())
                .array()));
        bytes.append(Slice.of(endMark == null ? "" : endMark));
        complete = true;
        receivers.forEach(receiver -> receiver.say(endMark == null ? "$" + bytes.end() + "\r\n" : ""));
    }

    @Override
    public long backlog() {
        if (!isAnnounced()) {
            return 0;
        }
        trim();
        return bytes.size();
    }

    private void trim() {
        long slowest = bytes.end();
        for (Replica receiver : receivers) {
            slowest = Math.min(slowest, receiver.copied());
        }
        bytes.trim(slowest);
    }

    @Override
    public boolean hasEnded() {
        return complete || failure != null || receivers.isEmpty();
    }

    @Override
    public @Nullable IOException failure() {
        return failure;
    }

    /** Half a snapshot is of no use, so its receivers must ask again. */
    @Override
    public void cancel() {
        if (!complete) {
            List.copyOf(receivers).forEach(Replica::drop);
        }
    }

    /** Whether the line that comes before its bytes has been said. */
    boolean isAnnounced() {
        return endMark != null || complete;
    }

    boolean hasMore(long position) {
        return isAnnounced() && position < bytes.end();
    }

    boolean endsAt(long position) {
        return complete && position == bytes.end();
    }

    void read(long position, ByteBuffer target) {
        trim();
        bytes.read(position, target);
    }

    void remove(Replica receiver) {
        receivers.remove(receiver);
    }
}
