package io.github.embeddedredis.internal.replication;

import io.github.embeddedredis.ae.EventLoop;
import io.github.embeddedredis.internal.config.ConfigError;
import io.github.embeddedredis.internal.net.Connection;
import io.github.embeddedredis.internal.net.Dialer;
import io.github.embeddedredis.internal.util.Text;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A replica's tie to its master: connect, shake hands, take a snapshot if the backlog will not do, and follow the stream.
 * Whatever goes wrong, the data stay as they are and it starts again.
 */
public final class MasterLink implements Channel.Owner, Dialer.Caller {
    private static final long FIRST_RETRY_MILLIS = 50;
    private static final long LAST_RETRY_MILLIS = 1000;

    private final Node node;
    private final History history;
    private final Replicas replicas;
    private final Failover failover;
    private final String host;
    private final int port;
    // At most one of these five is set, and the channel with each of the last four.
    private @Nullable Dialer dialer;
    private @Nullable Handshake handshake;
    private @Nullable Download download;
    private @Nullable StagedLoad load;
    private @Nullable MasterClient master;
    private @Nullable Channel channel;
    private Handshake.@Nullable Outcome outcome;
    private long loadEvent = -1;
    private long triedAt;
    private long retryMillis;
    private long changedAt;
    private boolean wasUp;
    private long failures;
    private String lastProblem = "";

    MasterLink(Node node, History history, Replicas replicas, Failover failover, String host, int port) {
        this.node = node;
        this.history = history;
        this.replicas = replicas;
        this.failover = failover;
        this.host = host;
        this.port = port;
        this.triedAt = node.millis();
    }

    private void connect() {
        triedAt = node.millis();
        retryMillis = Math.min(LAST_RETRY_MILLIS, Math.max(FIRST_RETRY_MILLIS, 2 * retryMillis));
        if (lastProblem.isEmpty()) {
            node.log().notice("Connecting to MASTER " + Text.fromWire(host) + ":" + port);
        }
        try {
            dialer = new Dialer(
                    node.loop(),
                    node.setting("bind-source-addr").text(),
                    node.setting("tls-replication").isYes() ? node.host().clientTls() : null,
                    this);
            dialer.dial(host, port);
        } catch (ConfigError error) {
            broken(error.explanation());
        }
    }

    @Override
    public void connected(Connection connection) {
        dialer = null;
        node.host().linkedFrom(connection.localAddress());
        channel = new Channel(node, connection, this);
        handshake = new Handshake(node, channel, history, failover.isInProgress());
        handshake.askNext();
    }

    @Override
    public void received() {
        try {
            if (node.host().takesRequests()) {
                advance();
            }
            if (channel != null) {
                channel.setReading(
                        node.host().takesRequests() && load == null && (master == null || !master.isPaused()));
            }
        } catch (Handshake.Refused refusal) {
            broken(String.valueOf(refusal.getMessage()));
            failover.rejected();
        } catch (IOException problem) {
            broken(String.valueOf(problem.getMessage()));
        }
    }

    private void advance() throws IOException {
        Handshake.Outcome decision = handshake == null ? null : handshake.advance();
        if (decision != null && channel != null) {
            handshake = null;
            failover.accepted();
            decided(decision, channel);
        }
        if (download != null && download.advance()) {
            node.log().notice("MASTER <-> REPLICA sync: Loading DB in memory");
            load = new StagedLoad(node, download.bytes());
            download = null;
            loadEvent = node.loop().createTimeEvent(0, (loop, id, none) -> loadMore(), null, null);
        }
        if (master != null) {
            master.advance();
        }
    }

    private void decided(Handshake.Outcome decision, Channel open) {
        if (decision.isFull()) {
            node.log().notice("Full resync from master: " + decision.streamId() + ":" + decision.offset());
            outcome = decision;
            download = new Download(node, open);
            return;
        }
        node.log().notice("Successful partial resynchronization with master.");
        if (!decision.streamId().equals(history.id())) {
            history.branch(decision.streamId());
            // They learn the new id when they come back.
            replicas.dropAll();
        }
        follow(open);
    }

    private long loadMore() {
        StagedLoad staged = Objects.requireNonNull(load);
        try {
            long wait = node.host().takesRequests() ? staged.step() : FIRST_RETRY_MILLIS;
            if (wait >= 0) {
                return wait;
            }
            Channel open = Objects.requireNonNull(channel);
            Handshake.Outcome decision = Objects.requireNonNull(outcome);
            staged.install();
            replicas.dropAll();
            history.adopt(decision.streamId(), decision.offset(), staged.database());
            node.log().notice("MASTER <-> REPLICA sync: Finished with success");
            // Whoever was told of the new data may have ended the link.
            if (load == staged) {
                load = null;
                follow(open);
            }
        } catch (IOException problem) {
            broken(String.valueOf(problem.getMessage()));
        } catch (RuntimeException | OutOfMemoryError fault) {
            node.log().failure("The master's snapshot could not be loaded", fault);
            broken(fault.toString());
        }
        return EventLoop.NO_MORE;
    }

    private void follow(Channel open) {
        lastProblem = "";
        wasUp = true;
        changedAt = node.millis();
        node.role().setLinkUp(true);
        master = new MasterClient(node, open, history, replicas, this);
        master.acknowledge();
    }

    /** A master that stays away is logged once, and not at each try. */
    @Override
    public void broken(String reason) {
        failures++;
        if (master != null) {
            node.log().notice("Connection with master lost: " + reason);
            // A link that breaks as soon as it is up is tried ever less often.
            retryMillis = node.millis() - changedAt > FIRST_RETRY_MILLIS ? 0 : retryMillis;
            changedAt = node.millis();
        } else if (!reason.equals(lastProblem)) {
            node.log().warning("Cannot replicate from " + Text.fromWire(host) + ":" + port + ": " + reason);
            lastProblem = reason;
        }
        triedAt = node.millis();
        close();
    }

    /** Leaves out the wait before the next try. */
    public void hurry() {
        retryMillis = 0;
    }

    /** Returns how many tries and connections have failed. */
    public long failures() {
        return failures;
    }

    /** Returns why the latest try failed. */
    public String problem() {
        return lastProblem;
    }

    /** Starts again at once. */
    void restart() {
        changedAt = master == null ? changedAt : node.millis();
        retryMillis = 0;
        close();
    }

    void close() {
        node.role().setLinkUp(false);
        node.loop().deleteTimeEvent(loadEvent);
        if (dialer != null) {
            dialer.cancel();
        }
        if (master != null) {
            master.release();
        }
        if (channel != null) {
            channel.close();
            node.host().linkedFrom("");
        }
        dialer = null;
        handshake = null;
        download = null;
        load = null;
        master = null;
        channel = null;
    }

    /** Also goes on with what a script, a pause or a hang has held back. */
    void beforeSleep() {
        if (channel != null && !channel.isReading()) {
            received();
        } else if (channel == null
                && dialer == null
                && node.millis() - triedAt >= retryMillis
                && node.host().takesRequests()) {
            connect();
        }
        if (master != null && node.host().takesRequests()) {
            master.followDisk();
        }
    }

    /** Once a second. */
    void checkUp() {
        if (dialer != null && node.hasTimedOut(triedAt)) {
            broken("Timeout connecting to the MASTER...");
        } else if (channel != null && channel.isReading() && node.hasTimedOut(channel.heardAt())) {
            broken("MASTER timeout: no data nor PING received...");
        } else if (master != null) {
            master.acknowledge();
        } else if (channel != null && load != null && !channel.hasUnsent()) {
            channel.keepAlive();
        }
    }

    public String host() {
        return host;
    }

    public int port() {
        return port;
    }

    public boolean isUp() {
        return master != null;
    }

    public boolean isSyncing() {
        return download != null || load != null;
    }

    public boolean isLoading() {
        return load != null;
    }

    /** Returns the word of {@code ROLE}. */
    public String stateName() {
        return isUp()
                ? "connected"
                : isSyncing() ? "sync" : handshake != null ? "handshake" : dialer != null ? "connecting" : "connect";
    }

    /** Returns -1 without a connection. */
    public long silentSeconds() {
        return channel == null ? -1 : (node.millis() - channel.heardAt()) / 1000;
    }

    /** Returns -1 if the link was never up. */
    public long downSeconds() {
        return wasUp ? (node.millis() - changedAt) / 1000 : -1;
    }

    /** Returns how much of the stream has come, whether it has run or not. */
    public long readOffset() {
        return history.offset()
                + (master == null || channel == null ? 0 : channel.unused().length());
    }

    public long downloadedBytes() {
        return download == null ? 0 : download.bytes().end();
    }

    /** Returns -1 if the master has not told it. */
    public long downloadLength() {
        return download == null ? -1 : download.length();
    }
}
