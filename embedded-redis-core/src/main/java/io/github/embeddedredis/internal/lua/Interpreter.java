package io.github.embeddedredis.internal.lua;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Runs the instructions of a coroutine's Lua functions. Numbers and plain tables are handled here, the rest by {@link Metamethods}. */
final class Interpreter {
    private final Coroutine stack;
    private final Lua lua;
    private Frame frame;
    private Closure closure;
    private Chunk chunk;
    private int base;

    Interpreter(Coroutine stack) {
        this.stack = stack;
        this.lua = stack.lua;
        this.frame = stack.frame();
        this.closure = Objects.requireNonNull(frame.closure);
        this.chunk = closure.chunk;
        this.base = frame.base;
    }

    /** Runs until only this many calls are left, or the coroutine yields. */
    void run(int floor) {
        while (true) {
            int[] code = chunk.code;
            int pc = frame.pc;
            int op = code[pc];
            int a = code[pc + 1];
            int b = code[pc + 2];
            int c = code[pc + 3];
            frame.pc = pc + Op.SIZE;
            switch (op) {
                case Op.MOVE -> move(a, ref(b), number(b));
                case Op.BOX -> box(a);
                case Op.GET_CELL -> load(a, cell(b));
                case Op.SET_CELL -> store(cell(a), b);
                case Op.GET_UPVALUE -> load(a, closure.upvalues[b]);
                case Op.SET_UPVALUE -> store(closure.upvalues[a], b);
                case Op.GET_GLOBAL -> set(a, index(closure.globals, b, -1));
                case Op.SET_GLOBAL -> Metamethods.assign(lua, closure.globals, value(b), value(c), -1);
                case Op.GET_TABLE -> set(a, index(value(b), c, b));
                case Op.SET_TABLE -> assign(a, b, c);
                case Op.NEW_TABLE -> set(a, lua.newTable(b, c));
                case Op.SET_LIST -> setList(a, b, c);
                case Op.METHOD -> method(a, b, c);
                case Op.ADD -> arithmetic(Op.ADD, a, b, c, number(b) + number(c));
                case Op.SUBTRACT -> arithmetic(Op.SUBTRACT, a, b, c, number(b) - number(c));
                case Op.MULTIPLY -> arithmetic(Op.MULTIPLY, a, b, c, number(b) * number(c));
                case Op.DIVIDE, Op.MODULO, Op.POWER ->
                    arithmetic(op, a, b, c, Metamethods.calculate(op, number(b), number(c)));
                case Op.NEGATE -> arithmetic(op, a, b, b, Metamethods.calculate(op, number(b), 0));
                case Op.NOT -> set(a, !Values.isTrue(ref(b)));
                case Op.LENGTH -> length(a, b);
                case Op.CONCAT -> {
                    Metamethods.concatenate(stack, base, b, c);
                    stack.copy(base + b, base + a);
                }
                case Op.JUMP -> frame.pc = a;
                case Op.LOOP -> loop(a);
                case Op.TEST -> jumpIf(Values.isTrue(ref(b)) == (c != 0), a);
                case Op.IF_EQUAL, Op.UNLESS_EQUAL -> jumpIf(equal(b, c) == (op == Op.IF_EQUAL), a);
                case Op.IF_LESS, Op.UNLESS_LESS -> jumpIf(less(b, c) == (op == Op.IF_LESS), a);
                case Op.IF_AT_MOST, Op.UNLESS_AT_MOST -> jumpIf(atMost(b, c) == (op == Op.IF_AT_MOST), a);
                case Op.FOR_START -> forStart(a, base + b);
                case Op.FOR_STEP -> forStep(a, base + b);
                case Op.FOR_NEXT -> forNext(a, base + b, c);
                case Op.CALL, Op.TAIL_CALL -> {
                    call(base + a, b, c, op == Op.TAIL_CALL);
                    if (stack.yielding) {
                        return;
                    }
                }
                case Op.RETURN -> {
                    Calls.end(stack, base + a, b == Op.ALL ? stack.top - base - a : b);
                    if (stack.depth == floor) {
                        return;
                    }
                    switchFrame();
                }
                case Op.CLOSURE -> set(a, close(chunk.children[b]));
                case Op.VARARGS -> varargs(base + a, b);
                default -> throw new IllegalStateException("No instruction " + op);
            }
        }
    }

    private void switchFrame() {
        frame = stack.frame();
        closure = Objects.requireNonNull(frame.closure);
        chunk = closure.chunk;
        base = frame.base;
    }

    private @Nullable Object ref(int operand) {
        return operand >= 0 ? stack.refs[base + operand] : chunk.refs[~operand];
    }

    private double number(int operand) {
        return operand >= 0 ? stack.numbers[base + operand] : chunk.numbers[~operand];
    }

    private @Nullable Object value(int operand) {
        Object ref = ref(operand);
        return ref == Values.NUMBER ? Double.valueOf(number(operand)) : ref;
    }

    private boolean areNumbers(int left, int right) {
        return ref(left) == Values.NUMBER && ref(right) == Values.NUMBER;
    }

    private void set(int register, @Nullable Object value) {
        stack.set(base + register, value);
    }

    private void move(int register, @Nullable Object ref, double number) {
        stack.refs[base + register] = ref;
        stack.numbers[base + register] = number;
    }

    private void box(int register) {
        lua.allocate(Memory.OBJECT_BYTES);
        stack.refs[base + register] = new Cell(ref(register), number(register));
    }

    private Cell cell(int register) {
        return (Cell) Objects.requireNonNull(stack.refs[base + register]);
    }

    private void load(int register, Cell cell) {
        move(register, cell.ref, cell.number);
    }

    private void store(Cell cell, int operand) {
        cell.ref = ref(operand);
        cell.number = number(operand);
    }

    private @Nullable Object index(@Nullable Object target, int key, int register) {
        if (target instanceof LuaTable table) {
            Object ref = ref(key);
            Object found;
            if (ref == Values.NUMBER) {
                found = table.getNumber(number(key));
            } else if (key < 0 && ref instanceof String name) {
                found = table.getString(name, (int) chunk.numbers[~key]);
            } else {
                found = table.get(ref);
            }
            if (found != null || table.metatable() == null) {
                return found;
            }
        }
        return Metamethods.index(lua, target, value(key), register);
    }

    private void assign(int target, int key, int value) {
        if (ref(target) instanceof LuaTable table && table.metatable() == null) {
            int index = (int) number(key);
            if (ref(key) == Values.NUMBER && index != 0 && index == number(key)) {
                table.set(index, value(value));
            } else {
                table.set(value(key), value(value));
            }
        } else {
            Metamethods.assign(lua, value(target), value(key), value(value), target);
        }
    }

    private void setList(int register, int listed, int firstIndex) {
        LuaTable table = (LuaTable) Objects.requireNonNull(ref(register));
        int first = base + register + 1;
        int count = listed == Op.ALL ? stack.top - first : listed;
        table.reserve(firstIndex + count - 1);
        for (int i = 0; i < count; i++) {
            table.set(firstIndex + i, stack.get(first + i));
        }
    }

    private void method(int register, int receiver, int name) {
        Object self = value(receiver);
        set(register, index(self, name, receiver));
        set(register + 1, self);
    }

    private void arithmetic(int op, int register, int left, int right, double ifNumbers) {
        if (areNumbers(left, right)) {
            stack.setNumber(base + register, ifNumbers);
        } else {
            set(register, Metamethods.arithmetic(lua, op, value(left), value(right), left, right));
        }
    }

    private void length(int register, int operand) {
        Object ref = ref(operand);
        if (ref instanceof LuaTable table) {
            stack.setNumber(base + register, table.length());
        } else if (ref instanceof String text) {
            stack.setNumber(base + register, text.length());
        } else {
            set(register, Metamethods.length(lua, value(operand), operand));
        }
    }

    private boolean equal(int left, int right) {
        if (ref(left) == Values.NUMBER) {
            return ref(right) == Values.NUMBER && number(left) == number(right);
        }
        return Metamethods.equal(lua, ref(left), ref(right));
    }

    private boolean less(int left, int right) {
        return areNumbers(left, right)
                ? number(left) < number(right)
                : Metamethods.lessThan(lua, value(left), value(right));
    }

    private boolean atMost(int left, int right) {
        return areNumbers(left, right)
                ? number(left) <= number(right)
                : Metamethods.atMost(lua, value(left), value(right));
    }

    private void jumpIf(boolean condition, int target) {
        if (condition) {
            frame.pc = target;
        }
    }

    private void loop(int target) {
        lua.tick();
        frame.pc = target;
    }

    private void forStart(int target, int slot) {
        requireNumber(slot, "initial value");
        requireNumber(slot + 1, "limit");
        requireNumber(slot + 2, "step");
        stack.numbers[slot] -= stack.numbers[slot + 2];
        frame.pc = target;
    }

    private void requireNumber(int slot, String role) {
        if (stack.refs[slot] != Values.NUMBER) {
            Double number = Values.toNumber(stack.refs[slot]);
            if (number == null) {
                throw lua.fault("'for' " + role + " must be a number");
            }
            stack.setNumber(slot, number);
        }
    }

    private void forStep(int target, int slot) {
        double[] numbers = stack.numbers;
        double step = numbers[slot + 2];
        double next = numbers[slot] + step;
        if (step > 0 ? next <= numbers[slot + 1] : next >= numbers[slot + 1]) {
            numbers[slot] = next;
            stack.setNumber(slot + 3, next);
            loop(target);
        }
    }

    private void forNext(int target, int slot, int variables) {
        stack.copy(slot, 3, slot + 3, 3);
        stack.top = slot + 6;
        Calls.nested(stack, slot + 3, variables);
        if (stack.refs[slot + 3] != null) {
            stack.copy(slot + 3, slot + 2);
            frame.pc = target;
        }
    }

    private void call(int slot, int arguments, int wanted, boolean tail) {
        if (arguments != Op.ALL) {
            stack.top = slot + 1 + arguments;
        }
        if (tail && Calls.callable(stack, slot) instanceof Closure next) {
            lua.tick();
            int count = stack.top - slot;
            int replaced = frame.tailCalls;
            stack.copy(slot, count, frame.slot, count);
            stack.top = frame.slot + count;
            stack.depth--;
            Calls.enter(stack, next, frame.slot, frame.wanted).tailCalls = Math.max(replaced, replaced + 1);
            switchFrame();
        } else if (Calls.begin(stack, slot, wanted)) {
            switchFrame();
        }
    }

    private Closure close(Chunk child) {
        lua.allocate(2L * Memory.OBJECT_BYTES + 4L * child.captures.length);
        Cell[] upvalues = new Cell[child.captures.length];
        for (int i = 0; i < upvalues.length; i++) {
            int from = child.captures[i];
            upvalues[i] = from >= 0 ? cell(from) : closure.upvalues[~from];
        }
        return new Closure(child, upvalues, closure.globals);
    }

    private void varargs(int slot, int wanted) {
        int count = wanted == Op.ALL ? frame.varargs : wanted;
        stack.reserve(slot + count);
        stack.copy(base - frame.varargs, frame.varargs, slot, count);
        stack.top = slot + count;
    }
}
