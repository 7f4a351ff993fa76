package io.github.embeddedredis.internal.lua;

import java.util.Locale;

/** The table {@code coroutine}. */
public final class CoroutineLibrary {
    private static final int COROUTINE_BYTES = 600;

    private CoroutineLibrary() {}

    public static LuaTable open(Lua lua) {
        return lua.newTable(0, 6)
                .define("create", args -> args.push(create(args)))
                .define("resume", CoroutineLibrary::resume)
                .define("running", args -> args.push(lua.isMain(args.stack) ? null : args.stack))
                .define("status", args -> args.push(status(coroutine(args))))
                .define("wrap", CoroutineLibrary::wrap)
                .define("yield", CoroutineLibrary::suspend);
    }

    private static Coroutine create(Args args) {
        if (!(args.get(1) instanceof Closure body)) {
            throw args.badArgument(1, "Lua function expected");
        }
        args.lua().allocate(COROUTINE_BYTES);
        Coroutine coroutine = new Coroutine(args.lua(), args.stack.globals);
        coroutine.reserve(1);
        coroutine.set(coroutine.top++, body);
        return coroutine;
    }

    private static Coroutine coroutine(Args args) {
        if (args.get(1) instanceof Coroutine coroutine) {
            return coroutine;
        }
        throw args.badArgument(1, "coroutine expected");
    }

    private static String status(Coroutine coroutine) {
        return coroutine.status.name().toLowerCase(Locale.ROOT);
    }

    private static void resume(Args args) {
        Coroutine coroutine = coroutine(args);
        int first = args.stack.top;
        args.push(true);
        try {
            transfer(args, coroutine, 2);
        } catch (LuaError error) {
            Object value = ProtectedCalls.caught(error);
            args.stack.top = first;
            args.push(false);
            args.push(value);
        }
    }

    private static void wrap(Args outer) {
        Coroutine coroutine = create(outer);
        NativeFunction.Body body = args -> {
            try {
                transfer(args, coroutine, 1);
            } catch (LuaError error) {
                String message = Values.toText(ProtectedCalls.caught(error));
                throw message == null ? error : args.error(message);
            }
        };
        outer.push(new NativeFunction(body, coroutine));
    }

    /** Runs a coroutine with the arguments from one on, and pushes what it yields or returns. */
    private static void transfer(Args args, Coroutine coroutine, int firstArgument) {
        Lua lua = args.lua();
        Coroutine resumer = args.stack;
        int nesting = lua.nesting();
        if (coroutine.status != Coroutine.Status.SUSPENDED) {
            throw new LuaError("cannot resume " + status(coroutine) + " coroutine");
        } else if (nesting >= Lua.MAX_NESTING) {
            throw new LuaError("C stack overflow");
        }
        int count = Math.max(0, args.count() - firstArgument + 1);
        append(resumer, args.slot(firstArgument), count, coroutine);
        resumer.status = Coroutine.Status.NORMAL;
        coroutine.status = Coroutine.Status.RUNNING;
        coroutine.resumedAt = nesting + 1;
        lua.setNesting(nesting + 1);
        lua.setRunning(coroutine);
        try {
            if (coroutine.depth == 0) {
                Calls.begin(coroutine, 0, Op.ALL);
            } else {
                Calls.end(coroutine, coroutine.top - count, count);
            }
            new Interpreter(coroutine).run(0);
            int first = coroutine.yielding ? coroutine.frame().base : 0;
            if (!args.hasRoom(coroutine.top - first)) {
                throw new LuaError(resumer.position(1) + "too many results to resume");
            }
            append(coroutine, first, coroutine.top - first, resumer);
            coroutine.top = first;
        } finally {
            coroutine.status = coroutine.yielding ? Coroutine.Status.SUSPENDED : Coroutine.Status.DEAD;
            if (!coroutine.yielding) {
                coroutine.clear();
            }
            coroutine.yielding = false;
            resumer.status = Coroutine.Status.RUNNING;
            lua.setRunning(resumer);
            lua.setNesting(nesting);
        }
    }

    private static void append(Coroutine from, int first, int count, Coroutine to) {
        to.reserve(to.top + count);
        System.arraycopy(from.refs, first, to.refs, to.top, count);
        System.arraycopy(from.numbers, first, to.numbers, to.top, count);
        to.top += count;
    }

    /** coroutine.yield(...), whose call stays open until the next resume gives it its results. */
    private static void suspend(Args args) {
        if (args.stack.resumedAt != args.lua().nesting()) {
            throw args.lua().fault("attempt to yield across metamethod/C-call boundary");
        }
        args.stack.yielding = true;
    }
}
