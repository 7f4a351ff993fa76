package io.github.embeddedredis.internal.exec;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.blocking.BlockedClients;
import io.github.embeddedredis.internal.blocking.Condition;
import io.github.embeddedredis.internal.blocking.Wait;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.client.Transaction;
import io.github.embeddedredis.internal.cluster.Router;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.command.Pin;
import io.github.embeddedredis.internal.faults.FaultRule;
import io.github.embeddedredis.internal.faults.FaultRules;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.propagation.Propagation;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.stats.Diagnostics;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Log;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The only way that a command runs, whoever sent it. Whatever must happen around every command happens here. */
public final class Executor {
    private final CommandTable table;
    private final Admission admission;
    private final Handler.Linker linker;
    private final Keyspace keyspace;
    private final KeyEffects effects;
    private final Interests interests;
    private final Stats stats;
    private final MonotonicClock clock;
    private final Log log;
    private final FaultRules faults;
    private final Diagnostics diagnostics;
    private @Nullable Handler[] handlers;

    // One for each level of commands that run commands, used again and again.
    private final List<Call> calls = new ArrayList<>();
    private int depth;
    // The client whose request is running, also while a script runs commands for it.
    private @Nullable Client sender;

    public Executor(
            Admission admission,
            Handler.Linker linker,
            Keyspace keyspace,
            KeyEffects effects,
            Interests interests,
            FaultRules faults,
            Diagnostics diagnostics,
            Stats stats,
            MonotonicClock clock,
            Log log) {
        this.admission = admission;
        this.table = admission.table();
        this.handlers = new Handler[table.all().size()];
        this.faults = faults;
        this.diagnostics = diagnostics;
        this.linker = linker;
        this.keyspace = keyspace;
        this.effects = effects;
        this.interests = interests;
        this.stats = stats;
        this.clock = clock;
        this.log = log;
    }

    /**
     * Runs, queues or refuses a request that is not empty. The answer goes to the client's reply writer: now, or when
     * the client is no longer blocked.
     */
    public void submit(Client client, Request request) {
        // A request that arrives in the middle of a busy script must not move that script's time.
        if (depth == 0) {
            keyspace.tick();
        }
        client.markActive(keyspace.now());
        client.beginCommand();
        CommandSpec found = find(client, request);
        client.setLastCommand(found);
        Client outer = sender;
        sender = client;
        long mark = client.pushes().mark();
        try {
            CommandSpec command = admission.admit(client, request, found);
            interests.tracking().limitKeys();
            if (!interests.pause().holds(client, command, request) && !admission.queue(client, command, request)) {
                client.beginReply();
                run(client, command, request);
            }
        } catch (CommandError refusal) {
            refuse(client, found, refusal.reply());
            if (found != null && found.name().equals("exec")) {
                diagnostics.show(client, found, request, true);
            }
        } finally {
            sender = outer;
            if (client.isDoomed()) {
                client.pushes().rewind(mark);
            }
            client.finishCommand();
        }
        serveBlocked();
    }

    private @Nullable CommandSpec find(Client client, Request request) {
        if (!client.isPinned()) {
            return table.findPropagated(request);
        }
        CommandSpec found = client.isInProcess() ? table.findInProcess(request) : table.find(request, 0);
        if (found == null) {
            table.explainUnknown(request.get(0), log);
        }
        return found;
    }

    /** Runs work as if it were one command: time stands still, nothing blocks, and waiters are served afterwards. */
    public <T> T atomically(Supplier<T> work) {
        if (depth++ == 0) {
            keyspace.tick();
        }
        effects.propagation().enter();
        try {
            return work.get();
        } finally {
            effects.propagation().leave();
            depth--;
            serveBlocked();
        }
    }

    public Propagation propagation() {
        return effects.propagation();
    }

    /** Comes before any reply leaves. Returns the error that must replace it, if the client's write cannot be kept. */
    public @Nullable String commit(Client client) {
        String error = propagation().commit(client.lastWrite());
        if (error != null) {
            client.setLastWrite(0);
        }
        return error;
    }

    public boolean getsPushes(Client client) {
        return client.isSubscriber()
                || client.isMonitor()
                || interests.tracking().of(client) != null;
    }

    /** Answers the clients whose {@link Condition} has come true. */
    public void serveConditions() {
        if (interests.blocked().hasConditions()) {
            interests.blocked().metConditions().forEach((client, condition) -> unblock(client, condition.error()));
        }
    }

    /** Whether key listeners have yet to hear of something. */
    public boolean hasUntoldChanges() {
        return effects.listeners().hasPending();
    }

    /** Serves those who wait for changes: blocked clients, whose commands simply run again, and then key listeners. */
    public void serveBlocked() {
        retryBlocked();
        if (depth == 0 && hasUntoldChanges()) {
            effects.listeners().deliver();
        }
    }

    private void retryBlocked() {
        if (depth == 0 && interests.blocked().hasReadyKeys()) {
            // A key that a slow transaction made ready may have expired since.
            keyspace.tick();
            interests.blocked().serve(wait -> {
                wait.client().beginCommand();
                wait.client().beginReply();
                String forbidden = admission.refusalOfRetry(wait.client(), wait.command(), wait.request());
                if (forbidden != null) {
                    refuse(wait.client(), wait.command(), forbidden);
                }
                if (forbidden != null || run(wait.client(), wait.command(), wait.request())) {
                    resume(wait.client());
                } else {
                    wait.client().finishCommand();
                }
            });
        }
    }

    /** Ends a client's wait as its timeout would, or with an error. Returns false if it was not waiting. */
    public boolean unblock(Client client, @Nullable String error) {
        Wait wait = interests.blocked().release(client);
        if (wait == null) {
            return false;
        }
        diagnostics.ran(client, wait.command(), wait.request(), 0);
        if (error == null) {
            wait.replyAtEnd();
        } else {
            stats.commandFailed(wait.command());
            replyError(client, error);
        }
        resume(client);
        return true;
    }

    /** Ends every wait with an error, and then its connection. */
    public void dismissBlocked(String error) {
        for (Client client : interests.blocked().clients()) {
            unblock(client, error);
            client.closeAfterReply();
        }
    }

    /** Forgets a client that has left, so that it takes nothing more. */
    public void release(Client client) {
        interests.release(client);
        diagnostics.monitors().remove(client);
    }

    /** Refuses a request that could not even be read. */
    public void refuseUnread(Client client, String error) {
        refuse(client, null, error);
        client.finishCommand();
    }

    public void replyError(Client client, String error) {
        stats.errorReplied(error);
        client.reply().error(error);
    }

    private void resume(Client client) {
        interests.blocked().release(client);
        client.markActive(keyspace.now());
        client.finishCommand();
        client.transport().wake();
    }

    Diagnostics diagnostics() {
        return diagnostics;
    }

    Admission admission() {
        return admission;
    }

    void refuse(Client client, @Nullable CommandSpec command, String error) {
        if (command != null) {
            stats.commandRejected(command);
        }
        if (command != null && command.name().equals("exec")) {
            interests.endTransaction(client);
            boolean redirected = admission.router() != null && Router.gave(error);
            replyError(
                    client,
                    redirected
                            ? error
                            : "EXECABORT Transaction discarded because of: " + error.replaceFirst("^ERR ", ""));
            return;
        }
        Transaction transaction = client.transaction();
        if (transaction != null) {
            transaction.spoil();
        }
        replyError(client, error);
    }

    /** Returns false if the command has no answer yet, because it blocks. */
    boolean run(Client client, CommandSpec command, Request request) {
        while (depth >= calls.size()) {
            BlockedClients blocked = calls.isEmpty() ? interests.blocked() : null;
            calls.add(new Call(this, keyspace, effects, stats, blocked, client, command, request));
        }
        Call call = calls.get(depth++);
        call.begin(client, command, request);
        long mark = client.reply().mark();
        boolean isRetry = client.isBlocked();
        diagnostics.show(client, command, request, false);
        interests.tracking().commandBegins(client);
        keyspace.setWriting(command.isWrite());
        boolean obeys = client.isMaster() && depth == 1;
        if (obeys) {
            keyspace.setReplaying(true);
        }
        long start = clock.nanos();
        long changes = effects.changes();
        effects.propagation().enter();
        try {
            if (!faults.isEmpty() && !client.isReplaying()) {
                injectFaults(command, request);
            }
            Pin pin = table.pin();
            if (pin != null && (client.isScript() ? calls.get(depth - 2).client() : client).isPinned()) {
                pin.checkOptions(command, request);
            }
            admission.memory().admitStep(command, request);
            handler(command).handle(call);
        } catch (CommandError error) {
            fail(call, mark, error.reply());
        } catch (OutOfMemoryError exhausted) {
            fail(call, mark, "OOM command not allowed when the JVM's heap is exhausted.");
            log.warning("The heap was exhausted by '" + command.name() + "'");
            brokeOff(command);
        } catch (RuntimeException | StackOverflowError | AssertionError | LinkageError fault) {
            fail(call, mark, "ERR internal error in '" + command.name() + "' command; see the server's log");
            log.failure("The handler of '" + command.name() + "' failed", fault);
            brokeOff(command);
        } finally {
            depth--;
            propagate(call, changes != effects.changes());
            keyspace.setWriting(false);
            if (obeys) {
                keyspace.setReplaying(false);
            }
            admission.memory().account().settle();
        }
        long nanos = clock.nanos() - start;
        stats.add(Counter.COMMAND_NANOS, depth == 0 ? nanos : 0);
        if (!isRetry) {
            diagnostics.show(client, command, request, true);
        }
        Client caller = client.isScript() && sender != null ? sender : client;
        interests.tracking().commandRan(caller, command, request);
        if (call.hasBlocked()) {
            return false;
        }
        diagnostics.ran(caller, command, request, nanos);
        return true;
    }

    private void propagate(Call call, boolean changed) {
        Propagation propagation = effects.propagation();
        if (changed) {
            propagation.changedBy(call.db(), call.command(), call.request());
        }
        if (propagation.leave()) {
            call.client().setLastWrite(propagation.lastStep());
            call.client().setLastOffset(propagation.replicationOffset());
        }
    }

    /** Nobody knows how much of such a write was done. An added command changes data only through others. */
    private void brokeOff(CommandSpec command) {
        if (command.isWrite() && !command.family().equals("added")) {
            effects.propagation().diverge();
        }
    }

    /** A blocked command that runs again has no sender, and so is struck only once. */
    private void injectFaults(CommandSpec command, Request request) {
        Client client = sender;
        if (client == null || client.isInProcess() || faults.spares(client)) {
            return;
        }
        FaultRule failure = faults.strike(FaultRule.Effect.FAIL, command, request);
        if (failure != null) {
            if (command.name().equals("exec")) {
                interests.endTransaction(client);
            }
            throw new CommandError(failure.error());
        }
        if (!client.isDoomed() && faults.strike(FaultRule.Effect.DROP_REPLY, command, request) != null) {
            client.doom();
        }
    }

    private void fail(Call call, long mark, String error) {
        stats.commandFailed(call.command());
        call.reply().rewind(mark);
        replyError(call.client(), error);
    }

    private Handler handler(CommandSpec command) {
        if (command.id() >= handlers.length) {
            handlers = Arrays.copyOf(handlers, command.id() + 1);
        }
        Handler handler = handlers[command.id()];
        if (handler == null) {
            handler = linker.link(command);
            handlers[command.id()] = handler;
        }
        return handler;
    }
}
