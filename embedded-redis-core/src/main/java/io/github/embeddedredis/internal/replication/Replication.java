package io.github.embeddedredis.internal.replication;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.propagation.Target;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import org.jspecify.annotations.Nullable;

/** One run's part in replication: whether it is a master or a replica, and the change from one to the other. */
public final class Replication {
    public static final int LAST_PORT = 65535;

    private static final long CHECK_UP_MILLIS = 1000;

    private final Node node;
    private final History history = new History();
    private final Replicas replicas;
    private final Failover failover;
    private final Drain drain;
    private @Nullable MasterLink link;
    private long checkedAt;

    public Replication(Node node) {
        this.node = node;
        this.replicas = new Replicas(node, history);
        this.failover = new Failover(node, this);
        this.drain = new Drain(node, replicas);
        this.checkedAt = node.millis();
        node.storage().memory().account().include(replicas);
        node.role().countGoodReplicasWith(replicas::countGood);
    }

    public History history() {
        return history;
    }

    public Replicas replicas() {
        return replicas;
    }

    public Failover failover() {
        return failover;
    }

    public Drain drain() {
        return drain;
    }

    /** Returns null in a master. */
    public @Nullable MasterLink link() {
        return link;
    }

    public boolean follows(String host, int port) {
        return link != null && link.host().equalsIgnoreCase(host) && link.port() == port;
    }

    /** Becomes a replica of that server. The data, and its own replicas, stay until the master has sent others. */
    public void follow(String host, int port) {
        node.storage().config().set("replicaof", host + " " + port);
        close();
        link = new MasterLink(node, history, replicas, failover, host, port);
        node.effects().propagation().detach(Target.REPLICAS);
        node.role().setReplica(true);
        node.executor()
                .dismissBlocked(
                        "UNBLOCKED force unblock from blocking operation, instance state changed (master -> replica?)");
    }

    /** Becomes a master, whose stream goes on from the old master's. */
    public void promote() {
        if (link == null) {
            return;
        }
        node.storage().config().set("replicaof", "");
        close();
        node.role().setReplica(false);
        history.branch(history.newId());
        // They learn the new id when they come back.
        replicas.dropAll();
        replicas.lead();
    }

    /** Answers {@code PSYNC}, or with a null id {@code SYNC}. */
    public void serve(Client client, @Nullable String streamId, long position) {
        if (failover.isActive()) {
            throw new CommandError("NOMASTERLINK Can't SYNC while failing over");
        }
        if (link != null && !link.isUp()) {
            throw new CommandError("NOMASTERLINK Can't SYNC while not connected with my master");
        }
        replicas.accept(client, streamId, position);
    }

    /** After the data were changed in a way that no command tells. A replica takes its master's data again. */
    public void dataReplaced() {
        replicas.diverged();
        if (link != null) {
            link.restart();
        }
    }

    /** After every key was removed between two commands, which a master can tell its replicas in one word. */
    public void dataFlushed() {
        if (link == null && history.hasBacklog()) {
            replicas.append(Slice.of("*1\r\n$8\r\nFLUSHALL\r\n"));
        } else {
            dataReplaced();
        }
    }

    public void beforeSleep() {
        failover.beforeSleep();
        drain.beforeSleep();
        if (link != null) {
            link.beforeSleep();
        }
        replicas.beforeSleep();
    }

    public void cron() {
        if (link != null) {
            node.storage().keyspace().expireOwnKeys();
        }
        if (node.millis() - checkedAt >= CHECK_UP_MILLIS && node.host().takesRequests()) {
            checkedAt = node.millis();
            replicas.checkUp(!failover.isActive() && !drain.isActive());
            if (link != null) {
                link.checkUp();
            }
        }
    }

    /** Ends the link to the master, if there is one. */
    public void close() {
        if (link != null) {
            link.close();
            link = null;
        }
    }
}
