package io.github.embeddedredis.internal.lua;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A function's variables, which the parser resolves and the compiler gives registers. It has Lua's limits on them. */
final class Scope {
    /** A local variable. */
    static final class Variable {
        final String name;
        final Scope owner;
        boolean captured;
        int register;

        private Variable(String name, Scope owner) {
            this.name = name;
            this.owner = owner;
        }
    }

    private static final int MAX_LOCALS = 200;
    private static final int MAX_UPVALUES = 60;

    final @Nullable Scope outer;
    /** The parameters, followed by {@code arg} if there are varargs. */
    final List<Variable> parameters = new ArrayList<>();

    final List<Variable> upvalues = new ArrayList<>();
    Chunk.Varargs varargs = Chunk.Varargs.NONE;
    int loops;
    private final List<Variable> visible = new ArrayList<>();
    private final Lexer lexer;
    private final int line;

    /** The main function has line zero. */
    Scope(@Nullable Scope outer, Lexer lexer, int line) {
        this.outer = outer;
        this.lexer = lexer;
        this.line = line;
    }

    /** Adds a variable to a list that becomes visible later. */
    void declare(String name, List<Variable> list) {
        if (visible.size() + list.size() >= MAX_LOCALS) {
            throw tooMany(MAX_LOCALS, "local variables");
        }
        list.add(new Variable(name, this));
    }

    void reveal(List<Variable> variables) {
        visible.addAll(variables);
    }

    int mark() {
        return visible.size();
    }

    void leave(int mark) {
        visible.subList(mark, visible.size()).clear();
    }

    /** Returns the variable of that name, or null for a global. One of an enclosing function is captured. */
    @Nullable
    Variable resolve(String name) {
        for (int i = visible.size() - 1; i >= 0; i--) {
            if (visible.get(i).name.equals(name)) {
                return visible.get(i);
            }
        }
        Variable found = outer == null ? null : outer.resolve(name);
        if (found != null && !upvalues.contains(found)) {
            if (upvalues.size() == MAX_UPVALUES) {
                throw tooMany(MAX_UPVALUES, "upvalues");
            }
            found.captured = true;
            upvalues.add(found);
        }
        return found;
    }

    LuaError tooMany(int limit, String what) {
        String function = line == 0 ? "main function" : "function at line " + line;
        return lexer.plainError(function + " has more than " + limit + " " + what);
    }
}
