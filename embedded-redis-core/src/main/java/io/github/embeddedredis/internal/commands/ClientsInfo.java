package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.client.BufferPeaks;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.exec.Interests;

/** The section Clients of {@code INFO}. */
record ClientsInfo(Clients clients, Interests interests) {
    void write(InfoText info, long now) {
        BufferPeaks peaks = clients.peaks();
        clients.all().forEach(client -> peaks.note(client.transport().buffers(), now));
        info.field(
                "connected_clients",
                clients.all().stream().filter(client -> !client.isReplica()).count());
        info.field("cluster_connections", 0);
        info.setting("maxclients", "maxclients");
        info.field("client_recent_max_input_buffer", peaks.input(now));
        info.field("client_recent_max_output_buffer", peaks.output(now));
        info.field(
                "blocked_clients",
                interests.blocked().size() + interests.pause().size());
        info.field("tracking_clients", interests.tracking().clientCount());
        info.field(
                "pubsub_clients",
                clients.all().stream().filter(Client::isSubscriber).count());
        info.field("watching_clients", interests.watched().clientCount());
        info.field("clients_in_timeout_table", interests.blocked().sizeWithDeadline());
        info.field("total_watched_keys", interests.watched().keyCount());
        info.field("total_blocking_keys", interests.blocked().keyCount());
        info.field("total_blocking_keys_on_nokey", interests.blocked().keyCountOnLoss());
    }
}
