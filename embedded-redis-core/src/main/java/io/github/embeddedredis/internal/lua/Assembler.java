package io.github.embeddedredis.internal.lua;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Collects one function's instructions, constants and labels, and hands out its registers as a stack. */
final class Assembler {
    /** The end of a list of jumps. Jumps that wait for their target are linked through operand A. */
    static final int NO_JUMPS = -1;

    // Lua has 250. The few more make up for registers that only this compiler needs.
    private static final int MAX_REGISTERS = 252;

    private final String source;
    private final Map<@Nullable Object, Integer> constantIndexes = new HashMap<>();
    private final List<@Nullable Object> constants = new ArrayList<>();
    private final List<Chunk> children = new ArrayList<>();
    private final List<Chunk.Label> labels = new ArrayList<>();
    private int[] code = new int[16 * Op.SIZE];
    private int[] lines = new int[16];
    private int pc;
    private int line = 1;
    private int free;
    private int frameSize = 2;

    Assembler(String source) {
        this.source = source;
    }

    /** Sets the line of the instructions that follow. */
    Assembler on(int newLine) {
        line = newLine;
        return this;
    }

    /** Adds an instruction, and returns its place. */
    int emit(int op, int a, int b, int c) {
        if (pc == code.length) {
            code = Arrays.copyOf(code, 2 * code.length);
            lines = Arrays.copyOf(lines, 2 * lines.length);
        }
        lines[pc / Op.SIZE] = line;
        code[pc] = op;
        code[pc + 1] = a;
        code[pc + 2] = b;
        code[pc + 3] = c;
        pc += Op.SIZE;
        return pc - Op.SIZE;
    }

    void move(int register, int operand) {
        if (register != operand) {
            emit(Op.MOVE, register, operand, 0);
        }
    }

    int pc() {
        return pc;
    }

    /** Points a list of jumps at the next instruction. */
    void land(int jumps) {
        for (int jump = jumps; jump != NO_JUMPS; ) {
            int earlier = code[jump + 1];
            code[jump + 1] = pc;
            jump = earlier;
        }
    }

    /** Names what a register holds when the next instruction runs. */
    void label(int register, String kind, String name) {
        labels.add(new Chunk.Label(pc, register, kind, name));
    }

    /** Returns a constant as an operand. As in Lua, the two zeros are one constant, with the sign of the first. */
    int constant(@Nullable Object value) {
        Object key = value instanceof Double number ? Double.valueOf(number + 0.0) : value;
        Integer index = constantIndexes.putIfAbsent(key, constants.size());
        if (index != null) {
            return ~index;
        }
        constants.add(value);
        return ~(constants.size() - 1);
    }

    int child(Chunk chunk) {
        children.add(chunk);
        return children.size() - 1;
    }

    /** Returns the first register that is not in use. */
    int free() {
        return free;
    }

    /** Makes the registers below this one the ones in use. */
    void setFree(int register) {
        if (register >= MAX_REGISTERS) {
            throw Lexer.error(source, line, "function or expression too complex");
        }
        free = register;
        frameSize = Math.max(frameSize, free);
    }

    int take() {
        setFree(free + 1);
        return free - 1;
    }

    int[] code() {
        return Arrays.copyOf(code, pc);
    }

    int[] lines() {
        return Arrays.copyOf(lines, pc / Op.SIZE);
    }

    int frameSize() {
        return frameSize;
    }

    @Nullable
    Object[] constants() {
        return constants.toArray();
    }

    Chunk[] children() {
        return children.toArray(new Chunk[0]);
    }

    Chunk.Label[] labels() {
        return labels.toArray(new Chunk.Label[0]);
    }
}
