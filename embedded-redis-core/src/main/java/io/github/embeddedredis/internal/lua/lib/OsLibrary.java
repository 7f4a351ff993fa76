package io.github.embeddedredis.internal.lua.lib;

import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaTable;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** Lua's {@code os}, of which Redis offers only the clock. */
public final class OsLibrary {
    private OsLibrary() {}

    /**
     * {@code os.clock} counts from now on a monotonic clock. In Redis it is processor time, which passes at that pace while
     * a script runs, whereas a JVM's includes all other threads.
     */
    public static LuaTable open(Lua lua, LongSupplier nanos) {
        long start = nanos.getAsLong();
        return lua.newTable(0, 1)
                .define("clock", args -> args.push(TimeUnit.NANOSECONDS.toMicros(nanos.getAsLong() - start) / 1e6));
    }
}
