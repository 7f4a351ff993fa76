package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.ClientType;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.client.Transaction;
import io.github.embeddedredis.internal.client.Transport;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Interests;
import io.github.embeddedredis.internal.pubsub.PubSub;
import io.github.embeddedredis.internal.tracking.Tracker;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code CLIENT LIST} and {@code CLIENT INFO}. */
record ClientList(Clients clients, Interests interests) {
    /** CLIENT LIST [TYPE type | ID id [id ...]] */
    void list(Call call) {
        describe(call, select(call));
    }

    /** CLIENT INFO */
    void info(Call call) {
        describe(call, List.of(call.client()));
    }

    private List<Client> select(Call call) {
        if (call.argc() == 2) {
            return clients.all();
        }
        if (call.argc() == 4 && call.arg(2).is("type")) {
            ClientType type = ClientType.named(call.arg(3));
            return clients.all().stream()
                    .filter(client -> client.type() == type)
                    .toList();
        }
        if (call.argc() == 3 || !call.arg(2).is("id")) {
            throw CommandError.syntax();
        }
        List<Client> selected = new ArrayList<>();
        for (Slice id : call.args(3)) {
            Client client = clients.find(Numbers.parse(id, "Invalid client ID"));
            if (client != null) {
                selected.add(client);
            }
        }
        return selected;
    }

    private void describe(Call call, List<Client> selected) {
        // The text is copied several times on its way, and ids may repeat.
        long room = call.heap().size() / 32;
        StringBuilder lines = new StringBuilder();
        for (Client client : selected) {
            if (lines.length() + client.labelBytes() > room) {
                throw new CommandError("OOM the reply does not fit in the heap");
            }
            lines.append(line(client, call.now(), Integer.MAX_VALUE)).append('\n');
        }
        call.reply().verbatim(lines.toString());
    }

    private String flags(Client client, @Nullable Tracker tracker) {
        String flags = (client.isMonitor() ? "O" : "")
                + (client.isReplica() ? "S" : "")
                + (client.isMaster() ? "M" : "")
                + (client.isSubscriber() ? "P" : "")
                + (client.transaction() != null ? "x" : "")
                + (client.isBlocked() ? "b" : "")
                + (tracker != null ? "t" : "")
                + (tracker != null && tracker.isBroken() ? "R" : "")
                + (tracker != null && tracker.mode() == Tracker.Mode.BCAST ? "B" : "")
                + (interests.watched().hasSeenChange(client) ? "d" : "")
                + (client.isClosing() ? "c" : "")
                + (client.pushes().isOverflowing() ? "A" : "")
                + (client.transport().isUnixSocket() ? "U" : "")
                + (client.readsFromReplica() ? "r" : "")
                + (client.isNoEvict() ? "e" : "")
                + (client.isNoTouch() ? "T" : "");
        return flags.isEmpty() ? "N" : flags;
    }

    /** Java does not tell a socket's descriptor, so {@code fd} is -1, as for Redis's clients without one. */
    String line(Client client, long now, int labelLimit) {
        Transport transport = client.transport();
        Transport.Buffers buffers = transport.buffers();
        Transaction transaction = client.transaction();
        Tracker tracker = interests.tracking().of(client);
        PubSub pubsub = interests.pubsub();
        CommandSpec command = client.lastCommand();
        return "id=" + client.id()
                + " addr=" + transport.remoteAddress()
                + " laddr=" + transport.localAddress()
                + " fd=-1 name=" + Text.cut(client.name(), labelLimit)
                + " age=" + client.ageMillis(now) / 1000
                + " idle=" + client.idleMillis(now) / 1000
                + " flags=" + flags(client, tracker)
                + " db=" + client.database().index()
                + " sub=" + pubsub.channels().count(client)
                + " psub=" + pubsub.patterns().count(client)
                + " ssub=" + pubsub.shardChannels().count(client)
                + " multi=" + (transaction == null ? -1 : transaction.steps().size())
                + " watch=" + interests.watched().count(client)
                + " qbuf=" + buffers.query()
                + " qbuf-free=" + buffers.queryFree()
                + " argv-mem=" + buffers.arguments()
                + " multi-mem=" + (transaction == null ? 0 : transaction.bytes())
                + " rbs=" + buffers.replyCapacity()
                + " rbp=" + buffers.replyPeak()
                + " obl=" + buffers.reply()
                + " oll=" + buffers.chunks()
                + " omem=" + buffers.backlog()
                + " tot-mem=" + transport.memory()
                + " events=" + (buffers.awaitsRoom() ? "rw" : "r")
                + " cmd=" + (command == null ? "NULL" : command.name())
                + " user=" + (client.isMaster() ? "(superuser)" : client.user().name())
                + " redir=" + (tracker == null ? -1 : tracker.redirectId())
                + " resp=" + (client.isResp3() ? 3 : 2)
                + " lib-name=" + Text.cut(client.libraryName(), labelLimit)
                + " lib-ver=" + Text.cut(client.libraryVersion(), labelLimit);
    }
}
