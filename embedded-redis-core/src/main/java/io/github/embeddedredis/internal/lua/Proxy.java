package io.github.embeddedredis.internal.lua;

import org.jspecify.annotations.Nullable;

/** What {@code newproxy} makes: a userdata with nothing but a metatable. */
final class Proxy extends Memory.Holder {
    final @Nullable LuaTable metatable;

    private Proxy(@Nullable LuaTable metatable) {
        this.metatable = metatable;
    }

    /** newproxy([true | proxy]): with no metatable, a new one, or another proxy's. */
    static void create(Args args) {
        LuaTable metatable = null;
        if (args.get(1) instanceof Proxy other && other.metatable != null) {
            metatable = other.metatable;
        } else if (Boolean.TRUE.equals(args.get(1))) {
            metatable = args.lua().newTable();
        } else if (Values.isTrue(args.get(1))) {
            throw args.badArgument(1, "boolean or proxy expected");
        }
        args.lua().allocate(Memory.OBJECT_BYTES);
        args.push(new Proxy(metatable));
    }

    @Override
    void measure(Memory.Walk walk) {
        walk.add(Memory.OBJECT_BYTES);
        walk.visit(metatable);
    }
}
