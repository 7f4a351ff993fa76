package io.github.embeddedredis.internal.exec;

import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Transaction;
import io.github.embeddedredis.internal.cluster.Router;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.command.Pin;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The reasons to refuse or queue a request before it runs, in Redis's order. */
public final class Admission {
    private static final int QUOTED_BYTES = 128;
    private static final Set<String> NEVER_QUEUED = Set.of("exec", "discard", "multi", "watch", "quit", "reset");
    private static final Set<String> FOR_SUBSCRIBERS = Set.of(
            "subscribe",
            "psubscribe",
            "ssubscribe",
            "unsubscribe",
            "punsubscribe",
            "sunsubscribe",
            "ping",
            "quit",
            "reset");

    private final CommandTable table;
    private final AccessGuard guard;
    private final MemoryLimits memory;
    private final Role role;
    private final Setting debugCommand;
    private final CommandSpec debug;
    private @Nullable Router router;
    private @Nullable String busyError;
    private @Nullable String diskError;

    public Admission(CommandTable table, AccessGuard guard, Config config, MemoryLimits memory) {
        this.table = table;
        this.guard = guard;
        this.memory = memory;
        this.role = new Role(config, memory.keyspace(), memory.account().scripts());
        this.debugCommand = config.setting("enable-debug-command");
        this.debug = Objects.requireNonNull(CommandTable.redis().find(Slice.of("debug")));
    }

    /** Returns the command if the client may run it now, and otherwise throws the reason. */
    CommandSpec admit(Client client, Request request, @Nullable CommandSpec command) {
        if (command == null) {
            throw unknown(request);
        }
        if (!command.acceptsCount(request.count())) {
            throw CommandError.arity(command.name());
        }
        // Its master has admitted it already.
        if (client.isMaster()) {
            return command;
        }
        Pin pin = table.pin();
        if (pin != null && !pin.acceptsCount(command, request.count())) {
            throw CommandError.arity(command.name());
        }
        if (command == debug && !allows(debugCommand, client)) {
            throw CommandError.err("DEBUG command not allowed. If the enable-debug-command option is set to \"local\", "
                    + "you can run it from a local connection, otherwise you need to set this option in the "
                    + "configuration file, and then restart the server.");
        }
        if (command.needsAuth() && mustAuthenticate(client)) {
            throw new CommandError("NOAUTH Authentication required.");
        }
        if (client.transaction() != null && command.flags().contains("no_multi")) {
            throw CommandError.err("Command not allowed inside a transaction");
        }
        String forbidden = guard.refusal(client, command, request);
        if (forbidden != null) {
            throw new CommandError(forbidden);
        }
        if (router != null) {
            router.admit(client, command, request);
        }
        // Nothing may be evicted in the middle of a busy script.
        if (busyError == null) {
            memory.admit(client, command, request);
        }
        if (diskError != null && writesOrPings(client, command)) {
            throw new CommandError(diskError);
        }
        role.admitWrites(client, command, request);
        if (client.isSubscriber() && !client.isResp3() && !FOR_SUBSCRIBERS.contains(command.name())) {
            throw CommandError.err("Can't execute '" + command.name()
                    + "': only (P|S)SUBSCRIBE / (P|S)UNSUBSCRIBE / PING / QUIT / RESET are allowed in this context");
        }
        role.admitStale(client, command, request);
        if (busyError != null && !hasFlag(client, command, isLoading() ? "loading" : "allow_busy")) {
            throw new CommandError(busyError);
        }
        if ((client.isMonitor() || client.isReplica())
                && !Collections.disjoint(command.flags(), List.of("write", "readonly", "may_replicate"))) {
            throw CommandError.err("Replica can't interact with the keyspace");
        }
        return command;
    }

    /** Queues an admitted command if the client is inside {@code MULTI}, and tells whether it did. */
    boolean queue(Client client, CommandSpec command, Request request) {
        Transaction transaction = client.transaction();
        if (transaction == null || NEVER_QUEUED.contains(command.name())) {
            return false;
        }
        transaction.queue(command, request);
        client.reply().status("QUEUED");
        return true;
    }

    /** Sets what commands are refused with while a slow script lets the loop run, or null when it has ended. */
    public void setBusy(@Nullable String error) {
        busyError = error;
    }

    /** Sets what writes are refused with while the data cannot be put on the disk, or null when they can. */
    public void setDiskError(@Nullable String error) {
        diskError = error;
    }

    void refuseIfDiskFails() {
        if (diskError != null) {
            throw new CommandError(diskError);
        }
    }

    /** Redis fails PING too, so that whoever checks on it notices. */
    private static boolean writesOrPings(Client client, CommandSpec command) {
        Transaction transaction = client.transactionRunBy(command);
        if (transaction != null) {
            return transaction.steps().stream().anyMatch(step -> step.command().isWrite());
        }
        return command.isWrite() || command.name().equals("ping");
    }

    /** {@code EXEC} has a flag only if all its commands have it too. */
    private static boolean hasFlag(Client client, CommandSpec command, String flag) {
        Transaction transaction = client.transactionRunBy(command);
        return command.flags().contains(flag)
                && (transaction == null
                        || transaction.steps().stream()
                                .allMatch(step -> step.command().flags().contains(flag)));
    }

    private boolean isLoading() {
        return busyError != null && busyError.startsWith("LOADING");
    }

    /** For a command that a loading server takes only in some of its forms. */
    void refuseIfLoading() {
        if (busyError != null && isLoading()) {
            throw new CommandError(busyError);
        }
    }

    /** Turns cluster mode on. */
    public void routeWith(Router clusterRouter) {
        router = clusterRouter;
    }

    @Nullable
    Router router() {
        return router;
    }

    /** Returns why a blocked command may not run again, or null. Its user's rules and its slot may have changed. */
    @Nullable
    String refusalOfRetry(Client client, CommandSpec command, Request request) {
        String forbidden = guard.refusal(client, command, request);
        return forbidden != null || router == null ? forbidden : router.refusal(client, command, request);
    }

    AccessGuard guard() {
        return guard;
    }

    CommandTable table() {
        return table;
    }

    public MemoryLimits memory() {
        return memory;
    }

    public Role role() {
        return role;
    }

    public boolean isBusy() {
        return busyError != null;
    }

    /** For a command that a busy server takes only in some of its forms. */
    void refuseIfBusy() {
        if (busyError != null && !isLoading()) {
            throw new CommandError(busyError);
        }
    }

    public boolean mustAuthenticate(Client client) {
        return !client.isAuthenticated() && !guard.users().isOpen();
    }

    /** Applies one of the {@code enable-*} parameters, which are {@code no}, {@code yes} or {@code local}. */
    public static boolean allows(Setting gate, Client client) {
        return gate.isYes()
                || (gate.text().equals("local") && client.transport().isLocal());
    }

    private CommandError unknown(Request request) {
        String name = Text.quoted(request.get(0), QUOTED_BYTES);
        if (table.find(request.get(0)) != null) {
            return CommandError.err("unknown subcommand '" + Text.quoted(request.get(1), QUOTED_BYTES) + "'. Try "
                    + name.toUpperCase(Locale.ROOT) + " HELP.");
        }
        boolean since7 = table.has("7.0");
        char quote = since7 ? '\'' : '`';
        StringBuilder arguments = new StringBuilder();
        for (int i = 1; i < request.count() && arguments.length() < QUOTED_BYTES; i++) {
            String quoted = Text.quoted(request.get(i), QUOTED_BYTES - arguments.length());
            arguments.append(quote).append(quoted).append(quote).append(since7 ? " " : ", ");
        }
        return CommandError.err("unknown command " + quote + name + quote + ", with args beginning with: " + arguments);
    }
}
