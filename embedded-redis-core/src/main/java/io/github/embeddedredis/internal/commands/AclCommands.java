package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.acl.Access;
import io.github.embeddedredis.internal.acl.AccessLog;
import io.github.embeddedredis.internal.acl.AclFile;
import io.github.embeddedredis.internal.acl.CommandRules;
import io.github.embeddedredis.internal.acl.Denial;
import io.github.embeddedredis.internal.acl.PasswordGenerator;
import io.github.embeddedredis.internal.acl.RuleError;
import io.github.embeddedredis.internal.acl.RuleParser;
import io.github.embeddedredis.internal.acl.Rules;
import io.github.embeddedredis.internal.acl.Selector;
import io.github.embeddedredis.internal.acl.User;
import io.github.embeddedredis.internal.acl.Users;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.Interests;
import io.github.embeddedredis.internal.pubsub.PubSub;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The subcommands of {@code ACL}. */
final class AclCommands implements Family {
    private static final int MAX_PASSWORD_BITS = 4096;

    private final Users users;
    private final Clients clients;
    private final Interests interests;
    private final ServerControl server;

    AclCommands(Users users, Clients clients, Interests interests, ServerControl server) {
        this.users = users;
        this.clients = clients;
        this.interests = interests;
        this.server = server;
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "acl|whoami" -> call -> call.reply().bulk(call.client().user().name());
            case "acl|users" ->
                call -> array(call.reply(), users.all().stream().map(User::name).toList());
            case "acl|list" -> this::list;
            case "acl|getuser" -> this::getuser;
            case "acl|setuser" -> this::setuser;
            case "acl|deluser" -> this::deluser;
            case "acl|load" -> this::load;
            case "acl|save" -> this::save;
            case "acl|dryrun" -> this::dryrun;
            case "acl|cat" -> AclCommands::cat;
            case "acl|genpass" -> AclCommands::genpass;
            case "acl|log" -> AclCommands::log;
            default -> null;
        };
    }

    /** ACL LIST */
    private void list(Call call) {
        array(
                call.reply(),
                users.all().stream()
                        .map(user -> String.join(" ", user.declaration()))
                        .toList());
    }

    /** ACL GETUSER username */
    private void getuser(Call call) {
        User user = users.find(call.arg(2).toString());
        ReplyWriter reply = call.reply();
        if (user == null) {
            reply.nil();
            return;
        }
        Rules rules = user.rules();
        reply.map(6);
        reply.field("flags").set(rules.flags().size());
        rules.flags().forEach(reply::bulk);
        array(reply.field("passwords"), rules.passwordHashes());
        describe(reply, rules.root());
        reply.field("selectors").array(rules.others().size());
        for (Selector selector : rules.others()) {
            reply.map(3);
            describe(reply, selector);
        }
    }

    private static void describe(ReplyWriter reply, Selector selector) {
        reply.field("commands").bulk(String.join(" ", selector.commandRules()));
        reply.field("keys").bulk(String.join(" ", selector.keyRules()));
        reply.field("channels").bulk(String.join(" ", selector.channelRules()));
    }

    /** ACL SETUSER username [rule ...] */
    private void setuser(Call call) {
        String name = call.arg(2).toString();
        if (!RuleParser.isOneWord(name)) {
            throw CommandError.err("Usernames can't contain spaces or null characters");
        }
        try {
            changeUsers(() -> users.change(
                    name, call.args(3).stream().map(Slice::toString).toList()));
        } catch (RuleError error) {
            // Inside the JVM an error becomes the message of an exception.
            throw CommandError.err(error.reply(call.client().isInProcess()));
        }
        call.reply().ok();
    }

    /** ACL DELUSER username [username ...] */
    private void deluser(Call call) {
        List<String> names = call.args(2).stream().map(Slice::toString).toList();
        if (names.contains(Users.DEFAULT)) {
            throw CommandError.err("The 'default' user cannot be removed");
        }
        int before = users.all().size();
        changeUsers(() -> names.forEach(users::remove));
        call.reply().integer((long) before - users.all().size());
    }

    /** ACL LOAD */
    private void load(Call call) {
        changeUsers(() -> users.load(file()));
        call.reply().ok();
    }

    /** ACL SAVE */
    private void save(Call call) {
        try {
            file().write(users.all());
        } catch (IOException failure) {
            server.log().warning("ACL SAVE could not write the ACL file: " + failure);
            throw CommandError.err(
                    "There was an error trying to save the ACLs. Please check the server logs for more information");
        }
        call.reply().ok();
    }

    private AclFile file() {
        AclFile file = users.file();
        if (file == null) {
            throw CommandError.err("This Redis instance is not configured to use an ACL file. You may want to specify "
                    + "users via the ACL SETUSER command and then issue a CONFIG REWRITE (assuming you have a Redis "
                    + "configuration file set) in order to store users in the Redis configuration.");
        }
        return file;
    }

    /** Makes a change, and closes the clients from which it takes their user or a subscription. */
    private void changeUsers(Runnable change) {
        Map<User, Rules> before = new HashMap<>();
        List<Client> connected = clients.all();
        connected.forEach(client -> before.put(client.user(), client.user().rules()));
        change.run();
        for (Client client : connected) {
            User user = client.user();
            if (users.find(user.name()) == null
                    || losesSubscription(client, Objects.requireNonNull(before.get(user)))) {
                client.kill();
            }
        }
    }

    private boolean losesSubscription(Client client, Rules before) {
        Rules now = client.user().rules();
        if (!client.isSubscriber() || now.keepChannelsOf(before)) {
            return false;
        }
        PubSub pubsub = interests.pubsub();
        return !pubsub.channels().of(client).stream().allMatch(name -> now.allowChannel(name, false))
                || !pubsub.shardChannels().of(client).stream().allMatch(name -> now.allowChannel(name, false))
                || !pubsub.patterns().of(client).stream().allMatch(name -> now.allowChannel(name, true));
    }

    /** ACL DRYRUN username command [argument ...] */
    private void dryrun(Call call) {
        User user = users.find(call.arg(2).toString());
        if (user == null) {
            throw CommandError.err("User '" + Text.quoted(call.arg(2)) + "' not found");
        }
        CommandSpec command = call.table().find(call.request(), 3);
        if (command == null) {
            throw CommandError.err("Command '" + Text.quoted(call.arg(3)) + "' not found");
        }
        if (!command.acceptsCount(call.argc() - 3)) {
            throw CommandError.arity(command.name());
        }
        Denial denial = user.rules().check(new Access(command, call.request(), 3));
        if (denial == null) {
            call.reply().ok();
        } else {
            call.reply().bulk(denial.inFull(user));
        }
    }

    /** ACL CAT [category]. Added commands are left out, as Redis leaves out those of modules. */
    private static void cat(Call call) {
        if (!hasOption(call)) {
            array(call.reply(), CommandRules.CATEGORIES);
            return;
        }
        String category = call.arg(2).keyword();
        if (!CommandRules.isCategory(category, call.table())) {
            throw CommandError.err("Unknown category '" + Text.quoted(call.arg(2), 128) + "'");
        }
        array(
                call.reply(),
                CommandTable.redis().all().stream()
                        .filter(command -> call.table().has(command)
                                && command.categories().contains("@" + category))
                        .map(CommandSpec::name)
                        .toList());
    }

    /** ACL GENPASS [bits] */
    private static void genpass(Call call) {
        long bits = hasOption(call) ? call.longArg(2) : 256;
        if (bits <= 0 || bits > MAX_PASSWORD_BITS) {
            throw CommandError.err("ACL GENPASS argument must be the number of bits for the output password, "
                    + "a positive number up to " + MAX_PASSWORD_BITS);
        }
        call.reply().bulk(PasswordGenerator.generate((int) bits));
    }

    /** ACL LOG [count | RESET] */
    private static void log(Call call) {
        ReplyWriter reply = call.reply();
        if (hasOption(call) && call.arg(2).is("reset")) {
            call.guard().log().clear();
            reply.ok();
            return;
        }
        List<AccessLog.Entry> entries = call.guard().log().latest(hasOption(call) ? call.longArg(2) : 10);
        reply.array(entries.size());
        for (AccessLog.Entry entry : entries) {
            reply.map(10);
            reply.field("count").integer(entry.count());
            reply.field("reason").bulk(entry.event().reason().word());
            reply.field("context").bulk(entry.event().context());
            reply.field("object").bulk(entry.event().object());
            reply.field("username").bulk(entry.event().username());
            reply.field("age-seconds").doubleValue((call.now() - entry.updatedAt()) / 1000.0);
            reply.field("client-info").bulk(entry.client());
            reply.field("entry-id").integer(entry.id());
            reply.field("timestamp-created").integer(entry.createdAt());
            reply.field("timestamp-last-updated").integer(entry.updatedAt());
        }
    }

    /** For the subcommands that take one argument or none. */
    private static boolean hasOption(Call call) {
        if (call.argc() > 3) {
            throw Help.badSubcommand(call);
        }
        return call.argc() == 3;
    }

    private static void array(ReplyWriter reply, List<String> texts) {
        reply.array(texts.size());
        texts.forEach(reply::bulk);
    }
}
