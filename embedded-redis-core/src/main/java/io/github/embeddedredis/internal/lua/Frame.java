package io.github.embeddedredis.internal.lua;

import org.jspecify.annotations.Nullable;

/** One call on a coroutine's stack. The object is used again for the next call at the same depth. */
final class Frame {
    final Args args;
    /** The function, or null if it is a native one. */
    @Nullable
    Closure closure;
    /** The function's slot, where its results go. */
    int slot;
    /** The slot of its first register or argument. Varargs lie just below. */
    int base;

    int varargs;
    int wanted;
    /** The instruction after the one that is running. */
    int pc;
    /** How many calls this one has replaced. */
    int tailCalls;

    Frame(Coroutine stack) {
        this.args = new Args(stack);
    }

    Chunk.@Nullable Label label(int register) {
        return closure == null ? null : closure.chunk.label(pc - Op.SIZE, register);
    }

    int line() {
        return closure == null ? -1 : closure.chunk.line(pc - Op.SIZE);
    }
}
