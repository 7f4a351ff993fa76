package io.github.embeddedredis.internal.script;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.client.Client;
import io.github.embeddedredis.internal.cluster.HashSlots;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaError;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Log;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One run of a script or function: the commands that it calls, and the watch on its time. */
public final class ScriptRun {
    static final String STOPPED = "Script ended because the server is stopping";

    // How often a busy script lets the loop make a pass.
    private static final long PASS_NANOS = 500_000;

    /**
     * What all of a server's runs use.
     *
     * @param client the client as which their commands run
     * @param replies where that client's replies go
     * @param rules what they may do
     * @param host the server
     * @param threshold {@code busy-reply-threshold}
     * @param clock the time by which they become busy
     */
    record Context(
            Client client,
            LuaReplies replies,
            ScriptRules rules,
            ScriptHost host,
            Setting threshold,
            MonotonicClock clock) {}

    private final Context context;
    private final Call call;
    private final ScriptKind kind;
    private final String name;
    private final boolean readOnly;
    private final boolean allowsOom;
    private final boolean crossesSlots;
    private final long startedAt;
    private long passedAt;
    private boolean hasWritten;
    private boolean busy;
    private boolean killed;
    private int slot = HashSlots.NONE;

    ScriptRun(
            Context context,
            Call call,
            ScriptKind kind,
            String name,
            boolean readOnly,
            @Nullable Set<ScriptFlag> flags) {
        this.allowsOom = flags != null && flags.contains(ScriptFlag.ALLOW_OOM);
        this.crossesSlots = flags == null || flags.contains(ScriptFlag.ALLOW_CROSS_SLOT_KEYS);
        this.context = context;
        this.call = call;
        this.kind = kind;
        this.name = name;
        this.readOnly = readOnly;
        this.startedAt = context.clock.nanos();
        this.passedAt = startedAt;
    }

    public ScriptKind kind() {
        return kind;
    }

    /** Returns the function's name, or the script's SHA-1. */
    public String name() {
        return name;
    }

    /** Returns the command that started it. */
    public Call call() {
        return call;
    }

    public long elapsedMillis() {
        return (context.clock.nanos() - startedAt) / 1_000_000;
    }

    boolean isReadOnly() {
        return readOnly;
    }

    /** A script that has begun to write is not stopped halfway by {@code maxmemory}. */
    boolean isStoppedByOom() {
        return !allowsOom && !hasWritten && call.memory().isOutOfMemory();
    }

    boolean hasWritten() {
        return hasWritten;
    }

    /** Throws if a command in a cluster leaves the slot of the declared keys, or else of the first key that was used. */
    void keepToSlot(int used) {
        if (crossesSlots || used == HashSlots.NONE) {
            return;
        }
        if (slot == HashSlots.NONE) {
            slot = call.longArg(2) > 0 ? HashSlots.of(call.arg(3)) : used;
        }
        if (slot != used) {
            throw CommandError.err("Script attempted to access keys that do not hash to the same slot");
        }
    }

    boolean isBusy() {
        return busy;
    }

    Log log() {
        return context.host.log();
    }

    void setResp3(boolean resp3) {
        context.client.setResp3(resp3);
    }

    /** Runs or refuses a command, and returns its reply as a Lua value. With {@code raises}, an error is thrown. */
    @Nullable
    Object command(Lua lua, Request request, boolean raises) {
        // A few slow commands can take longer than the steps between two checks.
        endIfStopping();
        CommandSpec found = call.client().isPinned()
                ? call.table().find(request, 0)
                : call.table().findPropagated(request);
        if (found == null) {
            call.table().explainUnknown(request.get(0), log());
        }
        try {
            CommandSpec command = context.rules.admitCommand(this, found, request);
            hasWritten |= command.isWrite();
            call.runAs(context.client, command, request);
        } catch (CommandError refusal) {
            call.refuseAs(
                    context.client,
                    found,
                    call.table().has("7.0") ? refusal.reply() : ScriptErrors.refusalBefore7(lua, refusal.reply()));
        }
        return context.replies.take(raises);
    }

    boolean userMayRun(Request request) {
        return context.rules.userMayRun(call.client().user(), call.table().find(request, 0), request);
    }

    /** Is called between the script's steps. Past the threshold it lets the loop run, and it ends a killed script. */
    void check() {
        long threshold = context.threshold.number();
        if (!busy && threshold > 0 && elapsedMillis() >= threshold) {
            busy = true;
            log().warning("Slow script detected: still in execution after " + elapsedMillis()
                    + " milliseconds. You can try killing the script using the " + kind
                    + " KILL command. Script name is: "
                    + name + ".");
        }
        if (busy && context.clock.nanos() - passedAt >= PASS_NANOS) {
            context.host.serveWhileBusy(kind.busyError());
            passedAt = context.clock.nanos();
        }
        endIfStopping();
        if (killed) {
            log().notice("Lua script killed by user with SCRIPT KILL.");
            throw LuaError.fatal("Script killed by user with SCRIPT KILL...");
        }
    }

    private void endIfStopping() {
        if (context.host.isStopping()) {
            call.propagation().abandon();
            throw LuaError.fatal(STOPPED);
        }
    }

    static void endIfStopping(ScriptHost host) {
        if (host.isStopping()) {
            throw LuaError.fatal(STOPPED);
        }
    }

    /** Ends it at its next check, or throws the reason why the {@code KILL} of this kind cannot. */
    void kill(ScriptKind asked) {
        if (call.client().isRepeating()) {
            throw new CommandError("UNKILLABLE The busy script was sent by a master instance in the context of "
                    + "replication and cannot be killed.");
        }
        if (hasWritten) {
            throw new CommandError("UNKILLABLE Sorry the script already executed write commands against the dataset. "
                    + "You can either wait the script termination or kill the server in a hard way using the "
                    + "SHUTDOWN NOSAVE command.");
        }
        if (asked != kind) {
            throw new CommandError(kind.busyError());
        }
        killed = true;
    }
}
