package io.github.embeddedredis.generated;

/** Programs that show a table's order and length as it changes, and the steps of a sort. */
public final class Tables {
    private Tables() {}

    public static String changes(Dice dice) {
        String fields =
                dice.repeat(0, 9, ", ", () -> dice.oneIn(4) ? "[" + key(dice) + "] = " + value(dice) : value(dice));
        return "local t = {" + fields + "}\n" + dice.repeat(5, 30, "\n", () -> change(dice) + " out(#t, t)");
    }

    private static String change(Dice dice) {
        int from = dice.between(-1, 12);
        int to = dice.between(-1, 20);
        return switch (dice.below(14)) {
            case 0 -> "t[#t + 1] = " + value(dice);
            case 1 -> "table.insert(t, " + value(dice) + ")";
            case 2 -> "table.insert(t, " + from + ", " + value(dice) + ")";
            case 3 -> "out(table.remove(t" + (dice.oneIn(2) ? "" : ", " + from) + "))";
            case 4 -> Expressions.call("table.concat", dice.pick("t", "t, ','", "t, ',', " + from + ", " + to));
            case 5 -> "out(table.maxn(t), unpack(t" + (dice.oneIn(2) ? "" : ", " + from + ", " + to) + "))";
            case 6 -> "for i = %d, %d, %s do t[i] = %s end".formatted(from, to, dice.word("1 1 2 -1"), value(dice));
            case 7 -> "for k, v in pairs(t) do if v == " + dice.below(4) + " then t[k] = nil end end";
            case 8 -> "for i, v in ipairs(t) do out(i, v) end";
            default -> "t[" + key(dice) + "] = " + value(dice);
        };
    }

    private static String key(Dice dice) {
        return switch (dice.below(8)) {
            case 0, 1 -> Dice.quote(dice.text("abk", 3));
            case 2 -> dice.oneIn(3) ? dice.word("true false") : Dice.quote(dice.bytes(40));
            case 3 -> dice.number();
            default -> "" + dice.between(0, 18);
        };
    }

    private static String value(Dice dice) {
        return dice.word("0 1 2 3 1 2 3 'v' nil nil false");
    }

    public static String sort(Dice dice) {
        String elements = dice.repeat(
                0, dice.oneIn(4) ? 120 : 12, ", ", () -> dice.oneIn(400) ? dice.word("nil 'x'") : "" + dice.below(50));
        String order = dice.pick(
                "a < b",
                "a > b",
                "a % 4 < b % 4",
                "a % 7 > b % 7",
                "a <= b",
                "a ~= b",
                "false",
                "n % 3 == 0",
                "n % 5 > 0");
        return """
                local t, n, seen = {%s}, 0, {}
                try(table.sort, t, %s)
                out(t, table.concat(seen, ' '))""".formatted(
                        elements,
                        dice.oneIn(5)
                                ? "nil"
                                : "function(a, b) n = n + 1 seen[n] = tostring(a) .. ':' .. tostring(b) return " + order
                                        + " end");
    }
}
