package io.github.embeddedredis.internal.script;

import io.github.embeddedredis.ae.MonotonicClock;
import io.github.embeddedredis.internal.lua.Args;
import io.github.embeddedredis.internal.lua.Chunk;
import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaError;
import io.github.embeddedredis.internal.lua.LuaTable;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Log;
import io.github.embeddedredis.internal.util.Slice;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The loaded libraries, and the Lua state that they share. Their code has an empty table as its globals, which looks
 * names up in a small table while a library loads, and in the real globals while a function runs.
 */
public final class Libraries {
    /** What a restore does about the libraries that are there. */
    public enum Policy {
        APPEND,
        REPLACE,
        FLUSH
    }

    private static final long LOAD_NANOS = 500_000_000;
    // What a library, and each of its functions, takes outside Lua: a record, names, and places in the maps.
    private static final int RECORD_BYTES = 192;
    // The registry holds each library's callbacks under its name, and under this those of the one that is loading.
    private static final String LOADING = "";
    // And under this those of the libraries that wait for the others of their restore.
    private static final String WAITING = " ";

    private final Sandbox sandbox;
    private final Lua lua;
    private final LuaTable environment;
    private final LuaTable lookup;
    private final LuaTable globalsWhileLoading;
    private final Map<String, Library> libraries = new LinkedHashMap<>();
    // By their names in lower case.
    private final Map<String, Library.Member> functions = new HashMap<>();
    private final Map<String, Long> footprints = new HashMap<>();
    private long bytes;
    private @Nullable Registration registration;
    // That of the server which has loaded a library last. A function may have kept the loader's redis.log.
    private @Nullable Log log;

    Libraries(Sandbox sandbox) {
        this.sandbox = sandbox;
        lua = sandbox.lua();
        lookup = LuaReplies.tagged(lua, "__index", sandbox.globals());
        environment = lua.newTable();
        environment.setMetatable(lookup);
        Sandbox.freeze(environment);
        LuaTable redis = RedisLibrary.common(lua, () -> Objects.requireNonNull(log), sandbox.version())
                .define("register_function", this::register);
        globalsWhileLoading = sandbox.seal(LuaReplies.tagged(lua, "redis", sandbox.seal(redis)));
    }

    Sandbox sandbox() {
        return sandbox;
    }

    /** Returns the libraries in the order of their loading. */
    public Collection<Library> all() {
        return Collections.unmodifiableCollection(libraries.values());
    }

    /** Finds a function by its name in any case. */
    public Library.@Nullable Member function(Slice name) {
        return functions.get(name.keyword());
    }

    int functionCount() {
        return functions.size();
    }

    long bytes() {
        return bytes;
    }

    /** Returns false if there is no such library. */
    public boolean delete(String name) {
        Library library = libraries.remove(name);
        if (library != null) {
            library.functions().forEach(function -> functions.remove(key(function)));
            lua.registry().set(name, null);
            bytes -= Objects.requireNonNull(footprints.remove(name));
        }
        return library != null;
    }

    /** Adds or replaces a library, or throws and leaves all as it was. */
    public Library load(String source, boolean replace, ScriptHost host, MonotonicClock clock) {
        String name = Shebang.libraryName(source);
        if (libraries.containsKey(name) && !replace) {
            throw CommandError.err("Library '" + name + "' already exists");
        }
        restore(List.of(source), Policy.REPLACE, host, clock);
        return Objects.requireNonNull(libraries.get(name));
    }

    /** Adds all the libraries, or throws and leaves all as it was. */
    public void restore(List<String> sources, Policy policy, ScriptHost host, MonotonicClock clock) {
        Map<String, Library> added = new LinkedHashMap<>();
        Map<String, Registration> registrations = new HashMap<>();
        Set<String> taken = new HashSet<>();
        try {
            LuaTable anchors = lua.newTable();
            lua.registry().set(WAITING, anchors);
            for (String source : sources) {
                String name = Shebang.libraryName(source);
                if (added.containsKey(name)) {
                    throw CommandError.err("Library '" + name + "' already exists");
                }
                Registration registered = run(compile(source), host, clock);
                Library library = new Library(name, source, registered.functions());
                if (library.functions().isEmpty()) {
                    throw CommandError.err("No functions registered");
                }
                library.functions().forEach(function -> requireFree(function, taken.add(key(function))));
                anchors.set(name, registered.anchor());
                registrations.put(name, registered);
                added.put(name, library);
            }
            if (policy != Policy.FLUSH) {
                checkAgainstPresent(added, policy == Policy.REPLACE);
            }
            makeWayFor(added.keySet(), policy == Policy.FLUSH);
            added.forEach((name, library) -> install(library, Objects.requireNonNull(registrations.get(name))));
        } catch (LuaError error) {
            throw CommandError.err("Error registering functions: " + ScriptErrors.raised(error.value()));
        } finally {
            lua.registry().set(WAITING, null);
        }
    }

    private Chunk compile(String source) {
        try {
            return lua.compile(Shebang.code(source), "@user_function");
        } catch (LuaError error) {
            throw CommandError.err("Error compiling function: " + error.value());
        }
    }

    private void makeWayFor(Set<String> names, boolean flush) {
        // First, since a new name in the registry alone can fail for want of memory.
        for (String name : names) {
            if (!libraries.containsKey(name)) {
                lua.registry().set(name, false);
            }
        }
        if (flush) {
            libraries.keySet().stream()
                    .filter(name -> !names.contains(name))
                    .toList()
                    .forEach(this::delete);
        }
    }

    private void install(Library library, Registration registered) {
        lua.registry().set(library.name(), registered.anchor());
        Library old = libraries.put(library.name(), library);
        if (old != null) {
            // A function may have moved to another of the new libraries, and then stays.
            old.functions().forEach(function -> functions.remove(key(function), function));
        }
        count(library, registered);
        library.functions().forEach(function -> functions.put(key(function), function));
    }

    private void count(Library library, Registration registered) {
        // Every library reaches the globals, which are not its own.
        long footprint = Lua.footprint(registered.anchor(), environment)
                - Lua.footprint(environment)
                + HeapSize.array(library.source().length())
                + RECORD_BYTES * (1L + library.functions().size());
        bytes += footprint - Objects.requireNonNullElse(footprints.put(library.name(), footprint), 0L);
    }

    private Registration run(Chunk chunk, ScriptHost host, MonotonicClock clock) {
        Registration started = new Registration(lua);
        lua.registry().set(LOADING, started.anchor());
        registration = started;
        log = host.log();
        Sandbox.force(lookup, "__index", globalsWhileLoading);
        long startedAt = clock.nanos();
        try {
            sandbox.runUnder(
                    () -> {
                        ScriptRun.endIfStopping(host);
                        if (clock.nanos() - startedAt > LOAD_NANOS) {
                            throw LuaError.fatal("FUNCTION LOAD timeout");
                        }
                    },
                    lua.closure(chunk, environment));
            return started;
        } finally {
            Sandbox.force(lookup, "__index", sandbox.globals());
            registration = null;
            lua.registry().set(LOADING, false);
        }
    }

    private void checkAgainstPresent(Map<String, Library> added, boolean replace) {
        Set<String> freed = new HashSet<>();
        for (String name : added.keySet()) {
            Library old = libraries.get(name);
            if (old != null && !replace) {
                throw CommandError.err("Library " + name + " already exists");
            } else if (old != null) {
                old.functions().forEach(function -> freed.add(key(function)));
            }
        }
        for (Library library : added.values()) {
            for (Library.Member function : library.functions()) {
                requireFree(function, !functions.containsKey(key(function)) || freed.contains(key(function)));
            }
        }
    }

    private static void requireFree(Library.Member function, boolean free) {
        if (!free) {
            throw CommandError.err("Function " + function.name() + " already exists");
        }
    }

    /** redis.register_function, which a function may have kept from the time of its loading. */
    private void register(Args args) {
        if (registration == null) {
            throw ScriptErrors.raise(lua, "redis.register_function can only be called on FUNCTION LOAD command");
        }
        try {
            registration.add(args);
        } catch (CommandError refusal) {
            throw new LuaError(ScriptErrors.table(lua, refusal.reply()));
        }
    }

    private static String key(Library.Member function) {
        return function.name().toLowerCase(Locale.ROOT);
    }
}
