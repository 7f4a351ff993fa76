package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.acl.Users;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.Interests;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The commands that open, test and end a conversation. */
final class ConnectionCommands implements Family {
    private final Users users;

    private final Interests interests;

    ConnectionCommands(Users users, Interests interests) {
        this.interests = interests;
        this.users = users;
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "ping" -> ConnectionCommands::ping;
            case "echo" -> call -> call.reply().bulk(call.arg(1));
            case "select" -> ConnectionCommands::select;
            case "auth" -> this::auth;
            case "hello" -> this::hello;
            case "reset" -> this::reset;
            case "quit" -> ConnectionCommands::quit;
            default -> null;
        };
    }

    /** PING [message] */
    private static void ping(Call call) {
        if (call.argc() > 2) {
            throw call.arityError();
        }
        if (call.client().isSubscriber() && !call.client().isResp3()) {
            call.reply().bulks(List.of(Slice.of("pong"), call.argc() == 2 ? call.arg(1) : Slice.empty()));
        } else if (call.argc() == 2) {
            call.reply().bulk(call.arg(1));
        } else {
            call.reply().status("PONG");
        }
    }

    /** SELECT index */
    private static void select(Call call) {
        if (call.router() != null && call.intArg(1) != 0) {
            throw CommandError.err("SELECT is not allowed in cluster mode");
        }
        call.client().select(call.keyspace().database(call.intArg(1)));
        call.reply().ok();
    }

    /** AUTH [username] password */
    private void auth(Call call) {
        if (call.argc() > 3) {
            throw CommandError.syntax();
        }
        if (call.argc() == 2 && users.defaultTakesAnyPassword()) {
            throw CommandError.err("AUTH <password> called without any password configured for the default user. "
                    + "Are you sure your configuration is correct?");
        }
        Slice name = call.argc() == 2 ? Slice.of(Users.DEFAULT) : call.arg(1);
        call.guard().authenticate(call, name, call.arg(call.argc() - 1));
        call.reply().ok();
    }

    /** HELLO [protocol [AUTH username password] [SETNAME name]] */
    private void hello(Call call) {
        long protocol = call.client().isResp3() ? 3 : 2;
        if (call.argc() > 1) {
            protocol = Numbers.parse(call.arg(1), "Protocol version is not an integer or out of range");
        }
        if (protocol != 2 && protocol != 3) {
            throw new CommandError("NOPROTO unsupported protocol version");
        }
        if (protocol == 3) {
            call.requireConnection();
        }
        int credentials = 0;
        String name = call.client().name();
        for (int i = 2; i < call.argc(); i++) {
            if (call.arg(i).is("auth") && i + 2 < call.argc()) {
                credentials = i + 1;
                i += 2;
            } else if (call.arg(i).is("setname") && i + 1 < call.argc()) {
                name = ClientCommands.label(call.arg(++i), "Client names");
            } else {
                throw CommandError.err("Syntax error in HELLO option '" + Text.quoted(call.arg(i)) + "'");
            }
        }
        if (credentials != 0) {
            call.guard().authenticate(call, call.arg(credentials), call.arg(credentials + 1));
        }
        if (!call.client().isAuthenticated()) {
            throw new CommandError("NOAUTH HELLO must be called with the client already authenticated, otherwise the "
                    + "HELLO <proto> AUTH <user> <pass> option can be used to authenticate the client and "
                    + "select the RESP protocol version at the same time");
        }
        call.client().setName(name);
        call.client().setResp3(protocol == 3);
        greet(call, protocol);
    }

    private static void greet(Call call, long protocol) {
        ReplyWriter reply = call.reply();
        boolean sentinel = call.table().sentinelCommand() != null;
        reply.map(sentinel ? 6 : 7);
        reply.field("server").bulk("redis");
        reply.field("version").bulk(call.table().version());
        reply.field("proto").integer(protocol);
        reply.field("id").integer(call.client().id());
        reply.field("mode").bulk(sentinel ? "sentinel" : call.router() == null ? "standalone" : "cluster");
        if (!sentinel) {
            reply.field("role").bulk(call.role().isReplica() ? "replica" : "master");
        }
        reply.field("modules").array(0);
    }

    /** RESET */
    private void reset(Call call) {
        Client client = call.client();
        if (client.isReplica() || client.isMaster()) {
            throw CommandError.err("can only reset normal client connections");
        }
        client.select(call.keyspace().database(0));
        interests.release(client);
        call.diagnostics().monitors().remove(client);
        client.setName("");
        client.setUser(client.isInProcess() ? users.inProcess() : users.defaultUser());
        client.setAuthenticated(users.isOpen());
        client.setResp3(false);
        client.setNoEvict(false);
        client.setNoTouch(false);
        client.setReadsFromReplica(false);
        if (client.replies() != Client.Replies.SKIP) {
            client.setReplies(Client.Replies.ON);
        }
        call.reply().status("RESET");
    }

    /** QUIT */
    private static void quit(Call call) {
        call.reply().ok();
        call.client().closeAfterReply();
    }
}
