package io.github.embeddedredis.internal.lua;

import org.jspecify.annotations.Nullable;

/** A call as a native function sees it: arguments counted from one, and the results that it pushes. */
public final class Args {
    // Lua's limit on a C function's arguments and results together.
    private static final int MAX_VALUES = 8000;

    final Coroutine stack;
    private int base;
    private int count;

    Args(Coroutine stack) {
        this.stack = stack;
    }

    void begin(int firstSlot, int arguments) {
        base = firstSlot;
        count = arguments;
    }

    public Lua lua() {
        return stack.lua;
    }

    public int count() {
        return count;
    }

    /** Returns an argument, or nil if there is none. */
    public @Nullable Object get(int index) {
        return index <= count ? stack.get(slot(index)) : null;
    }

    /** True for nil, and for a missing argument. */
    public boolean isNil(int index) {
        return index > count || stack.refs[slot(index)] == null;
    }

    /** Returns an argument of any type, nil too, that must be there. */
    public @Nullable Object any(int index) {
        if (index > count) {
            throw badArgument(index, "value expected");
        }
        return get(index);
    }

    /** Returns a number, or the one that a string spells. */
    public double number(int index) {
        if (index <= count && stack.refs[slot(index)] == Values.NUMBER) {
            return stack.numbers[slot(index)];
        }
        Double number = Values.toNumber(get(index));
        if (number == null) {
            throw badType(index, "number");
        }
        return number;
    }

    /** Returns a number truncated to 64 bits. Where Lua takes a C {@code int}, the caller narrows it. */
    public long integer(int index) {
        return Values.toLong(number(index));
    }

    public long integer(int index, long otherwise) {
        return isNil(index) ? otherwise : integer(index);
    }

    /** Returns a string, or a number's text. */
    public String string(int index) {
        String text = Values.toText(get(index));
        if (text == null) {
            throw badType(index, "string");
        }
        return text;
    }

    public String string(int index, String otherwise) {
        return isNil(index) ? otherwise : string(index);
    }

    public LuaTable table(int index) {
        if (get(index) instanceof LuaTable table) {
            return table;
        }
        throw badType(index, "table");
    }

    public LuaFunction function(int index) {
        if (get(index) instanceof LuaFunction function) {
            return function;
        }
        throw badType(index, "function");
    }

    /** Adds a result. A string is charged to the memory limit, and a table that is still being filled counts from now. */
    public void push(@Nullable Object value) {
        if (value instanceof String text) {
            stack.lua.charged(text);
        }
        stack.reserve(stack.top + 1);
        stack.set(stack.top++, value);
    }

    public void push(double number) {
        stack.reserve(stack.top + 1);
        stack.setNumber(stack.top++, number);
    }

    /** Adds the arguments from this one on as results. */
    public void pushArguments(int from) {
        int more = Math.max(0, count - from + 1);
        stack.reserve(stack.top + more);
        stack.copy(slot(from), more, stack.top, more);
        stack.top += more;
    }

    /** Tells whether Lua would let a native function push this many more values. */
    public boolean hasRoom(long more) {
        return stack.top - base + more <= MAX_VALUES;
    }

    /** Returns an error that starts with the caller's position. */
    public LuaError error(String message) {
        return stack.lua.error(message);
    }

    public LuaError badType(int index, String expected) {
        return badArgument(
                index, expected + " expected, got " + (index > count ? "no value" : Values.typeName(get(index))));
    }

    /** Returns Lua's error for an argument, which names the function as its caller did. */
    public LuaError badArgument(int index, String problem) {
        Frame caller = stack.level(1);
        Chunk.Label label = caller == null ? null : caller.label(base - 1 - caller.base);
        String name = label == null ? "?" : label.name();
        boolean method = label != null && label.kind().equals("method");
        int number = method ? index - 1 : index;
        if (method && number == 0) {
            return error("calling '" + name + "' on bad self (" + problem + ")");
        }
        return error("bad argument #" + number + " to '" + name + "' (" + problem + ")");
    }

    int slot(int index) {
        return base + index - 1;
    }
}
