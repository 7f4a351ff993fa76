package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.Interests;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The subcommands of {@code CLIENT}. */
final class ClientCommands implements Family {
    private final Clients clients;

    private final ClientList list;
    private final PauseCommands pauses;
    private final TrackingCommands tracking;

    ClientCommands(Clients clients, Interests interests) {
        this.clients = clients;
        this.list = new ClientList(clients, interests);
        this.pauses = new PauseCommands(interests.pause());
        this.tracking = new TrackingCommands(clients, interests.tracking());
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
            case "client|info" -> list::info;
            case "client|list" -> list::list;
            case "client|kill" -> new ClientKill(clients);
            case "client|no-evict" -> call -> toggle(call, Client::setNoEvict);
            case "client|no-touch" -> call -> toggle(call, Client::setNoTouch);
            case "client|pause" -> pauses::pause;
            case "client|unpause" -> pauses::unpause;
            case "client|tracking" -> tracking::track;
            case "client|caching" -> tracking::caching;
            case "client|getredir" -> tracking::getredir;
            case "client|trackinginfo" -> tracking::trackinginfo;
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

    /** Reads ON or OFF. */
    static boolean isOn(Slice word) {
        if (!word.is("on") && !word.is("off")) {
            throw CommandError.syntax();
        }
        return word.is("on");
    }

    /** CLIENT NO-EVICT ON | OFF, and NO-TOUCH */
    private static void toggle(Call call, BiConsumer<Client, Boolean> setter) {
        setter.accept(call.client(), isOn(call.arg(2)));
        call.reply().ok();
    }
}
