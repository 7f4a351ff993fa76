package io.github.embeddedredis.internal.lua;

/** Builds a string within the state's memory limit. */
public final class LuaBuffer {
    private final Lua lua;
    private StringBuilder text = new StringBuilder();
    private long granted = 256;

    public LuaBuffer(Lua lua) {
        this.lua = lua;
    }

    /** Appends the low eight bits. */
    public LuaBuffer appendByte(int value) {
        reserve(1);
        text.append((char) (value & 0xFF));
        return this;
    }

    public LuaBuffer append(String more) {
        reserve(more.length());
        text.append(more);
        return this;
    }

    public LuaBuffer append(String more, int from, int to) {
        reserve((long) to - from);
        text.append(more, from, to);
        return this;
    }

    /** Throws unless this many more bytes fit. */
    public void reserve(long more) {
        long needed = text.length() + more;
        if (needed > granted) {
            // The whole is announced each time, since a measurement cannot see a buffer. It counts twice, for the array
            // that it replaces now and for the string that it becomes.
            long capacity = Math.max(needed, granted + granted / 4);
            lua.allocate(2 * Math.min(capacity, Integer.MAX_VALUE));
            granted = capacity;
            // Left to itself, the builder would double.
            text = new StringBuilder((int) capacity).append(text);
        }
    }

    public int length() {
        return text.length();
    }

    @Override
    public String toString() {
        return text.toString();
    }
}
