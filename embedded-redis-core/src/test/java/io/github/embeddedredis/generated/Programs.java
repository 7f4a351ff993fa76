package io.github.embeddedredis.generated;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Whole programs of nested statements. Every loop is bounded and a function calls only those made before it, so each
 * ends. Variables mostly hold numbers, and now and then something that makes the next operator fail.
 */
public final class Programs {
    private static final String START = """
            local a, b, c, t, later = 1, 2, 3, {4, 5, 6, x = 7}, {}
            local function three(...) return 8, 9, ... end
            local o = setmetatable({}, {__index = function(_, k) out('get', k) return 2 end,
              __newindex = function(_, k, v) out('set', k, v) end, __call = function(_, ...) return 3, ... end,
              __add = function(x, y) out('add', x, y) return 4 end, __concat = function(x, y) out('join', x, y) return 5 end})
            local function pause(...) if coroutine.running() then return coroutine.yield(...) end return ... end
            """;

    private final Dice dice;
    private final List<String> variables = new ArrayList<>(List.of("a", "b", "c"));
    private final List<String> functions = new ArrayList<>(List.of("three", "o"));
    private int names;
    private boolean inLoop;
    private boolean hasVarargs = true;

    private Programs(Dice dice) {
        this.dice = dice;
    }

    public static String program(Dice dice) {
        Programs writer = new Programs(dice);
        return START
                + dice.repeat(3, 3, "\n", () -> "try(function(...)\n" + writer.block(3) + "\nend, 1, 2)")
                + "\nout(a, b, c, t) for i = 1, math.min(#later, 20) do try(later[i]) end";
    }

    /** Breaks lines inside statements, which decides the line that an error names. */
    public static String spread(Dice dice) {
        String body = program(dice).substring(START.length());
        return START + Pattern.compile(" ").matcher(body).replaceAll(space -> dice.oneIn(3) ? "\n" : " ");
    }

    /** Compiles programs in which a word was dropped or replaced. */
    public static String damaged(Dice dice) {
        return dice.repeat(4, 4, "\n", () -> {
            String[] words = new Programs(dice).block(1).split(" ");
            words[dice.below(words.length)] = dice.oneIn(3)
                    ? ""
                    : dice.word(
                            "end do then ( ) { } [ ] = == , ; : . .. ... 1 1x 'a' ' [[ [= --[[ \n local function return break until in ~ \\");
            return "out(loadstring(" + Dice.quote(String.join(" ", words)) + ", '=s'))";
        });
    }

    /** The new variables are in scope for this block alone. */
    private String block(int depth, String... declared) {
        int outerVariables = variables.size();
        int outerFunctions = functions.size();
        variables.addAll(List.of(declared));
        String statements = dice.repeat(1, 4, "\n", () -> statement(depth) + ";");
        if (dice.oneIn(6)) {
            statements += inLoop && dice.oneIn(2) ? " break" : " return " + list(0);
        }
        variables.subList(outerVariables, variables.size()).clear();
        functions.subList(outerFunctions, functions.size()).clear();
        return statements;
    }

    private String loop(int depth, String... declared) {
        boolean outer = inLoop;
        inLoop = true;
        String body = block(depth, declared);
        inLoop = outer;
        return body;
    }

    private String function(int depth) {
        boolean outerLoop = inLoop;
        boolean outerVarargs = hasVarargs;
        inLoop = false;
        hasVarargs = dice.oneIn(2);
        String parameter = newName();
        String text = "(%s%s)\ndo %s end return %s\nend"
                .formatted(parameter, hasVarargs ? ", ..." : "", block(depth, parameter), list(1));
        inLoop = outerLoop;
        hasVarargs = outerVarargs;
        return text;
    }

    private String statement(int depth) {
        String name = newName();
        int inner = depth - 1;
        return switch (dice.below(depth == 0 ? 7 : 17)) {
            case 0, 1 -> "out(" + list(1) + ")";
            case 2 -> target() + " = " + number(2);
            case 3 -> target() + ", " + target() + " = " + number(1) + ", " + list(1);
            case 4 -> {
                String text = "local " + name + " = " + number(2);
                variables.add(name);
                yield text;
            }
            case 5 ->
                "later[#later + 1] = function() %1$s = %1$s + 1 return %1$s, %2$s end"
                        .formatted(dice.pick(variables), dice.pick(variables));
            case 6 ->
                dice.oneIn(8)
                        ? "error(" + dice.pick("'e'", "'e', 2", "'e', 0", "{1}", "a") + ")"
                        : "out(pause(" + list(0) + "))";
            case 7, 8 ->
                "if " + condition(3) + " then\n" + block(inner)
                        + dice.repeat(0, 1, "", () -> "\nelseif " + condition(2) + " then " + block(inner))
                        + dice.repeat(0, 1, "", () -> "\nelse " + block(inner)) + "\nend";
            case 9 ->
                "for %s = %s do\n%s\nend"
                        .formatted(name, dice.word("1,3 3,1,-1 0,1,0.5 1,0 '1',2 2,-2,-3"), loop(inner, name));
            case 10 ->
                "for _, %s in %s({%s}) do\n%s\nend"
                        .formatted(name, dice.word("pairs ipairs"), list(0), loop(inner, name));
            case 11 ->
                "local %1$s = 0 while %1$s < 3 and (%2$s) do %1$s = %1$s + 1\n%3$s\nend"
                        .formatted(name, condition(2), loop(inner));
            case 12 ->
                "local %1$s = 0 repeat %1$s = %1$s + 1 local seen = %1$s later[#later + 1] = function() return seen end do\n%2$s\nend until seen > 2 or %3$s"
                        .formatted(name, loop(inner), condition(1));
            case 13, 14 -> {
                String text = "local function " + name + function(inner);
                functions.add(name);
                yield text + " out(" + name + "(" + list(1) + "))";
            }
            case 15 -> "try(function" + function(inner) + ", " + list(1) + ")";
            default ->
                "local %1$s = coroutine.create(function%2$s) for i = 1, 3 do out(coroutine.resume(%1$s, i)) out(coroutine.status(%1$s)) end"
                        .formatted(name, function(inner));
        };
    }

    private String newName() {
        return "v" + names++;
    }

    private String target() {
        return dice.oneIn(3) ? dice.word("t.x t[1] t[2] o.y") : dice.pick(variables);
    }

    private String list(int least) {
        return dice.repeat(least, 3, ", ", () -> switch (dice.below(8)) {
            case 0 -> hasVarargs ? "..." : "three()";
            case 1 -> call(1);
            case 2 -> dice.oneIn(2) ? condition(2) : number(2);
            default -> number(2);
        });
    }

    private String call(int depth) {
        return dice.pick(functions) + "(" + dice.repeat(1, 2, ", ", () -> number(depth)) + ")";
    }

    private String number(int depth) {
        int inner = depth - 1;
        return switch (dice.below(depth == 0 ? 5 : 14)) {
            case 0 -> dice.oneIn(30) ? dice.word("nil t.none 'x' true {}") : "" + dice.between(0, 9);
            case 1, 2, 3 -> dice.pick(variables);
            case 4 -> dice.word("t.x t[1] t[2] #t o.y '2' 1.5");
            case 5 -> "(" + condition(inner) + " and " + number(inner) + " or " + number(inner) + ")";
            case 6 -> "(" + number(inner) + dice.pick(" and ", " or ") + number(inner) + ")";
            case 7 -> call(inner);
            case 8 -> dice.pick("- ", "o + ") + number(inner);
            case 9 ->
                dice.oneIn(2)
                        ? "#(" + number(inner) + " .. 'x' .. " + number(inner) + ")"
                        : "(" + number(inner) + " .. o)";
            case 10 -> "(" + number(inner) + ") % " + dice.between(2, 7);
            default -> number(inner) + dice.pick(" + ", " - ", " * ", " +\n") + number(inner);
        };
    }

    private String condition(int depth) {
        return switch (dice.below(depth == 0 ? 3 : 7)) {
            case 0 -> dice.oneIn(2) ? dice.word("true false nil t.none 1") : dice.pick(variables);
            case 1, 2 -> number(depth / 2) + " " + dice.word("< <= > >= == ~=") + " " + number(0);
            case 3 -> "not (" + condition(depth - 1) + ")";
            case 4 -> "(" + condition(depth - 1) + ")";
            default -> condition(depth - 1) + dice.pick(" and ", " or ") + condition(depth - 1);
        };
    }
}
