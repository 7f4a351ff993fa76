package io.github.embeddedredis.internal.lua;

import org.jspecify.annotations.Nullable;

/** A compiled function. It holds no state of a run, so any number of closures may share it. */
public final class Chunk extends Memory.Holder {
    /** What a register holds at an instruction, for error messages: a local, global, field, method or upvalue. */
    record Label(int pc, int register, String kind, String name) {
        /** The kind of a loop's iterator, which is named only for a bad argument. */
        static final String ITERATOR = "iterator";
    }

    /** What a vararg function keeps in its local {@code arg}. */
    enum Varargs {
        NONE,
        DOTS,
        TABLE
    }

    final String source;
    final int parameters;
    final Varargs varargs;
    final int[] code;
    final int frameSize;
    // Constants are laid out as registers are, and a string's has its hash in place of a number.
    final @Nullable Object[] refs;
    final double[] numbers;
    final Chunk[] children;
    // For each upvalue, a register of the enclosing function, or the complement of one of its upvalues.
    final int[] captures;
    private final int[] lines;
    private final Label[] labels;

    Chunk(String source, int parameters, Varargs varargs, int[] captures, Assembler assembler) {
        this.source = source;
        this.parameters = parameters;
        this.varargs = varargs;
        this.captures = captures;
        this.code = assembler.code();
        this.lines = assembler.lines();
        this.frameSize = assembler.frameSize();
        this.children = assembler.children();
        this.labels = assembler.labels();
        this.refs = assembler.constants();
        this.numbers = new double[refs.length];
        for (int i = 0; i < refs.length; i++) {
            if (refs[i] instanceof Double number) {
                refs[i] = Values.NUMBER;
                numbers[i] = number;
            } else if (refs[i] instanceof String text) {
                numbers[i] = LuaTable.hash(text);
            }
        }
    }

    /** Returns a chunk's name as messages show it, in at most this many characters. */
    static String shortName(String source, int room) {
        if (source.startsWith("=")) {
            return source.substring(1, Math.min(source.length(), room));
        }
        if (source.startsWith("@")) {
            int kept = room - 8;
            return source.length() - 1 > kept ? "..." + source.substring(source.length() - kept) : source.substring(1);
        }
        int end = 0;
        while (end < source.length() && end < room - 17 && "\n\r\0".indexOf(source.charAt(end)) < 0) {
            end++;
        }
        boolean cut = end < source.length() && source.charAt(end) != 0;
        return "[string \"" + source.substring(0, end) + (cut ? "..." : "") + "\"]";
    }

    int line(int pc) {
        return lines[Math.max(0, pc) / Op.SIZE];
    }

    @Nullable
    Label label(int pc, int register) {
        int low = 0;
        for (int high = labels.length; low < high; ) {
            int middle = (low + high) >>> 1;
            if (labels[middle].pc < pc) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        for (; low < labels.length && labels[low].pc == pc; low++) {
            if (labels[low].register == register) {
                return labels[low];
            }
        }
        return null;
    }

    @Override
    void measure(Memory.Walk walk) {
        walk.add(8L * Memory.OBJECT_BYTES + 5L * code.length + 12L * refs.length + 36L * labels.length);
        walk.visit(source);
        walk.visitAll(refs);
        walk.visitAll(children);
    }
}
