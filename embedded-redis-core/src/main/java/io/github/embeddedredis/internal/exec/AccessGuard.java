package io.github.embeddedredis.internal.exec;

import io.github.embeddedredis.internal.acl.Access;
import io.github.embeddedredis.internal.acl.AccessLog;
import io.github.embeddedredis.internal.acl.Denial;
import io.github.embeddedredis.internal.acl.User;
import io.github.embeddedredis.internal.acl.Users;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import org.jspecify.annotations.Nullable;

/** Holds clients to their users' rules, and counts and logs what it refuses. */
public final class AccessGuard {
    /** Gives a client's line of {@code CLIENT LIST}, which is known in a layer above. */
    public interface Describer {
        String describe(Client client);
    }

    private final Users users;
    private final Config config;
    private final Stats stats;
    private final Keyspace keyspace;
    private final Describer describer;
    private @Nullable AccessLog log;

    public AccessGuard(Users users, Config config, Stats stats, Keyspace keyspace, Describer describer) {
        this.users = users;
        this.config = config;
        this.stats = stats;
        this.keyspace = keyspace;
        this.describer = describer;
    }

    public Users users() {
        return users;
    }

    public AccessLog log() {
        if (log == null) {
            log = new AccessLog(config.setting("acllog-max-len"));
        }
        return log;
    }

    /** Makes the client that user, or throws. A caller inside the JVM only learns whether the password is right. */
    public void authenticate(Call call, Slice name, Slice password) {
        Client client = call.client();
        User user = users.authenticate(name.toString(), password);
        if (user == null) {
            String context = call.canBlock() ? "toplevel" : "multi";
            note(
                    client,
                    new AccessLog.Event(Denial.Reason.AUTH, context, call.arg(0).toString(), Denial.shortened(name)));
            throw new CommandError("WRONGPASS invalid username-password pair or user is disabled.");
        }
        if (!client.isInProcess()) {
            client.setUser(user);
            client.setAuthenticated(true);
        }
    }

    /** Returns the error for a request that arrives, or runs again after blocking, or null if it is allowed. */
    @Nullable
    String refusal(Client client, CommandSpec command, Request request) {
        if (client.user().isUnrestricted()) {
            return null;
        }
        Denial denial = deny(client, command, request, client.transaction() == null ? "toplevel" : "multi");
        return denial == null ? null : "NOPERM " + denial.brief(client.user());
    }

    /** Likewise for a step of a transaction, since the rules may have changed after it was queued. */
    public @Nullable String refusalAtExec(Client client, CommandSpec command, Request request) {
        Denial denial = deny(client, command, request, "multi");
        if (denial == null) {
            return null;
        }
        return "NOPERM ACLs rules changed between the moment the transaction was accumulated and the EXEC call. "
                + "This command is no longer allowed for the following reason: no permission to "
                + switch (denial.reason()) {
                    case KEY -> "touch the specified keys";
                    case CHANNEL -> "access one of the channels used as arguments";
                    case COMMAND, AUTH -> "execute the command or subcommand";
                };
    }

    /** Throws unless the client that started a script may run the command that the script calls. */
    public void checkInScript(Client caller, CommandSpec command, Request request) {
        Denial denial = deny(caller, command, request, "lua");
        if (denial != null) {
            throw CommandError.err("ACL failure in script: " + denial.brief(caller.user()));
        }
    }

    /** Throws unless a {@code SORT} may read whatever keys the pattern of this option leads to. */
    public static void checkSortPattern(Call call, String option) {
        User user = call.client().user();
        if (!user.isUnrestricted() && !user.rules().allowWithAnyRead(new Access(call.command(), call.request(), 0))) {
            throw CommandError.err(option + " option of SORT denied due to insufficient ACL permissions.");
        }
    }

    private @Nullable Denial deny(Client client, CommandSpec command, Request request, String context) {
        User user = client.user();
        Denial denial = user.isUnrestricted() ? null : user.rules().check(new Access(command, request, 0));
        if (denial != null) {
            note(client, new AccessLog.Event(denial.reason(), context, denial.object(), user.name()));
        }
        return denial;
    }

    private void note(Client client, AccessLog.Event event) {
        stats.increment(
                switch (event.reason()) {
                    case COMMAND -> Counter.DENIED_COMMANDS;
                    case KEY -> Counter.DENIED_KEYS;
                    case CHANNEL -> Counter.DENIED_CHANNELS;
                    case AUTH -> Counter.AUTH_FAILURES;
                });
        log().add(event, describer.describe(client), keyspace.now());
    }
}
