package io.github.embeddedredis.internal.lua;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One Lua state: it compiles and runs code, within a limit on memory and under a hook that can end it. */
public final class Lua {
    /** How deep calls that pass through Java may nest. It is Lua's limit on C calls. */
    static final int MAX_NESTING = 200;

    private static final int STEPS_PER_HOOK = 4096;
    private static final int BYTES_PER_STEP = 64;

    private final Memory memory;
    private final Runnable hook;
    private final LuaTable registry = new LuaTable(this, 0, 0);
    private final LuaTable noGlobals = new LuaTable(this, 0, 0);
    private final Coroutine main = new Coroutine(this, noGlobals);
    private Coroutine running = main;
    private @Nullable LuaTable stringMetatable;
    private long fuel = STEPS_PER_HOOK;
    private int nesting;

    /** The hook runs every few thousand steps, and ends the code by throwing {@link LuaError#fatal}. */
    public Lua(long memoryLimit, Runnable hook) {
        this.memory = new Memory(memoryLimit);
        this.hook = hook;
    }

    /** Compiles source text, never bytecode. A name that starts with {@code @} or {@code =} is shown without that. */
    public Chunk compile(String source, String name) {
        // The syntax tree and the code take a multiple of the text.
        allocate(32L * source.length());
        return Compiler.compile(new Parser(new Lexer(source, name)).chunk(), name);
    }

    public Closure closure(Chunk chunk, LuaTable globals) {
        return new Closure(chunk, new Cell[0], globals);
    }

    /**
     * Runs a function from outside Lua, and returns its first result. Whatever goes wrong is a {@link LuaError} that
     * knows its site.
     */
    public @Nullable Object run(LuaFunction function, @Nullable Object... arguments) {
        if (function instanceof Closure closure) {
            main.globals = closure.globals;
        }
        try {
            return call(function, arguments);
        } catch (LuaError error) {
            throw error.at(main.site());
        } catch (StackOverflowError deep) {
            throw new LuaError("stack overflow").at(main.site());
        } catch (OutOfMemoryError exhausted) {
            main.clear();
            throw Memory.exhausted();
        } finally {
            main.clear();
            main.globals = noGlobals;
            running = main;
            nesting = 0;
        }
    }

    /** Calls a value from a native function, and returns its first result. */
    public @Nullable Object call(@Nullable Object function, @Nullable Object... arguments) {
        Coroutine stack = running;
        int top = stack.top;
        int slot = stack.freeSlot();
        stack.reserve(slot + arguments.length + 1);
        stack.set(slot, function);
        for (int i = 0; i < arguments.length; i++) {
            stack.set(slot + 1 + i, arguments[i]);
        }
        stack.top = slot + 1 + arguments.length;
        Calls.nested(stack, slot, 1);
        stack.top = top;
        return stack.get(slot);
    }

    /** Returns {@code target[key]}, with metamethods. */
    public @Nullable Object index(@Nullable Object target, @Nullable Object key) {
        return Metamethods.index(this, target, key, -1);
    }

    /** Returns {@code left < right}, with metamethods. */
    public boolean lessThan(@Nullable Object left, @Nullable Object right) {
        return Metamethods.lessThan(this, left, right);
    }

    public @Nullable LuaTable metatable(@Nullable Object value) {
        if (value instanceof LuaTable table) {
            return table.metatable();
        } else if (value instanceof Proxy proxy) {
            return proxy.metatable;
        }
        return value instanceof String ? stringMetatable : null;
    }

    public void setStringMetatable(LuaTable metatable) {
        stringMetatable = metatable;
    }

    /** Returns a table that scripts cannot see. What it holds counts towards the memory limit between runs too. */
    public LuaTable registry() {
        return registry;
    }

    public LuaTable newTable() {
        return newTable(0, 0);
    }

    /** Returns a table with room for a sequence and for other keys. As in Lua, the sizes bear on its order. */
    public LuaTable newTable(int sequence, int others) {
        allocate(LuaTable.bytes(sequence, others));
        return new LuaTable(this, sequence, others);
    }

    /** Returns a native function's error, which starts with the position of its caller. */
    public LuaError error(String message) {
        return new LuaError(running.position(1) + message);
    }

    /** Returns where the running script is, or null if none runs. */
    public LuaError.@Nullable Site site() {
        return running.site();
    }

    /** Returns an error of the machine itself, which starts with the position of the running function. */
    LuaError fault(String message) {
        return new LuaError(running.position(0) + message);
    }

    /** Counts one step. Every loop that a script can make long must call this. */
    public void tick() {
        if (--fuel < 0) {
            fuel = STEPS_PER_HOOK;
            hook.run();
        }
    }

    /** Counts the steps of work that has gone over this many bytes. */
    public void tick(long bytes) {
        fuel -= bytes / BYTES_PER_STEP;
        tick();
    }

    /** Announces an allocation, and throws if it would pass the limit. Only what scripts can still reach is counted. */
    public void allocate(long bytes) {
        fuel -= bytes / BYTES_PER_STEP;
        if (memory.isDue(bytes)) {
            fuel = 0;
            memory.check(usedBytes(), bytes);
        }
    }

    /** Charges a string that was just made, and returns it. */
    public String charged(String text) {
        allocate(Memory.STRING_BYTES + (long) text.length());
        return text;
    }

    /** Measures what can be reached, which takes time in proportion to it. */
    public long usedBytes() {
        return Memory.reachable(List.of(registry, main, running));
    }

    /** Measures what can be reached from some values or chunks. */
    public static long footprint(Object... roots) {
        return Memory.reachable(List.of(roots));
    }

    Coroutine running() {
        return running;
    }

    void setRunning(Coroutine coroutine) {
        running = coroutine;
    }

    boolean isMain(Coroutine coroutine) {
        return coroutine == main;
    }

    int nesting() {
        return nesting;
    }

    void setNesting(int nesting) {
        this.nesting = nesting;
    }
}
