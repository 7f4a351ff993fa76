package io.github.embeddedredis.internal.script;

import io.github.embeddedredis.internal.lua.Chunk;
import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaError;
import io.github.embeddedredis.internal.stats.Counter;
import io.github.embeddedredis.internal.stats.Stats;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The scripts that {@code EVAL} and {@code SCRIPT LOAD} have compiled, and the Lua state that they share. */
public final class ScriptCache {
    /** The digits of a script's name. */
    public static final int SHA_LENGTH = 40;

    private static final int MAX_EVAL_SCRIPTS = 500;
    // Its record, its name, and its places in the maps.
    private static final int SCRIPT_BYTES = 256;

    /**
     * A compiled script.
     *
     * @param sha its name
     * @param body its source
     * @param flags what its shebang declares, or null if it has none
     * @param chunk its code
     */
    public record Script(String sha, Slice body, @Nullable Set<ScriptFlag> flags, Chunk chunk) {}

    private final Sandbox sandbox;
    private final Map<String, Script> bySha = new HashMap<>();
    // Spares EVAL the SHA-1 of a body that it has seen.
    private final Map<Slice, Script> byBody = new HashMap<>();
    // Those that came by EVAL, least recently used first.
    private final Map<String, Script> evictable = new LinkedHashMap<>(16, 0.75f, true);
    private final long evictableLimit;
    private long bytes;
    private long evictableBytes;

    /** The limit is for the heap that the scripts from {@code EVAL} take, which no lack of memory refuses. */
    ScriptCache(Sandbox sandbox, long evictableLimit) {
        this.evictableLimit = evictableLimit;
        this.sandbox = sandbox;
    }

    Sandbox sandbox() {
        return sandbox;
    }

    /** Returns the script with this body, which stays until a flush if it is new. */
    public Script load(Slice body) {
        Script known = byBody.get(body);
        return known == null ? add(body) : known;
    }

    /** Returns the script with this body. A new one may later give way to others, and may evict one now. */
    public Script remember(Slice body, Stats stats) {
        Script known = byBody.get(body);
        if (known != null) {
            return touched(known);
        }
        Script script = add(body);
        evictable.put(script.sha(), script);
        evictableBytes += footprint(script);
        while (evictable.size() > (evictableBytes > evictableLimit ? 1 : MAX_EVAL_SCRIPTS)) {
            remove(evictable.values().iterator().next());
            stats.increment(Counter.EVICTED_SCRIPTS);
        }
        return script;
    }

    /** Finds a script in order to run it. */
    public @Nullable Script use(Slice sha) {
        Script script = find(sha);
        return script == null ? null : touched(script);
    }

    public boolean containsBody(Slice body) {
        return byBody.containsKey(body);
    }

    public boolean contains(Slice sha) {
        return find(sha) != null;
    }

    int size() {
        return bySha.size();
    }

    long bytes() {
        return bytes;
    }

    @Nullable
    Script find(Slice sha) {
        Script script = bySha.get(sha.toString());
        return script == null ? bySha.get(sha.keyword()) : script;
    }

    private Script touched(Script script) {
        return evictable.getOrDefault(script.sha(), script);
    }

    private Script add(Slice body) {
        String source = body.toString();
        Set<ScriptFlag> flags = Shebang.scriptFlags(source);
        Chunk chunk;
        try {
            chunk = sandbox.lua().compile(Shebang.code(source), "@user_script");
        } catch (LuaError error) {
            throw CommandError.err("Error compiling script (new function): " + error.value());
        }
        Script script = new Script(Sha1.hex(body), body.copy(), flags, chunk);
        bySha.put(script.sha(), script);
        byBody.put(script.body(), script);
        bytes += footprint(script);
        return script;
    }

    private void remove(Script script) {
        evictable.remove(script.sha());
        bySha.remove(script.sha());
        byBody.remove(script.body());
        long freed = footprint(script);
        bytes -= freed;
        evictableBytes -= freed;
    }

    private static long footprint(Script script) {
        return SCRIPT_BYTES + HeapSize.array(script.body().length()) + Lua.footprint(script.chunk());
    }
}
