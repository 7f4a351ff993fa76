package io.github.embeddedredis.internal.script;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.lua.LuaTable;
import io.github.embeddedredis.internal.lua.Values;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;
import org.jspecify.annotations.Nullable;

/** Writes what a script has returned as a reply. No metamethod is asked, so no Lua runs meanwhile. */
final class ScriptResult {
    // Redis gives up on a nested or cyclic table when Lua's stack has no room left. This counts the same slots, so
    // that the error stands at the same depth.
    private static final int STACK_SLOTS = 7994;
    private static final int SLOTS_OF_AN_ELEMENT = 1;
    private static final int SLOTS_OF_AN_ENTRY = 3;

    private final Call call;
    private final ReplyWriter reply;
    private final ScriptHost host;
    private final boolean keepsBooleans;

    /** Only a script that has asked for RESP3 returns booleans as such. */
    ScriptResult(Call call, ScriptHost host, boolean keepsBooleans) {
        this.call = call;
        this.reply = call.reply();
        this.host = host;
        this.keepsBooleans = keepsBooleans;
    }

    void write(@Nullable Object value) {
        write(value, 0);
    }

    private void write(@Nullable Object value, int slots) {
        if (slots > STACK_SLOTS) {
            call.replyError("ERR reached lua stack limit", false);
        } else if (value instanceof String text) {
            reply.bulk(text);
        } else if (value instanceof Double number) {
            reply.integer(Values.toLong(number));
        } else if (value instanceof LuaTable table) {
            table(table, slots);
        } else if (value instanceof Boolean flag && keepsBooleans) {
            reply.bool(flag);
        } else if (value instanceof Boolean flag && flag) {
            reply.integer(1);
        } else {
            reply.nil();
        }
    }

    private void table(LuaTable table, int slots) {
        // A table that holds itself twice has more elements than anyone could wait for.
        if (host.isStopping()) {
            throw CommandError.err(ScriptRun.STOPPED);
        }
        String error = ScriptErrors.returned(table);
        if (error != null) {
            call.replyError(error, ScriptErrors.isCounted(table));
        } else if (table.get("ok") instanceof String status) {
            reply.status(Values.untilZero(status));
        } else if (table.get("double") instanceof Double number) {
            reply.doubleValue(number);
        } else if (table.get("big_number") instanceof String digits) {
            reply.bigNumber(digits.replace('\r', ' ').replace('\n', ' '));
        } else if (table.get("verbatim_string") instanceof LuaTable parts
                && parts.get("format") instanceof String format
                && parts.get("string") instanceof String text) {
            reply.verbatim((Values.untilZero(format) + "   ").substring(0, 3), text);
        } else if (table.get("map") instanceof LuaTable map) {
            reply.map(size(map));
            entries(map, true, slots + SLOTS_OF_AN_ENTRY);
        } else if (table.get("set") instanceof LuaTable set) {
            reply.set(size(set));
            entries(set, false, slots + SLOTS_OF_AN_ENTRY);
        } else {
            elements(table, slots + SLOTS_OF_AN_ELEMENT);
        }
    }

    /** An array ends at its first nil. */
    private void elements(LuaTable table, int slots) {
        int size = 0;
        while (table.get(size + 1) != null) {
            size++;
        }
        reply.array(size);
        for (int i = 1; i <= size && !reply.isOverflowing(); i++) {
            write(table.get(i), slots);
        }
    }

    private void entries(LuaTable table, boolean withValues, int slots) {
        for (int at = table.next(0); at != 0 && !reply.isOverflowing(); at = table.next(at)) {
            // A key is written while its value waits on the stack.
            write(table.key(at), withValues ? slots + 1 : slots);
            if (withValues) {
                write(table.value(at), slots);
            }
        }
    }

    private static int size(LuaTable table) {
        int size = 0;
        for (int at = table.next(0); at != 0; at = table.next(at)) {
            size++;
        }
        return size;
    }
}
