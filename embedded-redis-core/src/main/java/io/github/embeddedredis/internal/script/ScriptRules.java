package io.github.embeddedredis.internal.script;

import io.github.embeddedredis.internal.acl.Access;
import io.github.embeddedredis.internal.acl.User;
import io.github.embeddedredis.internal.cluster.Router;
import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.Pin;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.MemoryLimits;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.CommandError;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The reasons to refuse a script, or a command that it calls, in Redis's order. It is {@code Admission} for scripts. */
public final class ScriptRules {
    // They change no key, but replicas must hear of them.
    private static final Set<String> REPLICATED = Set.of("publish", "spublish", "pfcount");

    // A script has no connection to keep a transaction on, and scripts do not nest.
    private static final Set<String> NEVER_ALLOWED_GROUPS = Set.of("scripting", "transactions");

    private boolean lenient;

    /** Lets scripts call commands such as {@code DEBUG} and {@code CLIENT LIST}, for tests of the server itself. */
    public void setLenient(boolean lenient) {
        this.lenient = lenient;
    }

    /**
     * Throws if a script may not start, and otherwise tells whether it may only read.
     *
     * @param flags null for a script without a shebang, which is judged command by command
     */
    boolean admitScript(Call caller, @Nullable Set<ScriptFlag> flags) {
        boolean readOnlyCaller = caller.command().name().endsWith("_ro");
        if (caller.client().isRepeating()) {
            return readOnlyCaller || (flags != null && flags.contains(ScriptFlag.NO_WRITES));
        }
        if (flags == null) {
            caller.role().refuseIfStale();
            return readOnlyCaller;
        }
        if (caller.router() != null && flags.contains(ScriptFlag.NO_CLUSTER)) {
            throw CommandError.err("Can not run script on cluster, 'no-cluster' flag is set.");
        }
        if (caller.role().isStale() && !flags.contains(ScriptFlag.ALLOW_STALE)) {
            throw new CommandError(
                    "MASTERDOWN Link with MASTER is down, replica-serve-stale-data is set to 'no' and 'allow-stale' flag is not set on the script.");
        }
        boolean readOnly = flags.contains(ScriptFlag.NO_WRITES);
        if (readOnlyCaller && !readOnly) {
            throw CommandError.err("Can not execute a script with write flag using *_ro command.");
        }
        if (!readOnly) {
            if (caller.role().isReadOnly()) {
                throw new CommandError("READONLY Can not run script with write flag on readonly replica");
            }
            caller.role().refuseWrite();
        }
        // Admission has refused it, unless an earlier step of the same transaction loaded it.
        if (caller.memory().isOutOfMemory() && ScriptFlag.needMemory(flags)) {
            throw new CommandError(
                    "OOM allow-oom flag is not set on the script, can not run it when used memory > 'maxmemory'");
        }
        return readOnly;
    }

    static boolean countsAsWrite(CommandSpec command) {
        return command.isWrite() || REPLICATED.contains(command.name());
    }

    /** Returns the command if the script may run it, and otherwise throws the reason. */
    CommandSpec admitCommand(ScriptRun run, @Nullable CommandSpec command, Request request) {
        if (command == null) {
            throw CommandError.err("Unknown Redis command called from script");
        }
        Pin pin = run.call().client().isPinned() ? run.call().table().pin() : null;
        if (!command.acceptsCount(request.count()) || (pin != null && !pin.acceptsCount(command, request.count()))) {
            throw CommandError.err("Wrong number of args calling Redis command from script");
        }
        if (command.isNoScript() && (!lenient || NEVER_ALLOWED_GROUPS.contains(command.group()))) {
            throw CommandError.err("This Redis command is not allowed from script");
        }
        // Before Redis 7, scripts could go whole to replicas and into the AOF.
        boolean repeated = run.call().client().isRepeating();
        if (!repeated && run.call().role().isStale() && !command.flags().contains("stale")) {
            throw CommandError.err("Can not execute the command on a stale replica");
        }
        run.call().guard().checkInScript(run.call().client(), command, request);
        if (run.isReadOnly() && countsAsWrite(command)) {
            throw CommandError.err("Write commands are not allowed from read-only scripts.");
        }
        // A script that has begun to write is not stopped halfway.
        if (command.isWrite() && !run.hasWritten() && !repeated) {
            run.call().role().refuseWrite();
        }
        if (command.isWrite() && !repeated) {
            run.call().refuseIfDiskFails();
        }
        if (command.isDeniedOom() && !repeated && run.isStoppedByOom()) {
            throw MemoryLimits.refusal();
        }
        Router router = run.call().router();
        if (router != null && !repeated) {
            run.keepToSlot(router.admitInScript(run.call().client(), command, request));
        }
        return command;
    }

    /** Answers {@code redis.acl_check_cmd}. */
    boolean userMayRun(User user, @Nullable CommandSpec command, Request request) {
        if (command == null) {
            throw CommandError.err("Invalid command passed to redis.acl_check_cmd()");
        }
        return user.isUnrestricted() || user.rules().check(new Access(command, request, 0)) == null;
    }
}
