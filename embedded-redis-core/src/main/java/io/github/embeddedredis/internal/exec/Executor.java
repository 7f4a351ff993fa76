package io.github.embeddedredis.internal.exec;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Log;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The only way that a command runs, whoever sent it. Whatever must happen around every command happens here. */
public final class Executor {
    private final CommandTable table;
    private final Admission admission;
    private final Handler.Linker linker;
    private final Keyspace keyspace;
    private final KeyEffects effects;
    private final Stats stats;
    private final MonotonicClock clock;
    private final Log log;
    private final @Nullable Handler[] handlers;

    // One for each level of commands that run commands, used again and again.
    private final List<Call> calls = new ArrayList<>();
    private int depth;

    public Executor(
            CommandTable table,
            Admission admission,
            Handler.Linker linker,
            Keyspace keyspace,
            KeyEffects effects,
            Stats stats,
            MonotonicClock clock,
            Log log) {
        this.table = table;
        this.admission = admission;
        this.linker = linker;
        this.keyspace = keyspace;
        this.effects = effects;
        this.stats = stats;
        this.clock = clock;
        this.log = log;
        this.handlers = new Handler[table.all().size()];
    }

    /** Runs a request that is not empty, or refuses it. Either way the answer goes to the client's reply writer. */
    public void submit(Client client, Request request) {
        admitAndRun(client, request);
        client.finishCommand();
    }

    private void admitAndRun(Client client, Request request) {
        keyspace.tick();
        client.markActive(keyspace.now());
        CommandSpec found = table.find(request, 0);
        client.setLastCommand(found);
        CommandSpec command;
        try {
            command = admission.admit(client, request, found);
        } catch (CommandError refusal) {
            if (found != null) {
                stats.commandRejected(found);
            }
            replyError(client, refusal.reply());
            return;
        }
        run(client, command, request);
    }

    public void replyError(Client client, String error) {
        stats.errorReplied(error);
        client.reply().error(error);
    }

    private void run(Client client, CommandSpec command, Request request) {
        if (depth == calls.size()) {
            calls.add(new Call(keyspace, effects, stats, client, command, request));
        }
        Call call = calls.get(depth++);
        call.begin(client, command, request);
        long mark = client.reply().mark();
        long start = clock.nanos();
        try {
            handler(command).handle(call);
        } catch (CommandError error) {
            fail(call, mark, error.reply());
        } catch (OutOfMemoryError exhausted) {
            fail(call, mark, "OOM command not allowed when the JVM's heap is exhausted.");
            log.warning("The heap was exhausted by '" + command.name() + "'");
        } catch (RuntimeException | StackOverflowError | AssertionError | LinkageError fault) {
            fail(call, mark, "ERR internal error in '" + command.name() + "' command; see the server's log");
            log.failure("The handler of '" + command.name() + "' failed", fault);
        } finally {
            depth--;
        }
        stats.commandRan(command, clock.nanos() - start);
    }

    private void fail(Call call, long mark, String error) {
        stats.commandFailed(call.command());
        call.reply().rewind(mark);
        replyError(call.client(), error);
    }

    private Handler handler(CommandSpec command) {
        Handler handler = handlers[command.id()];
        if (handler == null) {
            handler = linker.link(command);
            handlers[command.id()] = handler;
        }
        return handler;
    }
}
