package io.github.embeddedredis.internal.replication;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Transport;
import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A connected replica, as its master sees it. It has no buffer of its own, only a place in the snapshot and the backlog. */
public final class Replica implements Transport.Outflow {
    private enum State {
        WAITING,
        COPYING,
        // It finds a snapshot's end only if nothing follows the mark, so the stream waits for its first word.
        COPIED,
        STREAMING
    }

    private final Node node;
    private final History history;
    private final Replicas replicas;
    private final Client client;
    private final ReplicaOptions options;
    // False for the old SYNC, whose sender never acknowledges.
    private final boolean acknowledges;
    private final long connectedAt;
    private State state = State.WAITING;
    // Lines of the protocol, which go before anything else.
    private String lines = "";
    private @Nullable FullSync snapshot;
    private long copied;
    private long sent;
    private long acknowledged;
    private long onDisk = -1;
    private long heardAt;

    Replica(
            Node node,
            History history,
            Replicas replicas,
            Client client,
            ReplicaOptions options,
            boolean acknowledges) {
        this.node = node;
        this.history = history;
        this.replicas = replicas;
        this.client = client;
        this.options = options;
        this.acknowledges = acknowledges;
        this.connectedAt = node.millis();
        this.heardAt = connectedAt;
    }

    /** Goes on from the bytes that it has. */
    void resume(long position) {
        say(options.takesNewId() ? "+CONTINUE " + history.id() + "\r\n" : "+CONTINUE\r\n");
        sent = position;
        state = State.STREAMING;
    }

    /** Gets a snapshot that is cut now, and after it the stream from here. */
    void copy(FullSync sync) {
        if (acknowledges) {
            say("+FULLRESYNC " + history.id() + " " + history.offset() + "\r\n");
        }
        snapshot = sync;
        sent = history.offset();
        heardAt = node.millis();
        state = State.COPYING;
    }

    void say(String text) {
        lines += text;
        wake();
    }

    void wake() {
        client.transport().wake();
    }

    @Override
    public boolean isEmpty() {
        if (!lines.isEmpty()) {
            return false;
        }
        return snapshot != null ? !snapshot.hasMore(copied) : state != State.STREAMING || sent == history.offset();
    }

    @Override
    public void peek(ByteBuffer target) {
        if (!lines.isEmpty()) {
            target.put(Slice.of(Text.cut(lines, target.remaining())).toBytes());
        } else if (snapshot != null) {
            snapshot.read(copied, target);
        } else {
            history.backlog().read(sent, target);
        }
    }

    @Override
    public void consume(int count) {
        node.stats().add(Counter.REPLICATION_OUTPUT_BYTES, count);
        if (!lines.isEmpty()) {
            lines = lines.substring(count);
        } else if (snapshot == null) {
            sent += count;
        } else if (count > 0) {
            copied += count;
            heardAt = node.millis();
            if (snapshot.endsAt(copied)) {
                hasCopied();
            }
        }
    }

    private void hasCopied() {
        leaveSnapshot();
        state = options.takesEndMark() || options.isSnapshotOnly() ? State.COPIED : State.STREAMING;
        if (options.isSnapshotOnly()) {
            client.closeAfterReply();
        } else {
            node.log().notice("Synchronization with replica " + name() + " succeeded");
        }
    }

    private void leaveSnapshot() {
        if (snapshot != null) {
            snapshot.remove(this);
            snapshot = null;
        }
    }

    /** What the backlog holds anyway costs nothing, and counts against no limit. */
    @Override
    public long backlog() {
        long behind = history.offset() - needsFrom();
        return behind > replicas.backlogSize() ? behind : 0;
    }

    @Override
    public void heard() {
        heardAt = node.millis();
    }

    @Override
    public void closed() {
        leaveSnapshot();
        replicas.remove(this);
        if (!options.isSnapshotOnly()) {
            node.log().notice("Connection with replica " + name() + " lost.");
        }
    }

    void acknowledge(long offset, long offsetOnDisk) {
        acknowledged = Math.max(acknowledged, offset);
        onDisk = Math.max(onDisk, offsetOnDisk);
        heard();
        if (state == State.COPIED && !options.isSnapshotOnly()) {
            state = State.STREAMING;
            wake();
        }
    }

    /** Once a second: drops it if it has gone silent, or tells it that its master is still there. */
    void checkUp() {
        if (state == State.WAITING || (snapshot != null && !snapshot.isAnnounced())) {
            say(lines.isEmpty() ? "\n" : "");
            heard();
        } else if (snapshot != null && isEmpty()) {
            heard();
        } else if ((acknowledges || snapshot != null) && node.hasTimedOut(heardAt)) {
            node.log()
                    .warning("Disconnecting timedout replica (" + (isOnline() ? "streaming" : "full") + " sync): "
                            + name());
            drop();
        }
    }

    void drop() {
        client.transport().close();
    }

    /** Returns the first position of the stream that it has yet to be sent. */
    long needsFrom() {
        return state == State.WAITING || options.isSnapshotOnly() ? history.offset() : sent;
    }

    long copied() {
        return copied;
    }

    boolean isWaiting() {
        return state == State.WAITING;
    }

    boolean isStreaming() {
        return state == State.STREAMING;
    }

    /** False for a tool that only fetches a snapshot or reads the stream. */
    boolean acknowledges() {
        return acknowledges && !options.isSnapshotOnly();
    }

    long waitedMillis() {
        return node.millis() - connectedAt;
    }

    long onDisk() {
        return onDisk;
    }

    Client client() {
        return client;
    }

    ReplicaOptions options() {
        return options;
    }

    public boolean isOnline() {
        return state == State.COPIED || state == State.STREAMING;
    }

    public String stateName() {
        return isOnline() ? "online" : copied > 0 && !options.takesEndMark() ? "send_bulk" : "wait_bgsave";
    }

    public String host() {
        String announced = options.address();
        String address = client.transport().remoteAddress();
        return announced != null
                ? announced
                : address.substring(0, address.lastIndexOf(':')).replaceAll("^\\[|]$", "");
    }

    public long port() {
        return options.port();
    }

    public long acknowledged() {
        return acknowledged;
    }

    public long lagSeconds() {
        return isOnline() ? (node.millis() - heardAt) / 1000 : 0;
    }

    String name() {
        return Text.fromWire(host()) + ":" + (port() == 0 ? "<unknown-replica-port>" : port());
    }
}
