package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.script.ScriptCache;
import io.github.embeddedredis.internal.script.ScriptKind;
import io.github.embeddedredis.internal.script.ScriptRunner;
import io.github.embeddedredis.internal.script.Scripts;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.util.CommandError;
import org.jspecify.annotations.Nullable;

/** {@code EVAL} with its relatives, and {@code SCRIPT}. */
final class ScriptCommands implements Family {
    private final Scripts scripts;
    private final ScriptRunner runner;
    private final Stats stats;

    ScriptCommands(Scripts scripts, ScriptRunner runner, Stats stats) {
        this.scripts = scripts;
        this.runner = runner;
        this.stats = stats;
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "eval", "eval_ro" -> this::eval;
            case "evalsha", "evalsha_ro" -> this::evalsha;
            case "script|load" -> this::load;
            case "script|exists" -> this::exists;
            case "script|flush" -> this::flush;
            case "script|kill" -> this::kill;
            case "script|debug" -> ScriptCommands::debug;
            default -> null;
        };
    }

    /** EVAL script numkeys [key ...] [arg ...] */
    private void eval(Call call) {
        int keys = keyCount(call, call.longArg(2));
        runner.eval(call, scripts.cache().remember(call.arg(1), stats), keys);
    }

    /** EVALSHA sha1 numkeys [key ...] [arg ...] */
    private void evalsha(Call call) {
        if (call.arg(1).length() != ScriptCache.SHA_LENGTH) {
            throw noScript();
        }
        int keys = keyCount(call, call.longArg(2));
        ScriptCache.Script script = scripts.cache().use(call.arg(1));
        if (script == null) {
            throw noScript();
        }
        runner.eval(call, script, keys);
    }

    private static CommandError noScript() {
        return new CommandError("NOSCRIPT No matching script. Please use EVAL.");
    }

    /** Checks the {@code numkeys} of {@code EVAL} or {@code FCALL}. */
    static int keyCount(Call call, long count) {
        if (count > call.argc() - 3) {
            throw CommandError.err("Number of keys can't be greater than number of args");
        }
        if (count < 0) {
            throw CommandError.err("Number of keys can't be negative");
        }
        return (int) count;
    }

    /** SCRIPT LOAD script */
    private void load(Call call) {
        if (!scripts.cache().containsBody(call.arg(2))) {
            call.memory().refuseIfHeapIsFull();
        }
        call.reply().bulk(scripts.cache().load(call.arg(2)).sha());
    }

    /** SCRIPT EXISTS sha1 [sha1 ...] */
    private void exists(Call call) {
        call.reply().array(call.argc() - 2L);
        call.args(2).forEach(sha -> call.reply().integer(scripts.cache().contains(sha)));
    }

    /** SCRIPT FLUSH [ASYNC | SYNC] */
    private void flush(Call call) {
        if (!hasFlushMode(call)) {
            throw CommandError.err("SCRIPT FLUSH only support SYNC|ASYNC option");
        }
        scripts.flushCache();
        call.reply().ok();
    }

    /** Tells whether a subcommand's arguments are {@code [ASYNC | SYNC]}. */
    static boolean hasFlushMode(Call call) {
        return call.argc() == 2
                || (call.argc() == 3 && (call.arg(2).is("sync") || call.arg(2).is("async")));
    }

    /** SCRIPT KILL */
    private void kill(Call call) {
        runner.kill(ScriptKind.SCRIPT);
        call.reply().ok();
    }

    /** SCRIPT DEBUG YES | SYNC | NO */
    private static void debug(Call call) {
        switch (call.arg(2).keyword()) {
            case "no" -> call.reply().ok();
            case "yes", "sync" ->
                throw CommandError.err("SCRIPT DEBUG is not supported: this server does not include the Lua debugger");
            default -> throw CommandError.err("Use SCRIPT DEBUG YES/SYNC/NO");
        }
    }
}
