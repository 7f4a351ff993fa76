package io.github.embeddedredis.internal.lua;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Parses statements and functions, and leaves expressions to {@link ExpressionParser}. */
final class Parser {
    private static final Set<String> BLOCK_ENDS = Set.of("else", "elseif", "end", "until", Token.END);

    private final Lexer lexer;
    private final ExpressionParser expressions;
    private Scope scope;
    // Lua counts the call that compiles as the first level.
    private int depth = 1;

    Parser(Lexer lexer) {
        this.lexer = lexer;
        this.scope = new Scope(null, lexer, 0);
        this.expressions = new ExpressionParser(lexer, this);
    }

    Expr.Lambda chunk() {
        scope.varargs = Chunk.Varargs.DOTS;
        // The main function has no arg, but a call fills that register all the same.
        scope.declare("", scope.parameters);
        lexer.take();
        List<Stat> body = statements();
        if (!lexer.is(Token.END)) {
            throw lexer.error("'<eof>' expected");
        }
        return new Expr.Lambda(scope, body, lexer.lastLine());
    }

    Scope scope() {
        return scope;
    }

    void descend() {
        if (++depth > Lua.MAX_NESTING) {
            throw lexer.plainError("chunk has too many syntax levels");
        }
    }

    void ascend() {
        depth--;
    }

    /** Parses from the parameters to the {@code end}. */
    Expr.Lambda function(boolean isMethod, int line) {
        Scope outer = scope;
        scope = new Scope(outer, lexer, line);
        lexer.expect("(");
        if (isMethod) {
            scope.declare("self", scope.parameters);
        }
        boolean more = !lexer.is(")");
        while (more) {
            if (lexer.skip("...")) {
                scope.varargs = Chunk.Varargs.TABLE;
                scope.declare("arg", scope.parameters);
                break;
            } else if (!lexer.is(Token.NAME)) {
                throw lexer.error("<name> or '...' expected");
            }
            scope.declare(name(), scope.parameters);
            more = lexer.skip(",");
        }
        scope.reveal(scope.parameters);
        lexer.expect(")");
        List<Stat> body = statements();
        lexer.close("end", "function", line);
        Expr.Lambda function = new Expr.Lambda(scope, body, lexer.lastLine());
        scope = outer;
        return function;
    }

    private String name() {
        return lexer.expect(Token.NAME).text();
    }

    private boolean atBlockEnd() {
        return BLOCK_ENDS.contains(lexer.token().kind());
    }

    private List<Stat> statements() {
        descend();
        List<Stat> body = new ArrayList<>();
        boolean last = false;
        while (!last && !atBlockEnd()) {
            last = lexer.is("return") || lexer.is("break");
            body.add(statement());
            lexer.skip(";");
        }
        ascend();
        return body;
    }

    private List<Stat> block() {
        int mark = scope.mark();
        List<Stat> body = statements();
        scope.leave(mark);
        return body;
    }

    private List<Stat> loopBody(String opener, int line) {
        scope.loops++;
        List<Stat> body = block();
        scope.loops--;
        lexer.close("end", opener, line);
        return body;
    }

    private Stat statement() {
        int line = lexer.line();
        if (lexer.skip("if")) {
            return conditional(line);
        } else if (lexer.skip("while")) {
            Expr condition = expressions.one();
            lexer.expect("do");
            return new Stat.While(condition, loopBody("while", line), line);
        } else if (lexer.skip("do")) {
            List<Stat> body = block();
            lexer.close("end", "do", line);
            return new Stat.Block(body);
        } else if (lexer.skip("for")) {
            return forLoop(line);
        } else if (lexer.skip("repeat")) {
            return repeatLoop(line);
        } else if (lexer.skip("function")) {
            return namedFunction(line);
        } else if (lexer.skip("local")) {
            return local();
        } else if (lexer.skip("return")) {
            return new Stat.Return(atBlockEnd() || lexer.is(";") ? List.of() : expressions.list(), lexer.lastLine());
        } else if (lexer.skip("break")) {
            if (scope.loops == 0) {
                throw lexer.error("no loop to break");
            }
            return new Stat.Break();
        }
        Expr first = expressions.suffixed();
        return first instanceof Expr.Invoke call ? new Stat.Perform(call) : assignment(first);
    }

    private Stat conditional(int line) {
        List<Stat.Branch> branches = new ArrayList<>();
        do {
            Expr condition = expressions.one();
            lexer.expect("then");
            branches.add(new Stat.Branch(condition, block()));
        } while (lexer.skip("elseif"));
        List<Stat> otherwise = lexer.skip("else") ? block() : List.of();
        lexer.close("end", "if", line);
        return new Stat.If(branches, otherwise);
    }

    private Stat repeatLoop(int line) {
        int mark = scope.mark();
        scope.loops++;
        List<Stat> body = statements();
        scope.loops--;
        lexer.close("until", "repeat", line);
        Expr condition = expressions.one();
        scope.leave(mark);
        return new Stat.Repeat(body, condition, lexer.lastLine());
    }

    private Stat forLoop(int line) {
        String first = name();
        boolean counts = lexer.is("=");
        if (!counts && !lexer.is(",") && !lexer.is("in")) {
            throw lexer.error("'=' or 'in' expected");
        }
        List<Scope.Variable> variables = new ArrayList<>();
        // The loop's state counts towards the limit on locals.
        for (String name : List.of("", "", "", first)) {
            scope.declare(name, variables);
        }
        while (lexer.skip(",")) {
            scope.declare(name(), variables);
        }
        lexer.expect(counts ? "=" : "in");
        int valuesLine = lexer.line();
        List<Expr> values = counts ? range() : expressions.list();
        lexer.expect("do");
        int doLine = lexer.lastLine();
        int mark = scope.mark();
        scope.reveal(variables);
        List<Stat> body = loopBody("for", line);
        scope.leave(mark);
        return new Stat.For(
                counts, variables.subList(3, variables.size()), values, body, counts ? line : valuesLine, doLine);
    }

    private List<Expr> range() {
        Expr start = expressions.one();
        lexer.expect(",");
        Expr limit = expressions.one();
        return List.of(start, limit, lexer.skip(",") ? new Expr.Group(expressions.one()) : new Expr.Constant(1.0));
    }

    private Stat namedFunction(int line) {
        Expr target = expressions.variable();
        boolean isMethod = false;
        while (!isMethod && (lexer.is(".") || lexer.is(":"))) {
            isMethod = lexer.take().kind().equals(":");
            target = new Expr.Index(target, new Expr.Constant(name()), line);
        }
        return new Stat.Assign(List.of(target), List.of(function(isMethod, line)), line);
    }

    private Stat local() {
        List<Scope.Variable> variables = new ArrayList<>();
        if (lexer.skip("function")) {
            scope.declare(name(), variables);
            scope.reveal(variables);
            return new Stat.LocalFunction(variables.get(0), function(false, lexer.line()));
        }
        do {
            scope.declare(name(), variables);
        } while (lexer.skip(","));
        List<Expr> values = lexer.skip("=") ? expressions.list() : List.of();
        scope.reveal(variables);
        return new Stat.Declare(variables, values);
    }

    private Stat assignment(Expr first) {
        List<Expr> targets = new ArrayList<>();
        for (Expr target = first; ; target = expressions.suffixed()) {
            if (targets.size() > Lua.MAX_NESTING - depth) {
                throw scope.tooMany(Lua.MAX_NESTING - depth, "variables in assignment");
            } else if (!(target instanceof Expr.Local
                    || target instanceof Expr.Global
                    || target instanceof Expr.Index)) {
                throw lexer.error("syntax error");
            }
            targets.add(target);
            if (!lexer.skip(",")) {
                break;
            }
        }
        lexer.expect("=");
        return new Stat.Assign(targets, expressions.list(), lexer.lastLine());
    }
}
