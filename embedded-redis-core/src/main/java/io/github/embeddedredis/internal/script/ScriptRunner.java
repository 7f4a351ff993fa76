package io.github.embeddedredis.internal.script;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.client.Clients;
import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaError;
import io.github.embeddedredis.internal.lua.LuaTable;
import io.github.embeddedredis.internal.propagation.Target;
import io.github.embeddedredis.internal.util.CommandError;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Runs a server's scripts and functions, one at a time, and answers their callers. */
public final class ScriptRunner {
    private static final int FIRST_KEY = 3;

    private final Scripts scripts;
    private final Clients clients;
    private final Config config;
    private final ScriptHost host;
    private final MonotonicClock clock;
    private final ScriptRules rules = new ScriptRules();
    private ScriptRun.@Nullable Context context;
    private @Nullable ScriptRun current;

    public ScriptRunner(Scripts scripts, Clients clients, Config config, ScriptHost host, MonotonicClock clock) {
        this.scripts = scripts;
        this.clients = clients;
        this.config = config;
        this.host = host;
        this.clock = clock;
    }

    public ScriptRules rules() {
        return rules;
    }

    /** Returns the run in progress, which a command can meet only when it is busy. */
    public @Nullable ScriptRun current() {
        return current;
    }

    /** Runs a script with the call's keys and arguments, and writes its reply. */
    public void eval(Call call, ScriptCache.Script script, int keyCount) {
        Sandbox sandbox = scripts.cache().sandbox();
        Lua lua = sandbox.lua();
        ScriptRun run = begin(call, lua, ScriptKind.SCRIPT, script.sha(), script.flags());
        try {
            Sandbox.force(sandbox.globals(), "KEYS", strings(lua, call, FIRST_KEY, FIRST_KEY + keyCount));
            Sandbox.force(sandbox.globals(), "ARGV", strings(lua, call, FIRST_KEY + keyCount, call.argc()));
            // A new closure each time, so that setfenv does not outlast the run.
            answer(call, sandbox.run(run, lua.closure(script.chunk(), sandbox.globals())));
        } catch (LuaError error) {
            ScriptErrors.reply(call, run.name(), error);
        } finally {
            end(run);
            Sandbox.force(sandbox.globals(), "KEYS", false);
            Sandbox.force(sandbox.globals(), "ARGV", false);
        }
    }

    /** Likewise for a function. */
    public void fcall(Call call, Library.Member function, int keyCount) {
        Sandbox sandbox = scripts.libraries().sandbox();
        Lua lua = sandbox.lua();
        ScriptRun run = begin(call, lua, ScriptKind.FUNCTION, function.name(), function.flags());
        try {
            LuaTable keys = strings(lua, call, FIRST_KEY, FIRST_KEY + keyCount);
            LuaTable arguments = strings(lua, call, FIRST_KEY + keyCount, call.argc());
            answer(call, sandbox.run(run, function.callback(), keys, arguments));
        } catch (LuaError error) {
            ScriptErrors.reply(call, run.name(), error);
        } finally {
            end(run);
        }
    }

    /** Runs a library's source, and keeps the functions that it registers. */
    public Library load(String source, boolean replace) {
        return scripts.libraries().load(source, replace, host, clock);
    }

    /** Adds all the libraries, or throws and adds none. */
    public void restore(List<String> sources, Libraries.Policy policy) {
        scripts.libraries().restore(sources, policy, host, clock);
    }

    /** Ends the busy script or function, or throws the reason why not. */
    public void kill(ScriptKind kind) {
        if (current == null) {
            throw new CommandError("NOTBUSY No scripts in execution right now.");
        }
        current.kill(kind);
    }

    private ScriptRun begin(Call call, Lua lua, ScriptKind kind, String name, @Nullable Set<ScriptFlag> flags) {
        boolean readOnly = rules.admitScript(call, flags);
        if (flags != null && !readOnly) {
            call.refuseIfDiskFails();
        }
        ScriptRun.Context shared = context();
        shared.client().select(call.db());
        shared.client().setResp3(false);
        shared.client().setUser(call.client().user());
        shared.client().setNoTouch(call.client().isNoTouch());
        shared.replies().attach(lua);
        current = new ScriptRun(shared, call, kind, name, readOnly, flags);
        return current;
    }

    private void answer(Call call, @Nullable Object result) {
        new ScriptResult(call, host, context().client().isResp3()).write(result);
    }

    private void end(ScriptRun run) {
        current = null;
        run.call().propagation().choose(Target.ALL);
        context().replies().attach(null);
        if (run.isBusy()) {
            host.endBusy();
        }
    }

    private ScriptRun.Context context() {
        if (context == null) {
            LuaReplies replies = new LuaReplies();
            context = new ScriptRun.Context(
                    clients.createForScripts(replies),
                    replies,
                    rules,
                    host,
                    config.setting("busy-reply-threshold"),
                    clock);
        }
        return context;
    }

    private static LuaTable strings(Lua lua, Call call, int from, int to) {
        LuaTable table = LuaReplies.sequence(lua, (long) to - from);
        for (int i = from; i < to; i++) {
            table.set(i - from + 1, lua.charged(call.arg(i).toString()));
        }
        return table;
    }
}
