package io.github.embeddedredis.internal.lua;

import org.jspecify.annotations.Nullable;

/** A function in Java. */
public final class NativeFunction extends LuaFunction {
    /** Reads its arguments, and pushes its results. */
    @FunctionalInterface
    public interface Body {
        void call(Args args);
    }

    final Body body;
    private final @Nullable Object[] held;

    /** Takes the body, and the Lua values that it keeps alive, so that they count towards the memory limit. */
    public NativeFunction(Body body, @Nullable Object... held) {
        this.body = body;
        this.held = held;
    }

    @Override
    void measure(Memory.Walk walk) {
        walk.add(3L * Memory.OBJECT_BYTES);
        walk.visitAll(held);
    }
}
