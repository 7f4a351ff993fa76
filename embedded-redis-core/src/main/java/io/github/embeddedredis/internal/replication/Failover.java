package io.github.embeddedredis.internal.replication;

import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Text;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** {@code FAILOVER}: holds writes until a replica has them all, and then changes places with it. */
public final class Failover {
    /**
     * What was asked for.
     *
     * @param host the replica to take, or null for the first that has caught up
     * @param port its port
     * @param timeoutMillis how long to wait for it, or zero for no limit
     * @param force whether to take it after that time all the same
     */
    public record Order(@Nullable String host, long port, long timeoutMillis, boolean force) {
        boolean allows(Replica replica) {
            return host == null || (replica.host().equalsIgnoreCase(host) && replica.port() == port);
        }
    }

    private final Node node;
    private final Replication replication;
    private @Nullable Order order;
    private boolean inProgress;
    private long startedAt;

    Failover(Node node, Replication replication) {
        this.node = node;
        this.replication = replication;
    }

    public boolean isActive() {
        return order != null;
    }

    /** Whether this server has stepped down, and the other has yet to answer. */
    boolean isInProgress() {
        return inProgress;
    }

    public String stateName() {
        return inProgress ? "failover-in-progress" : isActive() ? "waiting-for-sync" : "no-failover";
    }

    /** Begins, or throws Redis's reason why not. */
    public void begin(Order wanted) {
        List<Replica> candidates =
                replication.replicas().all().stream().filter(wanted::allows).toList();
        if (isActive()) {
            throw CommandError.err("FAILOVER already in progress.");
        } else if (node.role().isReplica()) {
            throw CommandError.err("FAILOVER is not valid when server is a replica.");
        } else if (replication.replicas().all().isEmpty()) {
            throw CommandError.err("FAILOVER requires connected replicas.");
        } else if (wanted.force() && (wanted.timeoutMillis() == 0 || wanted.host() == null)) {
            throw CommandError.err("FAILOVER with force option requires both a timeout and target HOST and IP.");
        } else if (candidates.isEmpty()) {
            throw CommandError.err("FAILOVER target HOST and PORT is not a replica.");
        } else if (wanted.host() != null && !candidates.get(0).isOnline()) {
            throw CommandError.err("FAILOVER target replica is not online.");
        }
        order = wanted;
        startedAt = node.millis();
        node.log()
                .notice("FAILOVER requested to "
                        + (wanted.host() == null
                                ? "any replica"
                                : candidates.get(0).name()) + ".");
        node.pause().holdWrites(this);
        if (candidates.stream().noneMatch(replication.replicas()::hasEveryChange)) {
            replication.replicas().requestAcks();
        }
    }

    void beforeSleep() {
        Order wanted = order;
        if (wanted == null || inProgress) {
            return;
        }
        Replicas replicas = replication.replicas();
        for (Replica replica : replicas.all()) {
            if (wanted.allows(replica) && replica.acknowledges() && replicas.hasEveryChange(replica)) {
                node.log().notice("Failover target " + replica.name() + " is synced, failing over.");
                stepDown(replica.host(), replica.port());
                return;
            }
        }
        if (wanted.timeoutMillis() == 0 || node.millis() - startedAt < wanted.timeoutMillis()) {
            return;
        }
        if (wanted.force()) {
            String host = Objects.requireNonNull(wanted.host());
            node.log()
                    .notice("FAILOVER to " + Text.fromWire(host) + ":" + wanted.port()
                            + " time out exceeded, failing over.");
            stepDown(host, wanted.port());
        } else {
            abort("Replica never caught up before timeout");
        }
    }

    private void stepDown(String host, long port) {
        // A replica may announce any number.
        if (port < 0 || port > Replication.LAST_PORT) {
            abort("Failover target has no valid port");
            return;
        }
        inProgress = true;
        replication.follow(host, (int) port);
    }

    void accepted() {
        if (inProgress) {
            end();
        }
    }

    void rejected() {
        if (inProgress) {
            abort("Failover target rejected psync request");
        }
    }

    public void abort(String reason) {
        node.log().notice("FAILOVER aborted: " + reason);
        if (inProgress) {
            replication.promote();
        }
        end();
    }

    private void end() {
        order = null;
        inProgress = false;
        node.pause().releaseWrites(this);
    }
}
