package io.github.embeddedredis.internal.script;

import io.github.embeddedredis.internal.command.CommandSpec;
import io.github.embeddedredis.internal.command.CommandTable;
import io.github.embeddedredis.internal.exec.StoredScripts;
import io.github.embeddedredis.internal.lua.lib.Rand48;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.util.CommandError;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A server's scripts and functions. It outlives a stop, as the data do, and loads nothing of Lua until it is asked to. */
public final class Scripts implements StoredScripts {
    private final long memoryLimit;
    private CommandTable table = CommandTable.redis();
    private @Nullable ScriptCache cache;
    private @Nullable Libraries libraries;
    private @Nullable Rand48 random;

    public Scripts(long memoryLimit) {
        this.memoryLimit = memoryLimit;
    }

    /** Gives scripts only what the Redis has to which this table is pinned. */
    public void follow(CommandTable pinned) {
        table = pinned;
    }

    public ScriptCache cache() {
        if (cache == null) {
            cache = new ScriptCache(sandbox(ScriptKind.SCRIPT), memoryLimit / 8);
        }
        return cache;
    }

    public Libraries libraries() {
        if (libraries == null) {
            libraries = new Libraries(sandbox(ScriptKind.FUNCTION));
        }
        return libraries;
    }

    /** As in Redis, all scripts and functions draw from one sequence of random numbers, which a flush does not restart. */
    private Sandbox sandbox(ScriptKind kind) {
        if (random == null) {
            random = new Rand48();
        }
        return new Sandbox(kind, memoryLimit, random, table);
    }

    /** Drops the scripts with their Lua state, and so with the settings of {@code cjson}. */
    public void flushCache() {
        cache = null;
    }

    public void rewindRandom() {
        if (random != null) {
            random.rewind();
        }
    }

    public void flushLibraries() {
        libraries = null;
    }

    public void clear() {
        flushCache();
        flushLibraries();
    }

    /** Returns the heap that the Lua state of the scripts takes before any has run. */
    public long scriptMachineBytes() {
        return cache == null ? 0 : cache.sandbox().initialBytes();
    }

    /** Likewise for the functions. */
    public long functionMachineBytes() {
        return libraries == null ? 0 : libraries.sandbox().initialBytes();
    }

    @Override
    public long footprint() {
        return scriptBytes() + libraryBytes() + scriptMachineBytes() + functionMachineBytes();
    }

    @Override
    public boolean needsMemory(CommandSpec command, Request request) {
        return ScriptFlag.needMemory(declaredFlags(command, request));
    }

    @Override
    public boolean declaresWrites(CommandSpec command, Request request) {
        Set<ScriptFlag> flags = declaredFlags(command, request);
        return flags != null && !flags.contains(ScriptFlag.NO_WRITES);
    }

    @Override
    public boolean needsFreshData(CommandSpec command, Request request) {
        Set<ScriptFlag> flags = declaredFlags(command, request);
        return flags != null && !flags.contains(ScriptFlag.ALLOW_STALE);
    }

    /** Whether a request may write or be replicated, as far as that is known before it runs. */
    @Override
    public boolean mayWrite(CommandSpec command, Request request) {
        Set<ScriptFlag> flags = declaredFlags(command, request);
        if (flags != null) {
            return !flags.contains(ScriptFlag.NO_WRITES);
        }
        return switch (command.name()) {
            case "eval", "evalsha", "fcall" -> true;
            default -> ScriptRules.countsAsWrite(command);
        };
    }

    /** Returns null if the request runs no script, or one that is unknown or declares nothing. */
    private @Nullable Set<ScriptFlag> declaredFlags(CommandSpec command, Request request) {
        switch (command.name()) {
            case "eval", "eval_ro" -> {
                try {
                    return Shebang.scriptFlags(request.get(1).toString());
                } catch (CommandError reportedWhenItRuns) {
                    return null;
                }
            }
            case "evalsha", "evalsha_ro" -> {
                ScriptCache.Script script = cache == null ? null : cache.find(request.get(1));
                return script == null ? null : script.flags();
            }
            case "fcall", "fcall_ro" -> {
                Library.Member function = libraries == null ? null : libraries.function(request.get(1));
                return function == null ? null : function.flags();
            }
            default -> {
                return null;
            }
        }
    }

    public int scriptCount() {
        return cache == null ? 0 : cache.size();
    }

    /** Returns the heap that the cached scripts take. */
    public long scriptBytes() {
        return cache == null ? 0 : cache.bytes();
    }

    public int libraryCount() {
        return libraries == null ? 0 : libraries.all().size();
    }

    /** Returns the heap that the libraries took when they were loaded. */
    public long libraryBytes() {
        return libraries == null ? 0 : libraries.bytes();
    }

    public int functionCount() {
        return libraries == null ? 0 : libraries.functionCount();
    }
}
