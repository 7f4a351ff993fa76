package io.github.embeddedredis.internal.script;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaError;
import io.github.embeddedredis.internal.lua.LuaTable;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayDeque;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Takes a command's reply as a Lua value. A command must run to its end, so a reply that passes the memory limit is
 * dropped, and the error is raised afterwards.
 */
final class LuaReplies extends ReplyWriter {
    // Where the registry holds a reply under construction, so that it counts towards the limit.
    private static final int ANCHOR = 1;
    private static final int LONGEST_PRESIZED = 1 << 26;

    private final ArrayDeque<Aggregate> open = new ArrayDeque<>();
    private @Nullable Lua lua;
    private @Nullable Object value;
    private boolean complete;
    private boolean error;
    private @Nullable LuaError failure;

    /** Returns a table such as {@code {ok = "PONG"}}. */
    static LuaTable tagged(Lua lua, String tag, Object value) {
        LuaTable table = lua.newTable(0, 1);
        table.set(tag, value);
        return table;
    }

    /** Returns a table with the array that Lua would have grown for this many values, on which its length can depend. */
    static LuaTable sequence(Lua lua, long size) {
        int capped = (int) Math.min(size, LONGEST_PRESIZED);
        return lua.newTable(capped <= 1 ? capped : Integer.highestOneBit(capped - 1) << 1, 0);
    }

    /** Sets the state whose values are made, or null to let go of it. */
    void attach(@Nullable Lua state) {
        lua = state;
        rewind(0);
    }

    /** Returns the reply and forgets it. With {@code raises}, an error reply is thrown. */
    @Nullable
    Object take(boolean raises) {
        Object reply = value;
        LuaError thrown = failure == null && error && raises ? new LuaError(reply) : failure;
        rewind(0);
        if (thrown != null) {
            throw thrown;
        }
        return reply;
    }

    @Override
    protected void line(char type, String text) {
        if (wantsMore()) {
            try {
                error = type == '-' && open.isEmpty();
                add(ofLine(type, text));
            } catch (LuaError exhausted) {
                failure = exhausted;
            }
        }
    }

    private @Nullable Object ofLine(char type, String text) {
        return switch (type) {
            case '+' -> tagged(lua(), "ok", text);
            case '-' -> ScriptErrors.ofCommand(lua(), text);
            case ',' -> tagged(lua(), "double", text.equals("nan") ? Double.NaN : Doubles.parse(Slice.of(text)));
            case '(' -> tagged(lua(), "big_number", text);
            case '#' -> text.equals("t");
            default -> null;
        };
    }

    @Override
    protected void number(char type, long number) {
        if (wantsMore()) {
            try {
                if (type == ':') {
                    add((double) number);
                } else if (number < 0) {
                    add(false);
                } else {
                    begin(type, number);
                }
            } catch (LuaError exhausted) {
                failure = exhausted;
            }
        }
    }

    @Override
    protected void blob(char type, byte[] bytes, int offset, int length) {
        if (wantsMore()) {
            try {
                lua().allocate(length);
                String text = new String(bytes, offset, length, ISO_8859_1);
                add(type == '=' ? ofVerbatim(text) : text);
            } catch (LuaError exhausted) {
                failure = exhausted;
            }
        }
    }

    private LuaTable ofVerbatim(String text) {
        LuaTable parts = tagged(lua(), "string", text.substring("txt:".length()));
        parts.set("format", text.substring(0, "txt".length()));
        return tagged(lua(), "verbatim_string", parts);
    }

    private void begin(char type, long size) {
        // RESP3's nulls leave holes, and with them an array that grows otherwise.
        LuaTable table = sequence(lua(), type == '*' && !isResp3() ? size : 0);
        switch (type) {
            case '%' -> place(tagged(lua(), "map", table));
            case '~' -> place(tagged(lua(), "set", table));
            case '|' -> {} // Scripts do not see attributes.
            default -> place(table);
        }
        if (open.isEmpty()) {
            lua().registry().set(ANCHOR, value);
        }
        open.push(new Aggregate(type, table, type == '%' || type == '|' ? 2 * size : size));
        closeFinished();
    }

    private void add(@Nullable Object element) {
        place(element);
        closeFinished();
    }

    private void place(@Nullable Object element) {
        Aggregate parent = open.peek();
        if (parent == null) {
            value = element;
            complete = true;
        } else {
            parent.add(element);
        }
    }

    private void closeFinished() {
        while (!open.isEmpty() && open.getFirst().isFull()) {
            open.pop();
        }
    }

    /** What follows the first whole reply, such as a push, is not the script's. */
    private boolean wantsMore() {
        return failure == null && !(complete && open.isEmpty());
    }

    private Lua lua() {
        return Objects.requireNonNull(lua);
    }

    @Override
    public boolean isOverflowing() {
        return failure != null;
    }

    /** Each command's reply is taken before the next one starts. */
    @Override
    public long mark() {
        return 0;
    }

    @Override
    public void rewind(long mark) {
        if (lua != null && lua.registry().get(ANCHOR) instanceof LuaTable) {
            // Not nil, which would give the slot away.
            lua.registry().set(ANCHOR, "");
        }
        open.clear();
        value = null;
        complete = false;
        error = false;
        failure = null;
    }

    /** A table whose elements are still coming. */
    private static final class Aggregate {
        private final char type;
        private final LuaTable table;
        private final long size;
        private int count;
        private @Nullable Object key;

        Aggregate(char type, LuaTable table, long size) {
            this.type = type;
            this.table = table;
            this.size = size;
        }

        void add(@Nullable Object element) {
            count++;
            if (type == '~') {
                table.set(element, true);
            } else if (type != '%') {
                table.set(count, element);
            } else if (count % 2 == 1) {
                key = element;
            } else {
                table.set(key, element);
            }
        }

        boolean isFull() {
            return count == size;
        }
    }
}
