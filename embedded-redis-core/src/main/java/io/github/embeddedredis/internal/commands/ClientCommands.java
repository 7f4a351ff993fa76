package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.client.Transaction;
import io.github.embeddedredis.internal.client.Transport;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.Interests;
import io.github.embeddedredis.internal.pubsub.PubSub;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The subcommands of {@code CLIENT}. */
final class ClientCommands implements Family {
    private final Clients clients;

    private final Interests interests;

    ClientCommands(Clients clients, Interests interests) {
        this.interests = interests;
        this.clients = clients;
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "client|id" -> call -> call.reply().integer(call.client().id());
            case "client|getname" -> ClientCommands::getname;
            case "client|setname" -> ClientCommands::setname;
            case "client|setinfo" -> ClientCommands::setinfo;
            case "client|reply" -> ClientCommands::reply;
            case "client|unblock" -> this::unblock;
            case "client|info" -> call -> describe(call, List.of(call.client()));
            case "client|list" -> call -> describe(call, select(call));
            default -> null;
        };
    }

    /** CLIENT GETNAME */
    private static void getname(Call call) {
        String name = call.client().name();
        call.reply().bulkOrNil(name.isEmpty() ? null : Slice.of(name));
    }

    /** CLIENT SETNAME name */
    private static void setname(Call call) {
        call.client().setName(label(call.arg(2), "Client names"));
        call.reply().ok();
    }

    /** CLIENT SETINFO LIB-NAME name | LIB-VER version */
    private static void setinfo(Call call) {
        String attribute = Text.quoted(call.arg(2));
        if (call.arg(2).is("lib-name")) {
            call.client().setLibraryName(label(call.arg(3), attribute));
        } else if (call.arg(2).is("lib-ver")) {
            call.client().setLibraryVersion(label(call.arg(3), attribute));
        } else {
            throw CommandError.err("Unrecognized option '" + attribute + "'");
        }
        call.reply().ok();
    }

    /** CLIENT REPLY ON | OFF | SKIP */
    private static void reply(Call call) {
        call.requireConnection();
        Client client = call.client();
        client.setReplies(
                switch (call.arg(2).keyword()) {
                    case "on" -> Client.Replies.ON;
                    case "off" -> Client.Replies.OFF;
                    case "skip" ->
                        client.replies() == Client.Replies.OFF ? Client.Replies.OFF : Client.Replies.SKIP_NEXT;
                    default -> throw CommandError.syntax();
                });
        if (client.replies() == Client.Replies.ON) {
            call.reply().ok();
        }
    }

    /** CLIENT UNBLOCK id [TIMEOUT | ERROR] */
    private void unblock(Call call) {
        if (call.argc() > 4) {
            throw Help.badSubcommand(call);
        }
        boolean asError = call.argc() == 4 && !call.arg(3).is("timeout");
        if (asError && !call.arg(3).is("error")) {
            throw CommandError.err("CLIENT UNBLOCK reason should be TIMEOUT or ERROR");
        }
        Client client = clients.find(call.longArg(2));
        call.reply()
                .integer(client != null
                        && call.unblock(client, asError ? "UNBLOCKED client unblocked via CLIENT UNBLOCK" : null));
    }

    /** Checks that a text cannot break the line of {@code CLIENT LIST} in which it will stand. */
    static String label(Slice text, String subject) {
        for (int i = 0; i < text.length(); i++) {
            if (text.at(i) < '!' || text.at(i) > '~') {
                throw CommandError.err(subject + " cannot contain spaces, newlines or special characters.");
            }
        }
        return text.toString();
    }

    /** CLIENT LIST [TYPE type | ID id [id ...]] */
    private List<Client> select(Call call) {
        if (call.argc() == 2) {
            return clients.all();
        }
        if (call.argc() == 4 && call.arg(2).is("type")) {
            return switch (call.arg(3).keyword()) {
                case "normal" ->
                    clients.all().stream()
                            .filter(client -> !client.isSubscriber())
                            .toList();
                case "pubsub" ->
                    clients.all().stream().filter(Client::isSubscriber).toList();
                case "master", "replica", "slave" -> List.of();
                default -> throw CommandError.err("Unknown client type '" + Text.quoted(call.arg(3)) + "'");
            };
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
        StringBuilder lines = new StringBuilder();
        for (Client client : selected) {
            lines.append(line(client, call.now())).append('\n');
        }
        call.reply().verbatim(lines.toString());
    }

    /** Java does not tell a socket's descriptor, so {@code fd} is -1, as for Redis's clients without one. */
    String line(Client client, long now) {
        Transport transport = client.transport();
        Transport.Buffers buffers = transport.buffers();
        Transaction transaction = client.transaction();
        PubSub pubsub = interests.pubsub();
        String flags = (client.isMonitor() ? "O" : "")
                + (client.isSubscriber() ? "P" : "")
                + (transaction != null ? "x" : "")
                + (client.isBlocked() ? "b" : "")
                + (interests.watched().isTripped(client) ? "d" : "")
                + (client.isClosing() ? "c" : "")
                + (transport.isUnixSocket() ? "U" : "");
        CommandSpec command = client.lastCommand();
        return "id=" + client.id()
                + " addr=" + transport.remoteAddress()
                + " laddr=" + transport.localAddress()
                + " fd=-1 name=" + client.name()
                + " age=" + client.ageMillis(now) / 1000
                + " idle=" + client.idleMillis(now) / 1000
                + " flags=" + (flags.isEmpty() ? "N" : flags)
                + " db=" + client.database().index()
                + " sub=" + pubsub.channels().count(client)
                + " psub=" + pubsub.patterns().count(client)
                + " ssub=" + pubsub.shardChannels().count(client)
                + " multi=" + (transaction == null ? -1 : transaction.steps().size())
                + " watch=" + interests.watched().count(client)
                + " qbuf=" + buffers.query()
                + " qbuf-free=" + buffers.queryFree()
                + " argv-mem=0 multi-mem=" + (transaction == null ? 0 : transaction.bytes())
                + " rbs=" + buffers.replyCapacity()
                + " rbp=" + buffers.replyCapacity()
                + " obl=" + buffers.reply()
                + " oll=" + buffers.chunks()
                + " omem=" + buffers.backlog()
                + " tot-mem=" + (buffers.query() + buffers.queryFree() + buffers.replyCapacity() + buffers.backlog())
                + " events=" + (buffers.awaitsRoom() ? "rw" : "r")
                + " cmd=" + (command == null ? "NULL" : command.name())
                + " user=" + client.user().name()
                + " redir=-1 resp=" + (client.isResp3() ? 3 : 2)
                + " lib-name=" + client.libraryName()
                + " lib-ver=" + client.libraryVersion();
    }
}
