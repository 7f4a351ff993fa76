package io.github.embeddedredis.internal.script;

import io.github.embeddedredis.internal.lua.lib.Rand48;
import org.jspecify.annotations.Nullable;

/** A server's scripts and functions. It outlives a stop, as the data do, and loads nothing of Lua until it is asked to. */
public final class Scripts {
    private final long memoryLimit;
    private @Nullable ScriptCache cache;
    private @Nullable Libraries libraries;
    private @Nullable Rand48 random;

    public Scripts(long memoryLimit) {
        this.memoryLimit = memoryLimit;
    }

    public ScriptCache cache() {
        if (cache == null) {
            cache = new ScriptCache(sandbox(ScriptKind.SCRIPT));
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
        return new Sandbox(kind, memoryLimit, random);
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

    public int scriptCount() {
        return cache == null ? 0 : cache.size();
    }

    /** Returns the size of the scripts' sources. */
    public long scriptBytes() {
        return cache == null ? 0 : cache.bytes();
    }

    public int libraryCount() {
        return libraries == null ? 0 : libraries.all().size();
    }

    /** Returns the size of the libraries' sources. */
    public long libraryBytes() {
        return libraries == null ? 0 : libraries.bytes();
    }

    public int functionCount() {
        return libraries == null ? 0 : libraries.functionCount();
    }
}
