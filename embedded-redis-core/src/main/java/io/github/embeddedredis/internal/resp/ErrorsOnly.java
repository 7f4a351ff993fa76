package io.github.embeddedredis.internal.resp;

import org.jspecify.annotations.Nullable;

/** Drops all replies but the last error, for a client that only repeats what another server has done. */
public final class ErrorsOnly extends ReplyWriter {
    private @Nullable String error;

    /** Returns the last error since the previous call, if any. */
    public @Nullable String take() {
        String taken = error;
        error = null;
        return taken;
    }

    @Override
    protected void line(char type, String text) {
        error = type == '-' ? text : error;
    }

    @Override
    protected void number(char type, long value) {}

    @Override
    protected void blob(char type, byte[] bytes, int offset, int length) {}

    @Override
    public boolean isOverflowing() {
        return false;
    }

    @Override
    public long mark() {
        return 0;
    }

    @Override
    public void rewind(long mark) {}
}
