package io.github.embeddedredis.generated;

import java.util.function.Supplier;

/** Programs for the string library. */
public final class Strings {
    private static final String ALPHABET = "aaabbbc A1 ().-%]\0\351";

    private Strings() {}

    public static String patterns(Dice dice) {
        return dice.repeat(12, 12, "\n", () -> {
            String subject = Dice.quote(dice.text(dice.oneIn(2) ? "ab" : ALPHABET, 14));
            String pattern = dice.oneIn(5)
                    ? dice.text("ab.%[]^$()*+-?1bf\0", 7)
                    : dice.pick("", "", "", "^") + sequence(dice, 2) + dice.pick("", "", "", "$");
            String both = subject + ", " + Dice.quote(pattern);
            String start = dice.oneIn(3) ? ", " + dice.between(-16, 16) : "";
            return switch (dice.below(5)) {
                case 0 -> Expressions.call("string.find", both + (dice.oneIn(8) ? ", 1, true" : start));
                case 1 -> Expressions.call("string.match", both + start);
                case 2 -> "try(function() for a, b in string.gmatch(" + both + ") do out(a, b) end end)";
                default -> Expressions.call("string.gsub", both + ", " + replacement(dice) + start);
            };
        });
    }

    private static String sequence(Dice dice, int depth) {
        return dice.repeat(1, 3, "", () -> switch (dice.below(12)) {
            case 0, 1, 2 -> depth == 0 ? "()" : "(" + sequence(dice, depth - 1) + ")";
            case 3 -> dice.word("%b() %bab %baa %1 %1 %2 ()");
            case 4 -> "%f" + set(dice);
            default ->
                (dice.oneIn(4) ? set(dice) : dice.word("a a b b . . %a %w %d %s %p %l %u %x %c %z %A %S %W %. %%"))
                        + dice.pick("", "", "*", "+", "-", "?");
        });
    }

    private static String set(Dice dice) {
        return dice.word("[ [ [^")
                + dice.repeat(1, 3, "", () -> dice.word("a b a-c A-z %a %d %S %z %] - ] ^ ( \200-\377")) + "]";
    }

    private static String replacement(Dice dice) {
        return switch (dice.below(5)) {
            case 0 -> "{a = 'X', b = false, ab = 1.5, [1] = 'one', [''] = '_', c = {}}";
            case 1 -> "function(...) out(...) return " + dice.word("... nil false 7 '%1' select('#',...)") + " end";
            default -> Dice.quote(dice.repeat(0, 3, "", () -> dice.word("x < %0 %1 %1 %2 %% %")));
        };
    }

    public static String format(Dice dice) {
        return dice.repeat(15, 15, "\n", () -> {
            String conversion = dice.word("d i u o x X c e E f f g g G s s q y");
            String specification = "%" + dice.text("-+ #0", dice.oneIn(20) ? 6 : 2)
                    + (dice.oneIn(2) ? "" : dice.between(1, dice.oneIn(9) ? 105 : 20))
                    + (dice.oneIn(2) ? "" : "." + (dice.oneIn(9) ? dice.text("0123456789", 2) : dice.below(18)))
                    + conversion;
            String argument = switch (conversion) {
                case "s", "q" ->
                    dice.oneIn(4) ? dice.number() : Dice.quote(dice.text("ab\"\\\n\r\0\377", dice.oneIn(5) ? 130 : 8));
                case "c" -> "" + dice.between(-5, 300);
                // What C makes of a number outside the integer type depends on the processor.
                case "d", "i" -> "math.fmod(" + dice.number() + ", 2^63)";
                case "u", "o", "x", "X" -> "math.fmod(math.abs(" + dice.number() + "), 2^64)";
                default -> dice.oneIn(20) ? dice.word("1/0 -1/0") : dice.number();
            };
            return Expressions.call("string.format", Dice.quote("<" + specification + ">%%") + ", " + argument);
        });
    }

    public static String slices(Dice dice) {
        Supplier<String> position =
                () -> dice.oneIn(8) ? dice.word("nil 1.5 -1.5 '2' 'x' 2^31 -2^31 2^40") : "" + dice.between(-12, 12);
        return "local s = " + Dice.quote(dice.bytes(10)) + "\n"
                + dice.repeat(10, 10, "\n", () -> switch (dice.below(5)) {
                    case 0 -> Expressions.call("s:" + dice.word("upper lower reverse len"), "");
                    case 1 -> Expressions.call("s:rep", "" + dice.between(-1, 4));
                    case 2 ->
                        Expressions.call("string.char", dice.repeat(0, 4, ", ", () -> "" + dice.between(-9, 265)));
                    default -> Expressions.call("s:" + dice.word("sub byte"), dice.repeat(0, 2, ", ", position));
                });
    }
}
