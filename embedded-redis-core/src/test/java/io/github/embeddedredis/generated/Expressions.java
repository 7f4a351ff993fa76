package io.github.embeddedredis.generated;

import java.util.function.Supplier;

/** Programs of single expressions: operators, conversions, and the functions on numbers. */
public final class Expressions {
    private Expressions() {}

    /** Mixes constants with variables, since the compiler computes what it can. */
    public static String arithmetic(Dice dice) {
        return "local a, b, c = %s, %s, %s\n".formatted(dice.number(), dice.number(), dice.number())
                + dice.repeat(
                        10,
                        10,
                        "\n",
                        () -> "do local x = " + sum(dice, 3) + " out(x, x .. '', x < a, x >= b, x == c) end");
    }

    private static String sum(Dice dice, int depth) {
        return switch (depth == 0 ? dice.below(2) : dice.below(9)) {
            case 0 -> dice.number();
            case 1 -> dice.word("a b c");
            case 2 -> "- " + sum(dice, depth - 1);
            case 3 -> "(" + sum(dice, depth - 1) + ")";
            // Other powers may differ in the last bit between C libraries.
            case 4 -> dice.between(-4, 10) + " ^ " + dice.between(-3, 14);
            default -> sum(dice, depth - 1) + " " + dice.word("+ - * / %") + " " + sum(dice, depth - 1);
        };
    }

    public static String coercion(Dice dice) {
        return dice.repeat(12, 12, "\n", () -> {
            String use = switch (dice.below(6)) {
                case 0 -> "tonumber(a), tonumber(b)";
                case 1 -> "tonumber(a, " + dice.word("2 8 10 16 36 1") + ")";
                case 2 -> dice.pick("-a", "#a", "not a", "a()", "a.x", "a:len()", "math.abs(a)", "string.len(a)");
                default ->
                    dice.word("a t.a (a) 2 '3'") + " " + dice.word("+ - * / % .. == ~= < <= > >= and or") + " "
                            + dice.word("b b t.b 2 'x'");
            };
            return "try(function(a, b) local t = {a = a, b = b} out(%s) end, %s, %s)"
                    .formatted(use, value(dice), value(dice));
        });
    }

    private static String value(Dice dice) {
        return switch (dice.below(7)) {
            case 0 -> dice.word("nil true false {} 1/0");
            case 1, 2 -> dice.number();
            case 3 -> Dice.quote(dice.text(" \t\n", 1) + dice.number() + dice.text(" \r\0x", 1));
            case 4 -> Dice.quote(dice.word("0x -0x 0X") + dice.text("019aF.p", 5));
            case 5 -> Dice.quote(dice.text("+-", 1) + dice.word("inf INF infinity infinit nan nan(1) nanx"));
            default -> Dice.quote(dice.text("0011279.e-+ xf", 5));
        };
    }

    public static String library(Dice dice) {
        Supplier<String> small = () -> "" + dice.between(-40, 40);
        return "math.randomseed(%d)\n".formatted(dice.between(-1_000_000_000, 1_000_000_000))
                + dice.repeat(15, 15, "\n", () -> switch (dice.below(8)) {
                    case 0, 1 -> call("math." + dice.word("abs ceil floor sqrt modf frexp deg rad"), dice.number());
                    case 2 -> call("math." + dice.word("fmod min max"), dice.repeat(1, 3, ", ", dice::number));
                    case 3 -> call("math.ldexp", dice.number() + ", " + dice.between(-1100, 1100));
                    case 4 -> call("math.random", dice.repeat(0, 2, ", ", small));
                    // The last bit of these differs between C libraries.
                    case 5 ->
                        "out((string.format('%%.10g', math.%s(%s, %s)):gsub('%%-nan', 'nan')))"
                                .formatted(
                                        dice.word("sin cos tan asin acos atan atan2 sinh cosh tanh exp log log10 pow"),
                                        dice.number(),
                                        dice.number());
                    case 6 ->
                        call(
                                "bit." + dice.word("tobit bnot bswap band bor bxor"),
                                dice.repeat(1, 3, ", ", dice::number));
                    default ->
                        call(
                                "bit." + dice.word("lshift rshift arshift rol ror tohex"),
                                dice.number() + ", " + small.get());
                });
    }

    /** Calls from Lua, so that an error names the function. */
    static String call(String function, String arguments) {
        return "try(function() out(" + function + "(" + arguments + ")) end)";
    }
}
