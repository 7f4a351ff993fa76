package io.github.embeddedredis.internal.lua;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;

/** A function in Lua, with the variables that it has captured. */
public final class Closure extends LuaFunction {
    final Chunk chunk;
    final Cell[] upvalues;
    LuaTable globals;

    Closure(Chunk chunk, Cell[] upvalues, LuaTable globals) {
        this.chunk = chunk;
        this.upvalues = upvalues;
        this.globals = globals;
    }

    /** Returns its instructions as bytes behind Lua's signature. As in Redis, nothing can load them. */
    public String dump() {
        ByteBuffer bytes = ByteBuffer.allocate(Integer.BYTES * chunk.code.length);
        bytes.asIntBuffer().put(chunk.code);
        return "\033LuaQ" + new String(bytes.array(), ISO_8859_1);
    }

    @Override
    void measure(Memory.Walk walk) {
        walk.add(2L * Memory.OBJECT_BYTES + 4L * upvalues.length);
        walk.visit(chunk);
        walk.visit(globals);
        walk.visitAll(upvalues);
    }
}
