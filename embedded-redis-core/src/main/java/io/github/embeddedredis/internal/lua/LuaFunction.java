package io.github.embeddedredis.internal.lua;

/** A function, in Lua or in Java. */
public abstract sealed class LuaFunction extends Memory.Holder permits Closure, NativeFunction {
    LuaFunction() {}
}
