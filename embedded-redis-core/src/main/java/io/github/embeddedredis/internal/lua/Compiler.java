package io.github.embeddedredis.internal.lua;

import java.util.List;
import java.util.Objects;

/** Turns one function's statements into instructions. */
final class Compiler {
    private final Scope scope;
    private final Assembler out;
    private final ExpressionCompiler expressions;
    private int breaks = Assembler.NO_JUMPS;

    private Compiler(Scope scope, String source) {
        this.scope = scope;
        this.out = new Assembler(source);
        this.expressions = new ExpressionCompiler(scope, out, source);
    }

    static Chunk compile(Expr.Lambda function, String source) {
        Scope scope = function.scope();
        Compiler compiler = new Compiler(scope, source);
        compiler.out.setFree(scope.parameters.size());
        compiler.bind(scope.parameters, 0);
        compiler.block(function.body());
        compiler.out.on(function.endLine()).emit(Op.RETURN, 0, 0, 0);

        int[] captures = new int[scope.upvalues.size()];
        for (int i = 0; i < captures.length; i++) {
            Scope.Variable variable = scope.upvalues.get(i);
            Scope outer = Objects.requireNonNull(scope.outer);
            captures[i] = variable.owner == outer ? variable.register : ~outer.upvalues.indexOf(variable);
        }
        int parameters = scope.parameters.size() - (scope.varargs == Chunk.Varargs.NONE ? 0 : 1);
        return new Chunk(source, parameters, scope.varargs, captures, compiler.out);
    }

    /** Gives variables the registers that already hold their values. */
    private void bind(List<Scope.Variable> variables, int first) {
        for (int i = 0; i < variables.size(); i++) {
            variables.get(i).register = first + i;
            if (variables.get(i).captured) {
                out.emit(Op.BOX, first + i, 0, 0);
            }
        }
    }

    private void block(List<Stat> body) {
        int free = out.free();
        body.forEach(this::statement);
        out.setFree(free);
    }

    private void statement(Stat stat) {
        int free = out.free();
        if (stat instanceof Stat.Declare declare) {
            expressions.push(declare.values(), declare.variables().size());
            bind(declare.variables(), free);
            return;
        } else if (stat instanceof Stat.LocalFunction local) {
            out.move(out.take(), out.constant(null));
            bind(List.of(local.variable()), free);
            assign(new Expr.Local(local.variable()), local.function(), 0);
            out.setFree(free + 1);
            return;
        } else if (stat instanceof Stat.Assign assign) {
            assign(assign);
        } else if (stat instanceof Stat.Perform perform) {
            expressions.pushCall(perform.call(), Op.CALL, 0);
        } else if (stat instanceof Stat.Block block) {
            block(block.body());
        } else if (stat instanceof Stat.If conditional) {
            conditional(conditional);
        } else if (stat instanceof Stat.Return exit) {
            exit(exit);
        } else if (stat instanceof Stat.Break) {
            breaks = out.emit(Op.JUMP, breaks, 0, 0);
        } else {
            loop(stat);
        }
        out.setFree(free);
    }

    private void conditional(Stat.If conditional) {
        int done = Assembler.NO_JUMPS;
        int left = conditional.branches().size();
        for (Stat.Branch branch : conditional.branches()) {
            int skip = expressions.jumpIf(branch.condition(), false, Assembler.NO_JUMPS);
            block(branch.body());
            if (--left > 0 || !conditional.otherwise().isEmpty()) {
                done = out.emit(Op.JUMP, done, 0, 0);
            }
            out.land(skip);
        }
        block(conditional.otherwise());
        out.land(done);
    }

    private void loop(Stat stat) {
        int outerBreaks = breaks;
        breaks = Assembler.NO_JUMPS;
        int start = out.pc();
        if (stat instanceof Stat.While loop) {
            breaks = expressions.jumpIf(loop.condition(), false, breaks);
            block(loop.body());
            out.on(loop.line()).emit(Op.LOOP, start, 0, 0);
        } else if (stat instanceof Stat.Repeat loop) {
            loop.body().forEach(this::statement);
            breaks = expressions.jumpIf(loop.condition(), true, breaks);
            out.on(loop.line()).emit(Op.LOOP, start, 0, 0);
        } else {
            forLoop((Stat.For) stat);
        }
        out.land(breaks);
        breaks = outerBreaks;
    }

    private void forLoop(Stat.For loop) {
        int state = out.free();
        int variables = loop.variables().size();
        expressions.push(loop.values(), 3);
        // An iterator is called with a copy of the state.
        out.setFree(state + (loop.counts() ? 3 : 6));
        out.setFree(state + 3 + variables);
        int enter = out.on(loop.doLine()).emit(loop.counts() ? Op.FOR_START : Op.JUMP, Assembler.NO_JUMPS, state, 0);
        int body = out.pc();
        bind(loop.variables(), state + 3);
        block(loop.body());
        out.land(enter);
        out.label(state + 3, Chunk.Label.ITERATOR, "(for generator)");
        out.on(loop.line()).emit(loop.counts() ? Op.FOR_STEP : Op.FOR_NEXT, body, state, variables);
    }

    private void exit(Stat.Return exit) {
        int first = out.free();
        int count;
        if (exit.values().size() == 1 && exit.values().get(0) instanceof Expr.Invoke call) {
            // A native function is called in the usual way, and its results are then returned.
            expressions.pushCall(call, Op.TAIL_CALL, Op.ALL);
            count = Op.ALL;
        } else {
            count = expressions.pushAll(exit.values());
        }
        out.on(exit.line()).emit(Op.RETURN, first, count, 0);
    }

    private void assign(Stat.Assign assign) {
        List<Expr> targets = assign.targets();
        if (targets.size() == 1 && assign.values().size() == 1) {
            assign(targets.get(0), assign.values().get(0), assign.line());
            return;
        }
        int[] tables = new int[targets.size()];
        int[] keys = new int[targets.size()];
        for (int i = 0; i < targets.size(); i++) {
            if (targets.get(i) instanceof Expr.Index index) {
                tables[i] = stable(index.left(), targets);
                keys[i] = stable(index.key(), targets);
            }
        }
        int first = out.free();
        expressions.push(assign.values(), targets.size());
        for (int i = targets.size() - 1; i >= 0; i--) {
            store(targets.get(i), tables[i], keys[i], first + i, assign.line());
        }
    }

    /** Returns an operand that the assignment itself cannot change. */
    private int stable(Expr value, List<Expr> targets) {
        return value instanceof Expr.Local && targets.contains(value)
                ? expressions.push(value)
                : expressions.operand(value);
    }

    private void assign(Expr target, Expr value, int line) {
        int register = expressions.register(target);
        if (register >= 0) {
            expressions.into(value, register);
        } else if (target instanceof Expr.Index index) {
            int table = expressions.operand(index.left());
            int key = expressions.operand(index.key());
            int operand = expressions.operand(value);
            expressions.refresh(index.left(), table, value);
            expressions.refresh(index.key(), key, value);
            store(target, table, key, operand, line);
        } else {
            store(target, 0, 0, expressions.operand(value), line);
        }
    }

    private void store(Expr target, int table, int key, int value, int line) {
        if (target instanceof Expr.Index index) {
            expressions.label(index.left(), table);
            out.on(line).emit(Op.SET_TABLE, table, key, value);
        } else if (target instanceof Expr.Global global) {
            out.on(line).emit(Op.SET_GLOBAL, 0, out.constant(global.name()), value);
        } else {
            Scope.Variable variable = ((Expr.Local) target).variable();
            if (variable.owner != scope) {
                out.emit(Op.SET_UPVALUE, scope.upvalues.indexOf(variable), value, 0);
            } else {
                out.emit(variable.captured ? Op.SET_CELL : Op.MOVE, variable.register, value, 0);
            }
        }
    }
}
