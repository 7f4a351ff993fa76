package io.github.embeddedredis.internal.lua.lib;

import io.github.embeddedredis.internal.lua.Args;
import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaBuffer;
import io.github.embeddedredis.internal.lua.LuaFunction;
import io.github.embeddedredis.internal.lua.LuaTable;
import io.github.embeddedredis.internal.lua.Values;
import org.jspecify.annotations.Nullable;

/** Lua's {@code table}. None of its functions looks at metamethods. */
public final class TableLibrary {
    private TableLibrary() {}

    public static LuaTable open(Lua lua) {
        return lua.newTable(0, 9)
                .define("concat", TableLibrary::concat)
                .define("foreach", TableLibrary::foreach)
                .define("foreachi", TableLibrary::foreachi)
                .define("getn", args -> args.push(args.table(1).length()))
                .define("maxn", TableLibrary::maxn)
                .define("insert", TableLibrary::insert)
                .define("remove", TableLibrary::remove)
                .define("setn", TableLibrary::setn)
                .define("sort", TableSort::sort);
    }

    /** table.concat(t [, separator [, i [, j]]]) */
    private static void concat(Args args) {
        String separator = args.string(2, "");
        LuaTable table = args.table(1);
        int first = (int) args.integer(3, 1);
        int last = (int) args.integer(4, table.length());
        LuaBuffer result = new LuaBuffer(args.lua());
        for (long index = first; index <= last; index++) {
            args.lua().tick();
            Object value = table.get((int) index);
            String text = Values.toText(value);
            if (text == null) {
                throw args.error(
                        "invalid value (" + Values.typeName(value) + ") at index " + index + " in table for 'concat'");
            }
            result.append(text).append(index < last ? separator : "");
        }
        args.push(result.toString());
    }

    /** table.insert(t, [position,] value) */
    private static void insert(Args args) {
        LuaTable table = args.table(1);
        if (args.count() != 2 && args.count() != 3) {
            throw args.error("wrong number of arguments to 'insert'");
        }
        int end = table.length() + 1;
        int position = args.count() == 2 ? end : (int) args.integer(2);
        for (int index = end; index > position; index--) {
            args.lua().tick();
            table.set(index, table.get(index - 1));
        }
        table.set(position, args.get(args.count()));
    }

    /** table.remove(t [, position]) */
    private static void remove(Args args) {
        LuaTable table = args.table(1);
        int last = table.length();
        int position = (int) args.integer(2, last);
        if (position < 1 || position > last) {
            return;
        }
        args.push(table.get(position));
        for (int index = position; index < last; index++) {
            args.lua().tick();
            table.set(index, table.get(index + 1));
        }
        table.set(last, null);
    }

    /** table.maxn(t) */
    private static void maxn(Args args) {
        LuaTable table = args.table(1);
        double greatest = 0;
        for (int at = table.next(0); at != 0; at = table.next(at)) {
            args.lua().tick();
            if (table.key(at) instanceof Double key && key > greatest) {
                greatest = key;
            }
        }
        args.push(greatest);
    }

    /** table.setn(t, n) */
    private static void setn(Args args) {
        args.table(1);
        throw args.error("'setn' is obsolete");
    }

    /** table.foreach(t, f) */
    private static void foreach(Args args) {
        LuaTable table = args.table(1);
        LuaFunction visitor = args.function(2);
        for (int at = table.next(0); at != 0; ) {
            Object key = table.key(at);
            if (answers(args, visitor, key, table.value(at))) {
                return;
            }
            // The visitor may have made the table move its entries.
            at = table.next(table.position(key));
        }
    }

    /** table.foreachi(t, f) */
    private static void foreachi(Args args) {
        LuaTable table = args.table(1);
        LuaFunction visitor = args.function(2);
        int last = table.length();
        for (int index = 1; index <= last; index++) {
            if (answers(args, visitor, (double) index, table.get(index))) {
                return;
            }
        }
    }

    /** Visits an entry. A result other than nil ends the visit, and is passed on. */
    private static boolean answers(Args args, LuaFunction visitor, Object key, @Nullable Object value) {
        Object result = args.lua().call(visitor, key, value);
        if (result != null) {
            args.push(result);
        }
        return result != null;
    }
}
