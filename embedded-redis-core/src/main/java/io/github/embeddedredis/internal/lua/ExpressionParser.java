package io.github.embeddedredis.internal.lua;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses expressions by precedence, and folds arithmetic on constants. */
final class ExpressionParser {
    private static final int CONCAT_LEVEL = 4;
    private static final int UNARY_LEVEL = 7;

    private final Lexer lexer;
    private final Parser parser;

    ExpressionParser(Lexer lexer, Parser parser) {
        this.lexer = lexer;
        this.parser = parser;
    }

    Expr one() {
        return above(0);
    }

    List<Expr> list() {
        List<Expr> values = new ArrayList<>();
        Expr value = one();
        while (lexer.skip(",")) {
            values.add(readNow(value));
            value = one();
        }
        values.add(value);
        return values;
    }

    private static int level(String operator) {
        return switch (operator) {
            case "or" -> 1;
            case "and" -> 2;
            case "<", ">", "<=", ">=", "==", "~=" -> 3;
            case ".." -> CONCAT_LEVEL;
            case "+", "-" -> 5;
            case "*", "/", "%" -> 6;
            case "^" -> UNARY_LEVEL + 1;
            default -> 0;
        };
    }

    /** Parses for as long as the operators bind more tightly than this. */
    private Expr above(int limit) {
        parser.descend();
        Expr left = lexer.is("not") || lexer.is("-") || lexer.is("#")
                ? unary(lexer.take().kind())
                : simple();
        while (level(lexer.token().kind()) > limit) {
            String operator = lexer.take().kind();
            boolean toTheRight = operator.equals("..") || operator.equals("^");
            left = binary(readNow(left), operator, above(level(operator) - (toTheRight ? 1 : 0)));
        }
        parser.ascend();
        return left;
    }

    private Expr unary(String operator) {
        Expr operand = above(UNARY_LEVEL);
        if (operator.equals("-") && operand instanceof Expr.Constant constant && constant.value() instanceof Double x) {
            return new Expr.Constant(-x);
        }
        int op = operator.equals("-") ? Op.NEGATE : operator.equals("#") ? Op.LENGTH : Op.NOT;
        return new Expr.Unary(op, operand, lexer.lastLine());
    }

    private Expr binary(Expr left, String operator, Expr right) {
        int line = lexer.lastLine();
        return switch (operator) {
            case "or", "and" -> logic(left, operator.equals("or"), right);
            case "==" -> new Expr.Comparison(left, Op.IF_EQUAL, false, right, line);
            case "~=" -> new Expr.Comparison(left, Op.UNLESS_EQUAL, false, right, line);
            case "<", ">" -> new Expr.Comparison(left, Op.IF_LESS, operator.equals(">"), right, line);
            case "<=", ">=" -> new Expr.Comparison(left, Op.IF_AT_MOST, operator.equals(">="), right, line);
            case ".." -> {
                List<Expr> parts = new ArrayList<>(List.of(left));
                parts.addAll(right instanceof Expr.Concat rest ? rest.parts() : List.of(right));
                yield new Expr.Concat(parts, line);
            }
            default -> arithmetic(left, Op.ADD + "+-*/%^".indexOf(operator), right, line);
        };
    }

    private static Expr logic(Expr left, boolean stopsAt, Expr right) {
        if (left instanceof Expr.Constant constant && Values.isTrue(constant.value()) != stopsAt) {
            return right instanceof Expr.Constant ? right : new Expr.Group(right);
        }
        return new Expr.Logic(left, stopsAt, right);
    }

    private static Expr arithmetic(Expr left, int op, Expr right, int line) {
        if (left instanceof Expr.Constant first
                && first.value() instanceof Double x
                && right instanceof Expr.Constant second
                && second.value() instanceof Double y) {
            double result = Metamethods.calculate(op, x, y);
            if (!Double.isNaN(result) && (y != 0 || op != Op.DIVIDE)) {
                return new Expr.Constant(result);
            }
        }
        return new Expr.Arithmetic(left, op, right, line);
    }

    private Expr simple() {
        return switch (lexer.token().kind()) {
            case Token.NUMBER, Token.STRING, "nil" ->
                new Expr.Constant(lexer.take().value());
            case "true", "false" -> new Expr.Constant(lexer.take().kind().equals("true"));
            case "..." -> {
                if (parser.scope().varargs == Chunk.Varargs.NONE) {
                    throw lexer.error("cannot use '...' outside a vararg function");
                }
                parser.scope().varargs = Chunk.Varargs.DOTS;
                lexer.take();
                yield new Expr.Dots();
            }
            case "{" -> table();
            case "function" -> {
                lexer.take();
                yield parser.function(false, lexer.line());
            }
            default -> suffixed();
        };
    }

    Expr variable() {
        String name = lexer.expect(Token.NAME).text();
        Scope.Variable local = parser.scope().resolve(name);
        return local == null ? new Expr.Global(name, lexer.lastLine()) : new Expr.Local(local);
    }

    private Expr prefix() {
        int line = lexer.line();
        if (lexer.is(Token.NAME)) {
            return variable();
        } else if (!lexer.skip("(")) {
            throw lexer.error("unexpected symbol");
        }
        Expr inner = one();
        lexer.close(")", "(", line);
        return new Expr.Group(readNow(inner));
    }

    /** Parses a name or parentheses with any indexing and calls behind it. */
    Expr suffixed() {
        Expr value = prefix();
        if (value instanceof Expr.Group group && group.inner() instanceof Expr.Constant constant) {
            value = constant;
        }
        while (true) {
            if (lexer.skip(".")) {
                value = new Expr.Index(value, name(), lexer.lastLine());
            } else if (lexer.skip("[")) {
                Expr key = one();
                lexer.expect("]");
                value = new Expr.Index(value, key, lexer.lastLine());
            } else if (lexer.skip(":")) {
                String method = lexer.expect(Token.NAME).text();
                value = call(readNow(value), method);
            } else if (lexer.is("(") || lexer.is("{") || lexer.is(Token.STRING)) {
                value = call(value, null);
            } else {
                return value;
            }
        }
    }

    private Expr name() {
        return new Expr.Constant(lexer.expect(Token.NAME).text());
    }

    private Expr call(Expr function, @Nullable String method) {
        int line = lexer.line();
        int methodLine = lexer.lastLine();
        List<Expr> arguments = List.of();
        if (lexer.is("{") || lexer.is(Token.STRING)) {
            arguments = List.of(simple());
        } else if (!lexer.is("(")) {
            throw lexer.error("function arguments expected");
        } else if (line != methodLine) {
            throw lexer.error("ambiguous syntax (function call x new statement)");
        } else {
            lexer.take();
            arguments = lexer.is(")") ? arguments : list();
            lexer.close(")", "(", line);
            if (!arguments.isEmpty()) {
                arguments.set(arguments.size() - 1, readNow(arguments.get(arguments.size() - 1)));
            }
        }
        return new Expr.Invoke(function, method, arguments, line);
    }

    private Expr table() {
        int line = lexer.line();
        lexer.expect("{");
        List<Expr.Field> fields = new ArrayList<>();
        boolean more = true;
        while (more && !lexer.is("}")) {
            Expr key = null;
            if (lexer.is(Token.NAME) && lexer.peek().kind().equals("=")) {
                key = name();
            } else if (lexer.skip("[")) {
                key = one();
                lexer.expect("]");
            }
            if (key != null) {
                lexer.expect("=");
            }
            fields.add(new Expr.Field(key, one(), lexer.lastLine()));
            more = lexer.skip(",") || lexer.skip(";");
        }
        lexer.close("}", "{", line);
        int last = fields.size() - 1;
        if (last >= 0 && fields.get(last).key() == null) {
            fields.set(last, new Expr.Field(null, readNow(fields.get(last).value()), line));
        }
        return new Expr.Table(fields, line);
    }

    /** Lua reports a failed read on the line where it learns what the value is for, which may be a later one. */
    private Expr readNow(Expr value) {
        if (value instanceof Expr.Global global) {
            return new Expr.Global(global.name(), lexer.lastLine());
        }
        return value instanceof Expr.Index index ? new Expr.Index(index.left(), index.key(), lexer.lastLine()) : value;
    }
}
