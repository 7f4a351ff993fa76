package io.github.embeddedredis.internal.lua;

import org.jspecify.annotations.Nullable;

/** An error in a script, with any Lua value. It has no stack trace, because it is no fault of ours. */
public final class LuaError extends RuntimeException {
    /**
     * Where an error was raised: in the running function, or in its caller if that is a native one.
     *
     * @param source the chunk's name as it was given, such as {@code @user_script}
     * @param line the line, or -1 outside Lua code
     */
    public record Site(String source, int line) {}

    private static final long serialVersionUID = 1L;

    private final transient @Nullable Object value;
    private final boolean fatal;
    private transient @Nullable Site site;

    public LuaError(@Nullable Object value) {
        this(value, false);
    }

    private LuaError(@Nullable Object value, boolean fatal) {
        super(value instanceof String text ? text : null, null, false, false);
        this.value = value;
        this.fatal = fatal;
    }

    /** Returns an error that no script can catch. */
    public static LuaError fatal(@Nullable Object value) {
        return new LuaError(value, true);
    }

    public @Nullable Object value() {
        return value;
    }

    public boolean isFatal() {
        return fatal;
    }

    /** Returns the site of an error that has left {@link Lua#run}, if it has one. */
    public @Nullable Site site() {
        return site;
    }

    LuaError at(@Nullable Site raisedAt) {
        site = raisedAt;
        return this;
    }
}
