package io.github.embeddedredis.internal.lua;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** An expression in the syntax tree. A line is the one that an error in that operation reports. */
sealed interface Expr {
    /** An operation on what stands to its left. Chains of them may be of any length, so nobody recurses along one. */
    sealed interface Step extends Expr {
        Expr left();
    }

    record Constant(@Nullable Object value) implements Expr {}

    record Dots() implements Expr {}

    /** A local variable of this function or an enclosing one. */
    record Local(Scope.Variable variable) implements Expr {}

    record Global(String name, int line) implements Expr {}

    record Lambda(Scope scope, List<Stat> body, int endLine) implements Expr {}

    /** A field of a constructor. Without a key it takes the next index. */
    record Field(@Nullable Expr key, Expr value, int line) {}

    record Table(List<Field> fields, int line) implements Expr {}

    /** Parentheses, which keep only the first value. */
    record Group(Expr inner) implements Expr {}

    record Unary(int op, Expr operand, int line) implements Expr {}

    record Concat(List<Expr> parts, int line) implements Expr {}

    record Arithmetic(Expr left, int op, Expr right, int line) implements Step {}

    /** The operation is the jump that is taken if the comparison holds. */
    record Comparison(Expr left, int op, boolean swapped, Expr right, int line) implements Step {}

    /** An {@code or} if it stops at a true value, and otherwise an {@code and}. */
    record Logic(Expr left, boolean stopsAt, Expr right) implements Step {}

    record Index(Expr left, Expr key, int line) implements Step {}

    record Invoke(Expr left, @Nullable String method, List<Expr> arguments, int line) implements Step {}
}
