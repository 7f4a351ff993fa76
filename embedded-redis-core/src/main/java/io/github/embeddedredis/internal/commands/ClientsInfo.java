package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.exec.Interests;

/** The section Clients of {@code INFO}. */
record ClientsInfo(Clients clients, Interests interests) {
    void write(InfoText info) {
        info.field("connected_clients", clients.size());
        info.setting("maxclients", "maxclients");
        info.field("blocked_clients", interests.blocked().size());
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
