package io.github.embeddedredis.internal.lua;

import java.util.ArrayDeque;
import java.util.List;

/** Turns one function's expressions into instructions. To push a value is to put it into a newly taken register. */
final class ExpressionCompiler {
    private static final int VALUES_PER_BATCH = 50;

    private final Scope scope;
    private final Assembler out;
    private final String source;

    ExpressionCompiler(Scope scope, Assembler out, String source) {
        this.scope = scope;
        this.out = out;
        this.source = source;
    }

    /** Returns the register of a plain local variable, or -1. */
    int register(Expr value) {
        return value instanceof Expr.Local local && local.variable().owner == scope && !local.variable().captured
                ? local.variable().register
                : -1;
    }

    /** Returns a value as an operand, and pushes it only if it is neither a constant nor in a register. */
    int operand(Expr value) {
        if (value instanceof Expr.Constant constant) {
            return out.constant(constant.value());
        }
        return register(value) >= 0 ? register(value) : push(value);
    }

    int push(Expr value) {
        int register = out.free();
        into(value, register);
        return out.take();
    }

    /** Pushes exactly this many values. */
    void push(List<Expr> values, int wanted) {
        int end = out.free() + wanted;
        for (int i = 0; i < values.size(); i++) {
            if (i < values.size() - 1 || !pushMany(values.get(i), Math.max(0, wanted - i))) {
                push(values.get(i));
            }
        }
        while (out.free() < end) {
            out.move(out.take(), out.constant(null));
        }
        out.setFree(end);
    }

    /** Pushes all values, and returns their number or {@link Op#ALL}. */
    int pushAll(List<Expr> values) {
        for (int i = 0; i < values.size(); i++) {
            if (i == values.size() - 1 && pushMany(values.get(i), Op.ALL)) {
                return Op.ALL;
            }
            push(values.get(i));
        }
        return values.size();
    }

    /** Pushes the values of a call or of the varargs, and returns false for any other expression. */
    private boolean pushMany(Expr value, int wanted) {
        int first = out.free();
        if (value instanceof Expr.Invoke call) {
            pushCall(call, Op.CALL, wanted);
        } else if (value instanceof Expr.Dots) {
            out.emit(Op.VARARGS, first, wanted, 0);
        } else {
            return false;
        }
        out.setFree(first + (wanted == Op.ALL ? 1 : wanted));
        return true;
    }

    void pushCall(Expr.Invoke call, int op, int wanted) {
        int slot = out.free();
        invoke(call, operand(call.left()), slot, op, wanted);
    }

    /** Puts a value into a variable's register, or into the first free one. */
    void into(Expr value, int target) {
        int work = out.free();
        if (value instanceof Expr.Step last) {
            ArrayDeque<Expr.Step> steps = new ArrayDeque<>();
            for (Expr at = last; at instanceof Expr.Step step; at = step.left()) {
                steps.push(step);
            }
            int left = operand(steps.element().left());
            while (!steps.isEmpty()) {
                Expr.Step step = steps.pop();
                out.setFree(left == work ? work + 1 : work);
                // A variable must keep its value until the last step, which may still read it.
                left = apply(step, left, work, steps.isEmpty() ? target : work);
            }
            out.move(target, left);
        } else {
            single(value, target, work);
        }
        out.setFree(work);
    }

    private void single(Expr value, int target, int work) {
        if (value instanceof Expr.Constant || register(value) >= 0) {
            out.move(target, operand(value));
        } else if (value instanceof Expr.Local local) {
            load(local.variable(), target);
        } else if (value instanceof Expr.Global global) {
            out.on(global.line()).emit(Op.GET_GLOBAL, target, out.constant(global.name()), 0);
        } else if (value instanceof Expr.Dots) {
            out.emit(Op.VARARGS, target, 1, 0);
        } else if (value instanceof Expr.Group group) {
            into(group.inner(), target);
        } else if (value instanceof Expr.Lambda function) {
            out.emit(Op.CLOSURE, target, out.child(Compiler.compile(function, source)), 0);
        } else if (value instanceof Expr.Unary unary) {
            int operand = operand(unary.operand());
            label(unary.operand(), operand);
            out.on(unary.line()).emit(unary.op(), target, operand, 0);
        } else if (value instanceof Expr.Concat concat) {
            concat.parts().forEach(this::push);
            for (int i = 0; i < concat.parts().size(); i++) {
                label(concat.parts().get(i), work + i);
            }
            out.on(concat.line()).emit(Op.CONCAT, target, work, out.free() - 1);
        } else {
            out.move(target, pushTable((Expr.Table) value));
        }
    }

    private void load(Scope.Variable variable, int target) {
        if (variable.owner == scope) {
            out.emit(Op.GET_CELL, target, variable.register, 0);
        } else {
            out.emit(Op.GET_UPVALUE, target, scope.upvalues.indexOf(variable), 0);
        }
    }

    /** Applies a step to the value on its left, and returns where the result is: in the target or in the work register. */
    private int apply(Expr.Step step, int left, int work, int target) {
        if (step instanceof Expr.Index index) {
            int key = operand(index.key());
            refresh(index.left(), left, index.key());
            label(index.left(), left);
            out.on(index.line()).emit(Op.GET_TABLE, target, left, key);
        } else if (step instanceof Expr.Arithmetic arithmetic) {
            int right = operand(arithmetic.right());
            refresh(arithmetic.left(), left, arithmetic.right());
            label(arithmetic.left(), left);
            label(arithmetic.right(), right);
            out.on(arithmetic.line()).emit(arithmetic.op(), target, left, right);
        } else if (step instanceof Expr.Comparison comparison) {
            int holds = compare(comparison, left, true, Assembler.NO_JUMPS);
            out.move(target, out.constant(false));
            int done = out.emit(Op.JUMP, Assembler.NO_JUMPS, 0, 0);
            out.land(holds);
            out.move(target, out.constant(true));
            out.land(done);
        } else if (step instanceof Expr.Logic logic) {
            out.move(work, left);
            int done = out.emit(Op.TEST, Assembler.NO_JUMPS, work, logic.stopsAt() ? 1 : 0);
            out.setFree(work);
            push(logic.right());
            out.land(done);
            return work;
        } else {
            invoke((Expr.Invoke) step, left, work, Op.CALL, 1);
            return work;
        }
        return target;
    }

    private void invoke(Expr.Invoke call, int left, int slot, int op, int wanted) {
        String method = call.method();
        if (method == null) {
            out.move(slot, left);
            out.setFree(slot + 1);
        } else {
            label(call.left(), left);
            out.on(call.line()).emit(Op.METHOD, slot, left, out.constant(method));
            out.setFree(slot + 2);
        }
        int count = pushAll(call.arguments());
        if (method == null) {
            label(call.left(), slot);
        } else {
            out.label(slot, "method", method);
        }
        out.on(call.line()).emit(op, slot, count == Op.ALL ? count : out.free() - slot - 1, wanted);
        out.setFree(slot);
    }

    /** Adds the jumps that are taken if a condition has this truth to a list, and returns the list. */
    int jumpIf(Expr condition, boolean truth, int jumps) {
        int free = out.free();
        int result;
        if (condition instanceof Expr.Group group) {
            result = jumpIf(group.inner(), truth, jumps);
        } else if (condition instanceof Expr.Unary unary && unary.op() == Op.NOT) {
            result = jumpIf(unary.operand(), !truth, jumps);
        } else if (condition instanceof Expr.Comparison comparison) {
            result = compare(comparison, operand(comparison.left()), truth, jumps);
        } else if (condition instanceof Expr.Logic logic) {
            result = jumpIfChain(logic, truth, jumps);
        } else if (condition instanceof Expr.Constant constant) {
            result = Values.isTrue(constant.value()) == truth ? out.emit(Op.JUMP, jumps, 0, 0) : jumps;
        } else {
            result = out.emit(Op.TEST, jumps, operand(condition), truth ? 1 : 0);
        }
        out.setFree(free);
        return result;
    }

    private int jumpIfChain(Expr.Logic last, boolean truth, int jumps) {
        ArrayDeque<Expr> earlier = new ArrayDeque<>();
        Expr at = last.left();
        for (; at instanceof Expr.Logic logic && logic.stopsAt() == last.stopsAt(); at = logic.left()) {
            earlier.push(logic.right());
        }
        earlier.push(at);
        boolean stopJumps = truth == last.stopsAt();
        int stops = stopJumps ? jumps : Assembler.NO_JUMPS;
        for (Expr part : earlier) {
            stops = jumpIf(part, last.stopsAt(), stops);
        }
        int result = jumpIf(last.right(), truth, stopJumps ? stops : jumps);
        if (!stopJumps) {
            out.land(stops);
        }
        return result;
    }

    private int compare(Expr.Comparison comparison, int left, boolean truth, int jumps) {
        int right = operand(comparison.right());
        refresh(comparison.left(), left, comparison.right());
        int op = truth ? comparison.op() : comparison.op() ^ 1;
        boolean swapped = comparison.swapped();
        return out.on(comparison.line()).emit(op, jumps, swapped ? right : left, swapped ? left : right);
    }

    /** Lua reads a local operand only when it uses it, so one that a call in between could have changed is read again. */
    void refresh(Expr operand, int register, Expr between) {
        if (operand instanceof Expr.Local local
                && local.variable().owner == scope
                && local.variable().captured
                && !(between instanceof Expr.Constant || between instanceof Expr.Local)) {
            load(local.variable(), register);
        }
    }

    private int pushTable(Expr.Table table) {
        List<Expr.Field> fields = table.fields();
        int keyed = 0;
        for (Expr.Field field : fields) {
            keyed += field.key() == null ? 0 : 1;
        }
        Expr.Field last = fields.isEmpty() ? null : fields.get(fields.size() - 1);
        boolean open = last != null
                && last.key() == null
                && (last.value() instanceof Expr.Invoke || last.value() instanceof Expr.Dots);
        int register = out.take();
        int listed = fields.size() - keyed - (open ? 1 : 0);
        out.on(table.line()).emit(Op.NEW_TABLE, register, roundSize(listed), roundSize(keyed));
        int index = 1;
        for (Expr.Field field : open ? fields.subList(0, fields.size() - 1) : fields) {
            int free = out.free();
            if (field.key() != null) {
                int key = operand(field.key());
                int value = operand(field.value());
                out.on(field.line()).emit(Op.SET_TABLE, register, key, value);
                out.setFree(free);
            } else if (push(field.value()) - register == VALUES_PER_BATCH) {
                out.emit(Op.SET_LIST, register, VALUES_PER_BATCH, index);
                out.setFree(register + 1);
                index += VALUES_PER_BATCH;
            }
        }
        if (last != null && open) {
            pushMany(last.value(), Op.ALL);
        }
        if (out.free() > register + 1) {
            out.emit(Op.SET_LIST, register, open ? Op.ALL : out.free() - register - 1, index);
        }
        return register;
    }

    /** Lua keeps a constructor's sizes to four significant bits, which bears on {@code #} and on the order of keys. */
    private static int roundSize(int size) {
        int shift = 0;
        int rounded = size;
        for (; rounded >= 16; shift++) {
            rounded = (rounded + 1) >> 1;
        }
        return rounded << shift;
    }

    /** Records what error messages call the value in a register at the next instruction. */
    void label(Expr expression, int register) {
        Expr value = NamedOperand.of(expression);
        if (value instanceof Expr.Local local) {
            out.label(register, local.variable().owner == scope ? "local" : "upvalue", local.variable().name);
        } else if (value instanceof Expr.Global global) {
            out.label(register, "global", global.name());
        } else if (value instanceof Expr.Index index) {
            Object key = index.key() instanceof Expr.Constant constant ? constant.value() : null;
            out.label(register, "field", key instanceof String name ? name : "?");
        }
    }
}
