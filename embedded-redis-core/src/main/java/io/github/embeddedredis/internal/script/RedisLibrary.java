package io.github.embeddedredis.internal.script;

import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.lua.Args;
import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaBuffer;
import io.github.embeddedredis.internal.lua.LuaError;
import io.github.embeddedredis.internal.lua.LuaTable;
import io.github.embeddedredis.internal.lua.Values;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.util.Log;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The table {@code redis}. */
final class RedisLibrary {
    private static final List<Log.Level> LEVELS =
            List.of(Log.Level.DEBUG, Log.Level.VERBOSE, Log.Level.NOTICE, Log.Level.WARNING);
    // Escaping a line for the log can take many times its size, outside the script's limit.
    private static final int LONGEST_LOG_LINE = 64 * 1024;
    private static final int REPL_AOF = 1;
    private static final int REPL_REPLICA = 2;
    private static final int REPL_ALL = REPL_AOF | REPL_REPLICA;

    private final Lua lua;
    private final Supplier<ScriptRun> run;

    RedisLibrary(Lua lua, Supplier<ScriptRun> run) {
        this.lua = lua;
        this.run = run;
    }

    LuaTable open(ScriptKind kind, CommandTable table) {
        LuaTable redis = common(lua, () -> run.get().log(), table.version())
                .define("call", args -> call(args, true))
                .define("pcall", args -> call(args, false))
                .define("setresp", this::setresp)
                .define("sha1hex", this::sha1hex)
                .define("error_reply", args -> args.push(reply(args, true)))
                .define("status_reply", args -> args.push(reply(args, false)))
                .define("set_repl", this::setRepl)
                .define("acl_check_cmd", this::aclCheckCmd);
        if (!table.has("7.0")) {
            List.of("acl_check_cmd", "REDIS_VERSION", "REDIS_VERSION_NUM").forEach(name -> redis.set(name, null));
        }
        redis.set("REPL_NONE", 0.0);
        redis.set("REPL_AOF", (double) REPL_AOF);
        redis.set("REPL_SLAVE", (double) REPL_REPLICA);
        redis.set("REPL_REPLICA", (double) REPL_REPLICA);
        redis.set("REPL_ALL", (double) REPL_ALL);
        if (kind == ScriptKind.SCRIPT) {
            // The first two answer as Redis's do outside the debugger, and the third as it has since Redis 7.
            redis.define("breakpoint", args -> args.push(false))
                    .define("debug", args -> {})
                    .define("replicate_commands", args -> args.push(true));
        }
        return redis;
    }

    /** Returns the part that a library has while it loads too: the log and the version. */
    static LuaTable common(Lua lua, Supplier<Log> log, String release) {
        LuaTable redis = lua.newTable().define("log", args -> log(args, log.get()));
        for (int level = 0; level < LEVELS.size(); level++) {
            redis.set("LOG_" + LEVELS.get(level).name(), (double) level);
        }
        double version = 0;
        for (String part : release.split("\\.", -1)) {
            version = 256 * version + Integer.parseInt(part);
        }
        redis.set("REDIS_VERSION_NUM", version);
        redis.set("REDIS_VERSION", release);
        return redis;
    }

    /** redis.call(command, ...), and redis.pcall, which returns an error instead of raising it. */
    private void call(Args args, boolean raises) {
        try {
            args.push(run.get().command(lua, request(args), raises));
        } catch (CommandError badArguments) {
            LuaTable error = ScriptErrors.table(lua, badArguments.reply());
            if (raises) {
                throw new LuaError(error);
            }
            args.push(error);
        }
    }

    private Request request(Args args) {
        if (args.count() == 0) {
            throw CommandError.err("Please specify at least one argument for this redis lib call");
        }
        // One string may be given thousands of times, and each gets a copy.
        long bytes = 0;
        for (int i = 1; i <= args.count(); i++) {
            bytes += args.get(i) instanceof String text ? text.length() : 0;
        }
        lua.allocate(bytes);
        Slice[] arguments = new Slice[args.count()];
        for (int i = 0; i < arguments.length; i++) {
            arguments[i] = argument(args.get(i + 1));
        }
        return Request.of(Arrays.asList(arguments));
    }

    /** A number keeps all its digits, where Lua's own conversion would keep fourteen. */
    private static Slice argument(@Nullable Object value) {
        if (value instanceof String text) {
            return Slice.of(text);
        }
        if (value instanceof Double number) {
            return number == number.intValue() ? Slice.of(number.intValue()) : Slice.of(Doubles.format(number));
        }
        throw CommandError.err("Lua redis lib command arguments must be strings or integers");
    }

    /** redis.acl_check_cmd(command, ...) */
    private void aclCheckCmd(Args args) {
        try {
            args.push(run.get().userMayRun(request(args)));
        } catch (CommandError refusal) {
            throw new LuaError(ScriptErrors.table(lua, refusal.reply()));
        }
    }

    /** redis.error_reply(text) and redis.status_reply(text) */
    private LuaTable reply(Args args, boolean isError) {
        if (args.count() != 1 || !(args.get(1) instanceof String text)) {
            return ScriptErrors.table(lua, "ERR wrong number or type of arguments");
        }
        if (isError) {
            return ScriptErrors.table(lua, text.startsWith("-") ? text.substring(1) : text);
        }
        return LuaReplies.tagged(lua, "ok", text);
    }

    /** redis.sha1hex(text) */
    private void sha1hex(Args args) {
        if (args.count() != 1) {
            throw ScriptErrors.raise(lua, "wrong number of arguments");
        }
        String text = Objects.requireNonNullElse(Values.toText(args.get(1)), "");
        lua.tick(text.length());
        args.push(Sha1.hex(Slice.of(text)));
    }

    /** redis.setresp(version) */
    private void setresp(Args args) {
        int version = onlyInteger(args, "setresp");
        if (version != 2 && version != 3) {
            throw ScriptErrors.raise(lua, "RESP version must be 2 or 3.");
        }
        run.get().setResp3(version == 3);
    }

    /** redis.set_repl(targets) */
    private void setRepl(Args args) {
        int targets = onlyInteger(args, "set_repl");
        if ((targets & ~REPL_ALL) != 0) {
            throw ScriptErrors.raise(
                    lua, "Invalid replication flags. Use REPL_AOF, REPL_REPLICA, REPL_ALL or REPL_NONE.");
        }
        run.get().call().propagation().choose(targets);
    }

    private int onlyInteger(Args args, String function) {
        if (args.count() != 1) {
            throw ScriptErrors.raise(lua, "redis." + function + "() requires one argument.");
        }
        return Objects.requireNonNullElse(Values.toNumber(args.get(1)), 0.0).intValue();
    }

    /** redis.log(level, message, ...) */
    private static void log(Args args, Log log) {
        Lua lua = args.lua();
        if (args.count() < 2) {
            throw ScriptErrors.raise(lua, "redis.log() requires two arguments or more.");
        }
        Double level = Values.toNumber(args.get(1));
        if (level == null) {
            throw ScriptErrors.raise(lua, "First argument must be a number (log level).");
        }
        if (!(level > -1 && level < LEVELS.size())) {
            throw ScriptErrors.raise(lua, "Invalid log level.");
        }
        LuaBuffer line = new LuaBuffer(lua);
        for (int i = 2; i <= args.count(); i++) {
            String text = Values.toText(args.get(i));
            if (text != null) {
                line.append(i == 2 ? "" : " ").append(text);
            }
        }
        String cut = Text.cut(line.toString(), LONGEST_LOG_LINE);
        log.write(LEVELS.get(level.intValue()), Text.fromWire(cut));
    }
}
