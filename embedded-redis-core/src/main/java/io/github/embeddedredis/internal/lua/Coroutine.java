package io.github.embeddedredis.internal.lua;

import java.util.ArrayList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A stack of values and calls: the main one, or a coroutine's. Lua calls do not nest in Java, so a coroutine can be
 * suspended without a thread. A number lies unboxed in a second array.
 */
public final class Coroutine extends Memory.Holder {
    /** What {@code coroutine.status} tells. */
    enum Status {
        SUSPENDED,
        RUNNING,
        NORMAL,
        DEAD
    }

    // Lua's list of calls doubles from eight, and overflows when it passes 20,000.
    private static final int MAX_CALLS = 16_383;
    private static final int CALLS_FOR_HANDLER = 200;
    private static final int FIRST_SIZE = 32;
    private static final int KEPT_SIZE = 1024;
    private static final int FRAME_BYTES = 80;
    private static final int NAME_ROOM = 60;

    final Lua lua;
    LuaTable globals;

    @Nullable
    Object[] refs = new Object[FIRST_SIZE];

    double[] numbers = new double[FIRST_SIZE];
    /** The end of a native function's values, or of a list whose length only the run tells. */
    int top;

    int depth;
    Status status = Status.SUSPENDED;
    /** The nesting at which it was resumed. It can yield only from there. */
    int resumedAt = -1;

    boolean yielding;
    boolean handlingError;
    private final ArrayList<Frame> frames = new ArrayList<>();
    private int used;

    Coroutine(Lua lua, LuaTable globals) {
        this.lua = lua;
        this.globals = globals;
    }

    @Nullable
    Object get(int slot) {
        Object ref = refs[slot];
        return ref == Values.NUMBER ? Double.valueOf(numbers[slot]) : ref;
    }

    void set(int slot, @Nullable Object value) {
        if (value instanceof Double number) {
            setNumber(slot, number);
        } else {
            refs[slot] = value;
        }
    }

    void setNumber(int slot, double number) {
        // Skipping the store also skips the collector's write barrier.
        if (refs[slot] != Values.NUMBER) {
            refs[slot] = Values.NUMBER;
        }
        numbers[slot] = number;
    }

    void copy(int from, int to) {
        refs[to] = refs[from];
        numbers[to] = numbers[from];
    }

    /** Copies values downwards or to a free place, and fills up with nil to the number wanted. */
    void copy(int from, int count, int to, int wanted) {
        for (int i = 0; i < wanted; i++) {
            if (i < count) {
                copy(from + i, to + i);
            } else {
                refs[to + i] = null;
            }
        }
    }

    /** Makes sure that the slots below this one exist. */
    void reserve(int end) {
        if (end > used) {
            if (end > refs.length) {
                int size = Math.max(end, 2 * refs.length);
                lua.allocate(12L * size);
                numbers = Arrays.copyOf(numbers, size);
                refs = Arrays.copyOf(refs, size);
            }
            used = end;
        }
    }

    /** Returns the first slot that the running function does not use. */
    int freeSlot() {
        if (depth == 0) {
            return top;
        }
        Frame frame = frame();
        return frame.closure == null ? top : frame.base + frame.closure.chunk.frameSize;
    }

    Frame frame() {
        return frames.get(depth - 1);
    }

    Frame push() {
        if (depth >= (handlingError ? MAX_CALLS + CALLS_FOR_HANDLER : MAX_CALLS)) {
            throw lua.fault("stack overflow");
        }
        if (depth == frames.size()) {
            lua.allocate(FRAME_BYTES);
            frames.add(new Frame(this));
        }
        return frames.get(depth++);
    }

    /** Returns the depth of a level, where zero is the running function; 0 for a lost tail call, and -1 past the end. */
    int depthOf(int level) {
        long left = level;
        int at = depth;
        for (; left > 0 && at > 0; at--) {
            left -= 1L + frames.get(at - 1).tailCalls;
        }
        return left < 0 ? 0 : at > 0 ? at : -1;
    }

    /** Returns the call at a level, or null if there is none or a tail call has replaced it. */
    @Nullable
    Frame level(int level) {
        int at = depthOf(level);
        return at > 0 ? frames.get(at - 1) : null;
    }

    /** Returns "chunk:line: " for a level that is Lua code, and otherwise nothing. */
    String position(int level) {
        Frame frame = level(level);
        if (frame == null || frame.closure == null) {
            return "";
        }
        return Chunk.shortName(frame.closure.chunk.source, NAME_ROOM) + ":" + frame.line() + ": ";
    }

    LuaError.@Nullable Site site() {
        if (depth == 0) {
            return null;
        }
        Frame frame = frame().closure == null ? level(1) : frame();
        if (frame == null) {
            return null;
        }
        return new LuaError.Site(frame.closure == null ? "=[C]" : frame.closure.chunk.source, frame.line());
    }

    /** Drops every call and value. */
    void clear() {
        if (refs.length > KEPT_SIZE) {
            refs = new Object[FIRST_SIZE];
            numbers = new double[FIRST_SIZE];
            frames.clear();
            frames.trimToSize();
        } else {
            Arrays.fill(refs, 0, used, null);
            for (int i = 0; i < frames.size(); i++) {
                frames.get(i).closure = null;
            }
        }
        used = 0;
        top = 0;
        depth = 0;
        handlingError = false;
    }

    @Override
    void measure(Memory.Walk walk) {
        walk.add(6L * Memory.OBJECT_BYTES + 12L * refs.length + (long) FRAME_BYTES * frames.size());
        walk.visit(globals);
        int live = Math.max(top, freeSlot());
        for (int i = 0; i < depth; i++) {
            Frame frame = frames.get(i);
            live = frame.closure == null ? live : Math.max(live, frame.base + frame.closure.chunk.frameSize);
        }
        // What lies above is left from calls that have returned, and would keep its memory.
        Arrays.fill(refs, Math.min(live, used), used, null);
        walk.visitAll(refs);
    }
}
