package io.github.embeddedredis.internal.lua;

import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** {@code pcall} and {@code xpcall}. An error leaves the calls on the stack, so a handler still sees where it arose. */
final class ProtectedCalls {
    private ProtectedCalls() {}

    /** pcall(f, ...), which leaves it to the host to push what it returns for a caught table. */
    static void pcall(Args args, BiConsumer<Args, LuaTable> caughtTable) {
        args.any(1);
        int slot = args.stack.top + 1;
        args.push(true);
        args.pushArguments(1);
        attempt(args, slot, false, caughtTable);
    }

    /** xpcall(f, handler) */
    static void xpcall(Args args) {
        args.any(2);
        int slot = args.stack.top + 1;
        args.push(true);
        args.push(args.get(1));
        attempt(args, slot, true, Args::push);
    }

    private static void attempt(Args args, int slot, boolean handled, BiConsumer<Args, LuaTable> caughtTable) {
        Coroutine stack = args.stack;
        int depth = stack.depth;
        int nesting = stack.lua.nesting();
        Object value;
        try {
            Calls.nested(stack, slot, Op.ALL);
            return;
        } catch (LuaError error) {
            value = caught(error);
        }
        if (handled) {
            value = handle(stack, args.get(2), value);
        }
        stack.depth = depth;
        stack.top = slot - 1;
        stack.lua.setNesting(nesting);
        args.push(false);
        if (value instanceof LuaTable table) {
            caughtTable.accept(args, table);
        } else {
            // Not charged again, since the error may be that no memory is left.
            stack.set(stack.top++, value);
        }
    }

    /** An error in the handler goes to the handler again, until the nesting runs out. */
    private static @Nullable Object handle(Coroutine stack, @Nullable Object handler, @Nullable Object first) {
        boolean wasHandling = stack.handlingError;
        stack.handlingError = true;
        try {
            Object value = first;
            for (int tries = 0; tries < Lua.MAX_NESTING && handler instanceof LuaFunction; tries++) {
                try {
                    return stack.lua.call(handler, value);
                } catch (LuaError again) {
                    value = caught(again);
                }
            }
            return "error in error handling";
        } finally {
            stack.handlingError = wasHandling;
        }
    }

    /** Returns an error's value, or throws the error on if it must not be caught. */
    static @Nullable Object caught(LuaError error) {
        if (error.isFatal()) {
            throw error;
        }
        return error.value();
    }
}
