package io.github.embeddedredis.internal.lua;

import org.jspecify.annotations.Nullable;

/** How a call starts and ends. The function lies in a slot, with its arguments above it up to the top of the stack. */
final class Calls {
    private Calls() {}

    /** Makes a whole call from Java. The results lie from the function's slot on. */
    static void nested(Coroutine stack, int slot, int wanted) {
        Lua lua = stack.lua;
        int nesting = lua.nesting();
        if (nesting + 1 >= Lua.MAX_NESTING + (stack.handlingError ? Lua.MAX_NESTING / 8 : 0)) {
            throw lua.fault("C stack overflow");
        }
        // After an error, whoever catches it restores this.
        lua.setNesting(nesting + 1);
        int floor = stack.depth;
        if (begin(stack, slot, wanted)) {
            new Interpreter(stack).run(floor);
        }
        lua.setNesting(nesting);
    }

    /** Returns true if a Lua function is now ready to run, and false if a native one has returned or yielded. */
    static boolean begin(Coroutine stack, int slot, int wanted) {
        stack.lua.tick();
        LuaFunction function = callable(stack, slot);
        if (function instanceof Closure closure) {
            enter(stack, closure, slot, wanted);
            return true;
        }
        int results = stack.top;
        Frame frame = push(stack, null, slot, slot + 1, wanted);
        frame.args.begin(slot + 1, results - slot - 1);
        ((NativeFunction) function).body.call(frame.args);
        if (!stack.yielding) {
            end(stack, results, stack.top - results);
        }
        return false;
    }

    /** Returns the function in a slot. Another value makes way for its {@code __call}, and becomes the first argument. */
    static LuaFunction callable(Coroutine stack, int slot) {
        if (stack.refs[slot] instanceof LuaFunction function) {
            return function;
        }
        Object value = stack.get(slot);
        if (!(Metamethods.find(stack.lua, value, "__call") instanceof LuaFunction handler)) {
            throw Metamethods.typeError(stack.lua, "call", value, stack.depth == 0 ? -1 : slot - stack.frame().base);
        }
        stack.reserve(stack.top + 1);
        for (int at = stack.top++; at > slot; at--) {
            stack.copy(at - 1, at);
        }
        stack.refs[slot] = handler;
        return handler;
    }

    static Frame enter(Coroutine stack, Closure closure, int slot, int wanted) {
        Chunk chunk = closure.chunk;
        int given = stack.top - slot - 1;
        boolean fixed = chunk.varargs == Chunk.Varargs.NONE;
        int base = fixed ? slot + 1 : stack.top;
        stack.reserve(base + chunk.frameSize);
        Frame frame = push(stack, closure, slot, base, wanted);
        if (fixed) {
            for (int i = given; i < chunk.parameters; i++) {
                stack.refs[base + i] = null;
            }
        } else {
            frame.varargs = Math.max(0, given - chunk.parameters);
            stack.copy(slot + 1, given, base, chunk.parameters);
            stack.refs[base + chunk.parameters] = chunk.varargs == Chunk.Varargs.TABLE ? argTable(stack, frame) : null;
        }
        return frame;
    }

    private static LuaTable argTable(Coroutine stack, Frame frame) {
        LuaTable table = stack.lua.newTable(frame.varargs, 1);
        for (int i = 0; i < frame.varargs; i++) {
            table.set(i + 1, stack.get(frame.base - frame.varargs + i));
        }
        table.set("n", (double) frame.varargs);
        return table;
    }

    private static Frame push(Coroutine stack, @Nullable Closure closure, int slot, int base, int wanted) {
        Frame frame = stack.push();
        frame.closure = closure;
        frame.slot = slot;
        frame.base = base;
        frame.wanted = wanted;
        frame.pc = 0;
        frame.tailCalls = 0;
        return frame;
    }

    /** Ends the running call with these results. */
    static void end(Coroutine stack, int from, int count) {
        Frame frame = stack.frame();
        int wanted = frame.wanted == Op.ALL ? count : frame.wanted;
        stack.copy(from, count, frame.slot, wanted);
        stack.top = frame.slot + wanted;
        stack.depth--;
    }
}
