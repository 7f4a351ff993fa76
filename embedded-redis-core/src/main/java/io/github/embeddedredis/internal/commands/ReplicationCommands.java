package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.config.Syntax;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.replication.Failover;
import io.github.embeddedredis.internal.replication.MasterLink;
import io.github.embeddedredis.internal.replication.Replica;
import io.github.embeddedredis.internal.replication.Replicas;
import io.github.embeddedredis.internal.replication.Replication;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The commands between a master and its replicas, and those that make a server one or the other. */
final class ReplicationCommands implements Family {
    private final ServerControl server;

    ReplicationCommands(ServerControl server) {
        this.server = server;
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "replicaof", "slaveof" -> this::replicaof;
            case "sync", "psync" -> this::sync;
            case "replconf" -> this::replconf;
            case "role" -> this::role;
            case "failover" -> this::failover;
            default -> null;
        };
    }

    /** REPLICAOF host port | NO ONE */
    private void replicaof(Call call) {
        ClusterCommands.refuseInCluster(call, "REPLICAOF not allowed in cluster mode.");
        Replication replication = server.replication();
        if (replication.failover().isActive()) {
            throw CommandError.err("REPLICAOF not allowed while failing over.");
        }
        if (call.arg(1).is("no") && call.arg(2).is("one")) {
            if (replication.link() != null) {
                replication.promote();
                server.log()
                        .notice("MASTER MODE enabled (user request from client "
                                + call.client().id() + ")");
            }
            call.reply().ok();
            return;
        }
        if (call.client().isReplica()) {
            throw CommandError.err("Command is not valid when client is a replica.");
        }
        int port = (int) call.longArg(2, 0, Replication.LAST_PORT, "Invalid master port");
        String host = call.arg(1).toString();
        // It goes into the parameters, and from there into the file that CONFIG REWRITE writes.
        if (!Syntax.isHost(host)) {
            throw CommandError.err("Invalid master host");
        }
        if (replication.follows(host, port)) {
            call.reply().status("OK Already connected to specified master");
            return;
        }
        replication.follow(host, port);
        server.log()
                .notice("REPLICAOF " + host + ":" + port + " enabled (user request from client "
                        + call.client().id() + ")");
        call.reply().ok();
    }

    /** SYNC, and PSYNC replicationid offset [FAILOVER] */
    private void sync(Call call) {
        call.requireConnection();
        Replication replication = server.replication();
        if (call.client().isReplica()
                || call.client().isMonitor()
                || call.client().isMaster()) {
            return;
        }
        String streamId = call.argc() == 1 ? null : call.arg(1).toString();
        if (call.argc() > 3 && call.arg(3).is("failover")) {
            if (replication.link() == null) {
                throw CommandError.err("PSYNC FAILOVER can't be sent to a master.");
            }
            if (!replication.history().id().equalsIgnoreCase(streamId)) {
                throw CommandError.err("PSYNC FAILOVER replid must match my replid.");
            }
            replication.promote();
            server.log()
                    .notice("MASTER MODE enabled (failover request from client "
                            + call.client().id() + ")");
        }
        replication.serve(call.client(), streamId, streamId == null ? 0 : call.longArg(2) - 1);
    }

    /** REPLCONF option value [option value ...]. Acknowledgements, and requests for one, have no reply. */
    private void replconf(Call call) {
        if (call.argc() % 2 == 0) {
            throw CommandError.syntax();
        }
        Replicas replicas = server.replication().replicas();
        for (int i = 1; i < call.argc(); i += 2) {
            if (call.arg(i).is("ack") || call.arg(i).is("getack")) {
                call.requireConnection();
                if (call.arg(i).is("ack")) {
                    boolean synced = i + 3 < call.argc() && call.arg(i + 2).is("fack");
                    replicas.acknowledge(
                            call.client(),
                            Numbers.parse(call.arg(i + 1), 0),
                            synced ? Numbers.parse(call.arg(i + 3), -1) : -1);
                }
                return;
            }
            replicas.optionsOf(call.client()).set(call.arg(i), call.arg(i + 1));
        }
        call.reply().ok();
    }

    /** ROLE */
    private void role(Call call) {
        Replication replication = server.replication();
        MasterLink link = replication.link();
        ReplyWriter reply = call.reply();
        if (link != null) {
            reply.array(5);
            reply.bulk("slave");
            reply.field(link.host()).integer(link.port());
            reply.field(link.stateName())
                    .integer(link.isUp() ? replication.history().offset() : -1);
            return;
        }
        List<Replica> online =
                replication.replicas().all().stream().filter(Replica::isOnline).toList();
        reply.array(3);
        reply.field("master").integer(replication.history().offset());
        reply.array(online.size());
        for (Replica replica : online) {
            reply.bulks(List.of(Slice.of(replica.host()), Slice.of(replica.port()), Slice.of(replica.acknowledged())));
        }
    }

    /** FAILOVER [TO host port [FORCE]] [ABORT] [TIMEOUT milliseconds] */
    private void failover(Call call) {
        ClusterCommands.refuseInCluster(
                call, "FAILOVER not allowed in cluster mode. Use CLUSTER FAILOVER command instead.");
        Failover failover = server.replication().failover();
        if (call.argc() != 2 || !call.arg(1).is("abort")) {
            failover.begin(order(call));
        } else if (failover.isActive()) {
            failover.abort("Failover manually aborted");
        } else {
            throw CommandError.err("No failover in progress.");
        }
        call.reply().ok();
    }

    private static Failover.Order order(Call call) {
        String host = null;
        long port = 0;
        long timeout = 0;
        boolean force = false;
        for (int i = 1; i < call.argc(); i++) {
            if (call.arg(i).is("timeout") && i + 1 < call.argc() && timeout == 0) {
                timeout = call.longArg(++i);
                if (timeout <= 0) {
                    throw CommandError.err("FAILOVER timeout must be greater than 0");
                }
            } else if (call.arg(i).is("to") && i + 2 < call.argc() && host == null) {
                host = call.arg(++i).toString();
                port = call.longArg(++i);
            } else if (call.arg(i).is("force") && !force) {
                force = true;
            } else {
                throw CommandError.syntax();
            }
        }
        return new Failover.Order(host, port, timeout, force);
    }
}
