package io.github.embeddedredis.internal.exec;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.CommandError;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** What a server's place in replication forbids: writes to a replica or without enough replicas, and reads of stale data. */
public final class Role {
    private static final String STALE =
            "MASTERDOWN Link with MASTER is down and replica-serve-stale-data is set to 'no'.";

    private final Keyspace keyspace;
    private final StoredScripts scripts;
    private final Setting readOnly;
    private final Setting serveStale;
    private final Setting minReplicas;
    private final Setting maxLag;
    private @Nullable IntSupplier goodReplicas;
    private boolean replica;
    private boolean linkUp;

    Role(Config config, Keyspace keyspace, StoredScripts scripts) {
        this.keyspace = keyspace;
        this.scripts = scripts;
        this.readOnly = config.setting("replica-read-only");
        this.serveStale = config.setting("replica-serve-stale-data");
        this.minReplicas = config.setting("min-replicas-to-write");
        this.maxLag = config.setting("min-replicas-max-lag");
        setReplica(!config.setting("replicaof").text().isEmpty());
    }

    public boolean isReplica() {
        return replica;
    }

    public void setReplica(boolean replica) {
        this.replica = replica;
        keyspace.setFollowing(replica);
    }

    public void setLinkUp(boolean linkUp) {
        this.linkUp = linkUp;
    }

    public void countGoodReplicasWith(IntSupplier counter) {
        goodReplicas = counter;
    }

    public boolean needsReplicas() {
        return minReplicas.number() > 0 && maxLag.number() > 0;
    }

    public boolean isReadOnly() {
        return replica && readOnly.isYes();
    }

    public boolean isStale() {
        return replica && !linkUp && !serveStale.isYes();
    }

    /** Throws if nothing may be written now. */
    public void refuseWrite() {
        if (!replica
                && needsReplicas()
                && (goodReplicas == null ? 0 : goodReplicas.getAsInt()) < minReplicas.number()) {
            throw new CommandError("NOREPLICAS Not enough good replicas to write.");
        }
        if (isReadOnly()) {
            throw new CommandError("READONLY You can't write against a read only replica.");
        }
    }

    public void refuseIfStale() {
        if (isStale()) {
            throw new CommandError(STALE);
        }
    }

    void admitWrites(Client client, CommandSpec command, Request request) {
        if ((replica || needsReplicas()) && client.anyStep(command, request, this::writes)) {
            refuseWrite();
        }
    }

    void admitStale(Client client, CommandSpec command, Request request) {
        if (isStale() && client.anyStep(command, request, this::needsFreshData)) {
            refuseIfStale();
        }
    }

    private boolean writes(CommandSpec command, Request request) {
        return command.isWrite() || scripts.declaresWrites(command, request);
    }

    private boolean needsFreshData(CommandSpec command, Request request) {
        return !command.flags().contains("stale") || scripts.needsFreshData(command, request);
    }
}
