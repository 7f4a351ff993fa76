package io.github.embeddedredis.internal.lua;

import java.util.List;

/** A statement in the syntax tree. */
sealed interface Stat {
    record Declare(List<Scope.Variable> variables, List<Expr> values) implements Stat {}

    record LocalFunction(Scope.Variable variable, Expr function) implements Stat {}

    record Assign(List<Expr> targets, List<Expr> values, int line) implements Stat {}

    record Perform(Expr.Invoke call) implements Stat {}

    record Block(List<Stat> body) implements Stat {}

    record Branch(Expr condition, List<Stat> body) {}

    record If(List<Branch> branches, List<Stat> otherwise) implements Stat {}

    record While(Expr condition, List<Stat> body, int line) implements Stat {}

    record Repeat(List<Stat> body, Expr condition, int line) implements Stat {}

    /** A numeric loop if it counts, with start, limit and step as its values, and otherwise a generic one. */
    record For(boolean counts, List<Scope.Variable> variables, List<Expr> values, List<Stat> body, int line, int doLine)
            implements Stat {}

    record Return(List<Expr> values, int line) implements Stat {}

    record Break() implements Stat {}
}
