package io.github.embeddedredis.internal.script;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.lua.Args;
import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaError;
import io.github.embeddedredis.internal.lua.LuaTable;
import io.github.embeddedredis.internal.lua.Values;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Errors as scripts see them, which are tables with the field {@code err}, and as their callers do. */
final class ScriptErrors {
    private static final String TEXT = "err";
    // Scripts can see this field, so it has Redis's name.
    private static final String COUNTED = "ignore_error_stats_update";

    private ScriptErrors() {}

    /** Returns the table for an error reply. One of a single word gets the code {@code ERR}. */
    static LuaTable table(Lua lua, String reply) {
        String text = Values.untilZero(reply);
        int space = text.indexOf(' ');
        String code = space < 0 ? "ERR" : text.substring(0, space);
        int start = space + 1;
        while (start < text.length() && isLineBreak(text.charAt(start))) {
            start++;
        }
        LuaTable table = lua.newTable();
        table.set(TEXT, lua.charged(code + " " + withoutLastBreaks(text.substring(start))));
        return table;
    }

    /** Likewise for a command's error, which is in the statistics already. */
    static LuaTable ofCommand(Lua lua, String reply) {
        LuaTable table = table(lua, reply);
        table.set(COUNTED, true);
        return table;
    }

    /** Returns what a function of the {@code redis} library throws. */
    static LuaError raise(Lua lua, String message) {
        return new LuaError(table(lua, "ERR " + message));
    }

    /** Scripts from before Redis 7 expect {@code pcall} to give them a string. Any other table is followed by its field. */
    static void caughtByPcall(Args args, LuaTable error) {
        Object text = args.lua().index(error, TEXT);
        if (!(text instanceof String || text instanceof Double)) {
            args.push(error);
        }
        args.push(text);
    }

    /** Returns the reply that a returned table stands for, or null if it is no error. */
    static @Nullable String returned(LuaTable table) {
        return table.get(TEXT) instanceof String text ? withoutLastBreaks(Values.untilZero(text)) : null;
    }

    /** Returns the reply for a raised value, without its place. */
    static String raised(@Nullable Object value) {
        String text =
                value instanceof LuaTable table ? Values.toText(table.get(TEXT)) : "ERR " + Values.describe(value);
        return text == null ? "ERR unknown error" : Values.untilZero(text);
    }

    /** Answers with an error that has ended a script. */
    static void reply(Call call, String script, LuaError error) {
        LuaError.Site site = error.site();
        if (site != null && !call.table().has("7.0")) {
            String text = error.value() instanceof String plain ? Values.untilZero(plain) : raised(error.value());
            call.replyError(
                    "ERR Error running script (call to f_" + script + "): " + Values.untilZero(site.source()) + ":"
                            + site.line() + ": " + text,
                    isCounted(error.value()));
            return;
        }
        String place = site == null
                ? ""
                : " script: " + script + ", on " + Values.untilZero(site.source()) + ":" + site.line() + ".";
        call.replyError(raised(error.value()) + place, isCounted(error.value()));
    }

    /** Puts the reason why a script may not call a command as Redis 6.2 does. */
    static String refusalBefore7(Lua lua, String reply) {
        String reason = switch (reply) {
            case "ERR Unknown Redis command called from script" -> "Unknown Redis command called from Lua script";
            case "ERR Wrong number of args calling Redis command from script" ->
                "Wrong number of args calling Redis command From Lua script";
            case "ERR This Redis command is not allowed from script" ->
                "This Redis command is not allowed from scripts";
            default -> null;
        };
        LuaError.Site site = lua.site();
        return reason == null || site == null
                ? reply
                : Values.untilZero(site.source()) + ": " + site.line() + ": " + reason;
    }

    static boolean isCounted(@Nullable Object error) {
        return error instanceof LuaTable table && Objects.equals(table.get(COUNTED), true);
    }

    private static String withoutLastBreaks(String text) {
        int end = text.length();
        while (end > 0 && isLineBreak(text.charAt(end - 1))) {
            end--;
        }
        return text.substring(0, end);
    }

    private static boolean isLineBreak(char c) {
        return c == '\r' || c == '\n';
    }
}
