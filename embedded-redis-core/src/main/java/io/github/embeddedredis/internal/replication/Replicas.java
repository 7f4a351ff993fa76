package io.github.embeddedredis.internal.replication;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.exec.MemoryAccount;
import io.github.embeddedredis.internal.persistence.BackgroundSave;
import io.github.embeddedredis.internal.propagation.Sink;
import io.github.embeddedredis.internal.propagation.Target;
import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** The master's side: who follows this server, and the stream that they are sent. A replica passes its master's stream on here. */
public final class Replicas implements Sink, MemoryAccount.Backlog {
    private static final String PING = "*1\r\n$4\r\nping\r\n";
    private static final String GETACK = "*3\r\n$8\r\nREPLCONF\r\n$6\r\nGETACK\r\n$1\r\n*\r\n";

    private final Node node;
    private final History history;
    private final Setting backlogSize;
    private final Setting maxLag;
    private final List<Replica> all = new ArrayList<>();
    private final Map<Client, ReplicaOptions> handshakes = new WeakHashMap<>();
    private @Nullable BackgroundSave saving;
    // Where the last change ends. Only pings and requests for acknowledgement follow it.
    private long changedUpTo;
    private boolean wantsAcks;
    private long pingedAt;
    private long aloneSince;

    Replicas(Node node, History history) {
        this.node = node;
        this.history = history;
        this.backlogSize = node.setting("repl-backlog-size");
        this.maxLag = node.setting("min-replicas-max-lag");
        this.pingedAt = node.millis();
        this.aloneSince = pingedAt;
    }

    public List<Replica> all() {
        return Collections.unmodifiableList(all);
    }

    public ReplicaOptions optionsOf(Client client) {
        return handshakes.computeIfAbsent(client, unused -> new ReplicaOptions());
    }

    /** Makes a replica of a client. It names the stream that it has and how many bytes of it, or null for the old {@code SYNC}. */
    void accept(Client client, @Nullable String streamId, long position) {
        ReplicaOptions options = optionsOf(client);
        if (options.isWithoutKeys() && !options.takesEndMark()) {
            throw CommandError.err("Filtered replica requires EOF capability");
        }
        if (options.isWithoutKeys() && !options.isSnapshotOnly()) {
            throw CommandError.err("Filtered replica requires rdb-only, since its data would differ from the stream");
        }
        Replica replica = new Replica(node, history, this, client, options, streamId != null);
        node.log().notice("Replica " + replica.name() + " asks for synchronization");
        client.markAsReplica();
        client.transport().send(replica);
        pingedAt = all.isEmpty() ? node.millis() : pingedAt;
        all.add(replica);
        if (streamId != null && history.canContinue(streamId, position)) {
            node.stats().increment(Counter.PARTIAL_SYNCS);
            node.log()
                    .notice("Partial resynchronization request from " + replica.name() + " accepted. Sending "
                            + (history.offset() - position) + " bytes of backlog starting from offset " + (position + 1)
                            + ".");
            replica.resume(position);
            return;
        }
        node.stats().add(Counter.REFUSED_PARTIAL_SYNCS, streamId == null || streamId.equals("?") ? 0 : 1);
        node.stats().increment(Counter.FULL_SYNCS);
        if (!history.hasBacklog()) {
            history.begin();
            lead();
        }
    }

    /** From now on the server's own changes are the stream. */
    void lead() {
        aloneSince = node.millis();
        changedUpTo = history.offset();
        if (history.hasBacklog()) {
            node.effects().propagation().attach(Target.REPLICAS, this);
        }
    }

    void remove(Replica replica) {
        all.remove(replica);
        trim();
        aloneSince = node.millis();
    }

    void dropAll() {
        List.copyOf(all).forEach(Replica::drop);
    }

    /** Drops the replicas, of which none can continue: the data are no longer the result of the stream. */
    @Override
    public void diverged() {
        dropAll();
        node.effects().propagation().detach(Target.REPLICAS);
        history.end();
    }

    @Override
    public void append(Slice bytes) {
        send(bytes);
        changedUpTo = history.offset();
    }

    private void send(Slice bytes) {
        history.append(bytes);
        long needed = history.offset() - backlogSize();
        for (int i = 0; i < all.size(); i++) {
            all.get(i).wake();
            needed = Math.min(needed, all.get(i).needsFrom());
        }
        history.backlog().trim(needed);
    }

    private void trim() {
        if (history.hasBacklog()) {
            long needed = all.stream().mapToLong(Replica::needsFrom).min().orElse(Long.MAX_VALUE);
            history.backlog().trim(Math.min(needed, history.offset() - backlogSize()));
        }
    }

    /** Returns {@code repl-backlog-size}, as far as the host's heap allows it. */
    long backlogSize() {
        return Math.min(
                Math.max(backlogSize.number(), 16 * 1024), node.storage().heapBytes() / 16);
    }

    @Override
    public long keptBytes() {
        return history.backlogMemory() - extraBytes();
    }

    @Override
    public long extraBytes() {
        return Math.max(0, history.backlogMemory() - backlogSize());
    }

    @Override
    public boolean hasReplicas() {
        return !all.isEmpty();
    }

    @Override
    public boolean isStrict() {
        return false;
    }

    @Override
    public @Nullable String commit(long step) {
        return null;
    }

    @Override
    public long offset() {
        return history.offset();
    }

    /** Takes a {@code REPLCONF ACK}. */
    public void acknowledge(Client client, long offset, long offsetOnDisk) {
        for (Replica replica : all) {
            if (replica.client() == client) {
                replica.acknowledge(offset, offsetOnDisk);
            }
        }
    }

    /** Asks the replicas how far they are, once for all who want to know in this pass. */
    public void requestAcks() {
        wantsAcks = true;
    }

    public boolean hasRequests() {
        return wantsAcks && !node.pause().isOnRequest();
    }

    public long countWith(long offset) {
        return all.stream()
                .filter(replica -> replica.isOnline() && replica.acknowledged() >= offset)
                .count();
    }

    public long countWithOnDisk(long offset) {
        return all.stream()
                .filter(replica -> replica.isOnline() && replica.onDisk() >= offset)
                .count();
    }

    /** Counts those that {@code min-replicas-to-write} asks for. */
    public int countGood() {
        int good = 0;
        for (int i = 0; i < all.size(); i++) {
            good += all.get(i).isOnline() && all.get(i).lagSeconds() <= maxLag.number() ? 1 : 0;
        }
        return good;
    }

    boolean hasEveryChange(Replica replica) {
        return replica.isStreaming() && replica.acknowledged() >= changedUpTo;
    }

    /** Whether the running background save is a snapshot for replicas. */
    public boolean isSaving() {
        return saving != null && saving == node.persistence().slot().current();
    }

    void beforeSleep() {
        if (hasRequests()) {
            wantsAcks = false;
            if (!all.isEmpty() && !node.role().isReplica()) {
                send(Slice.of(GETACK));
            }
        }
        for (int i = 0; i < all.size(); i++) {
            if (all.get(i).isWaiting() && node.persistence().slot().current() == null) {
                startSnapshot(all.get(i));
            }
        }
    }

    private void startSnapshot(Replica first) {
        ReplicaOptions options = first.options();
        List<Replica> receivers = all.stream()
                .filter(other -> other.isWaiting() && other.options().wantsSameSnapshotAs(options))
                .toList();
        if (options.takesEndMark() && waitsForMore(first, receivers.size())) {
            return;
        }
        node.log().notice("Starting BGSAVE for SYNC with target: replicas sockets");
        node.effects().propagation().restart(Target.REPLICAS);
        FullSync sync = new FullSync(
                receivers,
                options.takesEndMark() ? history.newId() : null,
                node.storage().heapBytes() / 8);
        saving = node.persistence().slot().start(sync, new StreamedRdb(node.storage(), history, options), problem -> {
            if (problem != null) {
                node.log().warning("Background transfer error: " + problem.getMessage());
            }
        });
    }

    /** Redis's default delay spares it a fork. There is none here, so only a delay that was chosen is kept. */
    private boolean waitsForMore(Replica first, int waiting) {
        Setting delay = node.setting("repl-diskless-sync-delay");
        long enough = node.setting("repl-diskless-sync-max-replicas").number();
        return node.setting("repl-diskless-sync").isYes()
                && !delay.text().equals(delay.parameter().initial())
                && first.waitedMillis() < 1000 * delay.number()
                && (enough == 0 || waiting < enough);
    }

    /** Once a second. A ping would move the offset that a failover waits for. */
    void checkUp(boolean mayPing) {
        List.copyOf(all).forEach(Replica::checkUp);
        trim();
        if (node.role().isReplica()) {
            return;
        }
        long now = node.millis();
        long ttl = node.setting("repl-backlog-ttl").number();
        if (all.isEmpty() && history.hasBacklog() && ttl > 0 && (now - aloneSince) / 1000 > ttl) {
            diverged();
            node.log().notice("Replication backlog freed after " + ttl + " seconds without connected replicas.");
        } else if (!all.isEmpty()
                && mayPing
                && now - pingedAt
                        >= 1000 * node.setting("repl-ping-replica-period").number()) {
            pingedAt = now;
            send(Slice.of(PING));
        }
    }
}
