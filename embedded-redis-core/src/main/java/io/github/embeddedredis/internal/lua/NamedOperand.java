package io.github.embeddedredis.internal.lua;

import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * Finds the part of an expression after which an error message names its value. Lua does not know which way
 * {@code and} and {@code or} went, and assumes that each test cut its operator short. So {@code a or b} has no name, and
 * {@code a and b or c} is always called {@code c}.
 */
final class NamedOperand {
    /** Where the assumed path stands: on an operand that is not tested yet, or on its way out with a truth. */
    private record Path(@Nullable Expr operand, boolean truth) {}

    private NamedOperand() {}

    static @Nullable Expr of(Expr expression) {
        return expression instanceof Expr.Group || expression instanceof Expr.Logic
                ? follow(expression).operand
                : expression;
    }

    private static Path follow(Expr expression) {
        if (expression instanceof Expr.Group group) {
            return follow(group.inner());
        } else if (expression instanceof Expr.Unary unary && unary.op() == Op.NOT) {
            Path inner = follow(unary.operand());
            if (inner.operand instanceof Expr.Constant constant) {
                return new Path(new Expr.Constant(!Values.isTrue(constant.value())), false);
            }
            return new Path(inner.operand == null ? null : unary, !inner.truth);
        }
        ArrayDeque<Expr.Logic> chain = new ArrayDeque<>();
        for (Expr at = expression; at instanceof Expr.Logic logic; at = logic.left()) {
            chain.push(logic);
        }
        Path path = chain.isEmpty()
                ? new Path(expression, false)
                : follow(chain.element().left());
        for (Expr.Logic logic : chain) {
            path = goesOn(path, logic.stopsAt()) ? follow(logic.right()) : new Path(null, logic.stopsAt());
        }
        return path;
    }

    private static boolean goesOn(Path path, boolean stopsAt) {
        if (path.operand == null) {
            return path.truth != stopsAt;
        }
        // A constant needs no test.
        return path.operand instanceof Expr.Constant constant && Values.isTrue(constant.value()) != stopsAt;
    }
}
