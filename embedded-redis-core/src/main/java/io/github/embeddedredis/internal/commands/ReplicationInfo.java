package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.exec.Role;
import io.github.embeddedredis.internal.replication.History;
import io.github.embeddedredis.internal.replication.MasterLink;
import io.github.embeddedredis.internal.replication.Replica;
import io.github.embeddedredis.internal.replication.Replication;
import java.util.List;

/** The section Replication of {@code INFO}. */
record ReplicationInfo(Replication replication, Role role, Config config) {
    void write(InfoText info) {
        MasterLink link = replication.link();
        History history = replication.history();
        List<Replica> replicas = replication.replicas().all();
        info.field("role", link == null ? "master" : "slave");
        if (link != null) {
            master(info, link);
        }
        info.field("connected_slaves", replicas.size());
        if (role.needsReplicas()) {
            info.field("min_slaves_good_slaves", replication.replicas().countGood());
        }
        for (int i = 0; i < replicas.size(); i++) {
            Replica replica = replicas.get(i);
            info.field(
                    "slave" + i,
                    "ip=" + replica.host().replaceAll("[,=]", "_") + ",port=" + replica.port() + ",state="
                            + replica.stateName() + ",offset=" + replica.acknowledged() + ",lag="
                            + replica.lagSeconds());
        }
        info.field("master_failover_state", replication.failover().stateName());
        info.field("master_replid", history.id());
        info.field("master_replid2", history.previousId());
        info.field("master_repl_offset", history.offset());
        info.field("second_repl_offset", history.previousEnd());
        info.field("repl_backlog_active", history.hasBacklog() ? 1 : 0);
        info.setting("repl_backlog_size", "repl-backlog-size");
        info.field(
                "repl_backlog_first_byte_offset",
                history.hasBacklog() ? history.offset() - history.backlogSize() + 1 : 0);
        info.field("repl_backlog_histlen", history.backlogSize());
    }

    private void master(InfoText info, MasterLink link) {
        info.field("master_host", link.host());
        info.field("master_port", link.port());
        info.field("master_link_status", link.isUp() ? "up" : "down");
        info.field("master_last_io_seconds_ago", link.isUp() ? link.silentSeconds() : -1);
        info.field("master_sync_in_progress", link.isSyncing() ? 1 : 0);
        info.field("slave_read_repl_offset", link.readOffset());
        info.field("slave_repl_offset", replication.history().offset());
        if (link.isSyncing()) {
            info.field("master_sync_total_bytes", link.downloadLength());
            info.field("master_sync_read_bytes", link.downloadedBytes());
            info.field("master_sync_last_io_seconds_ago", link.silentSeconds());
        }
        if (!link.isUp()) {
            info.field("master_link_down_since_seconds", link.downSeconds());
        }
        info.setting("slave_priority", "replica-priority");
        info.field("slave_read_only", role.isReadOnly() ? 1 : 0);
        info.field("replica_announced", config.setting("replica-announced").isYes() ? 1 : 0);
    }
}
