package io.github.embeddedredis.generated;

/** Programs for {@code struct}, {@code cjson} and {@code cmsgpack}, on sound and on damaged input. */
public final class Codecs {
    private static final int DEPTH = 3;

    private Codecs() {}

    /** Packs values that suit a format, and unpacks them whole, cut short and from other offsets. */
    public static String struct(Dice dice) {
        return dice.repeat(6, 6, "\n", () -> {
            StringBuilder format = new StringBuilder();
            StringBuilder values = new StringBuilder();
            for (int fields = dice.below(7); fields > 0; fields--) {
                field(dice, format, values);
            }
            return """
                    do local f = %s
                    local ok, s = pcall(struct.pack, f%s) out(ok, s) try(struct.size, f)
                    try(struct.unpack, f, s) try(struct.unpack, f, s:sub(1, %d)) try(struct.unpack, f, %s, %d) end""".formatted(
                            Dice.quote(sometimesDamaged(dice, format.toString(), "c0s!3<z?i9\0")),
                            values,
                            dice.between(-4, 8),
                            Dice.quote(dice.bytes(60)),
                            dice.between(-2, 6));
        });
    }

    private static void field(Dice dice, StringBuilder format, StringBuilder values) {
        String text = dice.bytes(6);
        switch (dice.below(10)) {
            case 0, 1 -> format.append(dice.pick("<", ">", ">", " ", "x", "!", "!2", "!4", "!16"));
            case 2 -> {
                format.append(dice.word("s c c0 c2 c3"));
                values.append(", ").append(Dice.quote(text));
            }
            case 3 -> {
                format.append(dice.word("B h I L d")).append("c0");
                values.append(", ").append(text.length()).append(", ").append(Dice.quote(text));
            }
            default -> {
                format.append(
                        dice.oneIn(4)
                                ? dice.word("i I") + dice.below(dice.oneIn(4) ? 34 : 9)
                                : dice.word("b B h H i I l L T f d"));
                values.append(", ").append(dice.oneIn(20) ? scalar(dice) : dice.number());
            }
        }
    }

    public static String jsonEncode(Dice dice) {
        return settings(dice)
                + dice.repeat(
                        6,
                        6,
                        "\n",
                        () -> "do local ok, s = pcall(json.encode, " + value(dice, DEPTH)
                                + ") out(ok, s) try(json.decode, s) end");
    }

    public static String jsonDecode(Dice dice) {
        return settings(dice)
                + dice.repeat(
                        10,
                        10,
                        "\n",
                        () -> "try(json.decode, "
                                + Dice.quote(sometimesDamaged(dice, json(dice, DEPTH), "[]{}:,\"\\u0d8 .e-+xn\0\377"))
                                + ")");
    }

    /** The sparse ratio is never 0, with which one large key would become gigabytes of nulls. */
    private static String settings(Dice dice) {
        return "local json = cjson.new()\n"
                + dice.repeat(
                        0,
                        4,
                        "",
                        () -> "try(json."
                                + (dice.oneIn(3)
                                        ? "encode_sparse_array, " + dice.word("true false 'on' nil") + ", "
                                                + dice.word("-1 1 2 3 4") + ", " + dice.below(14)
                                        : dice.oneIn(2)
                                                ? dice.word(
                                                                "encode_max_depth decode_max_depth encode_number_precision encode_number_precision")
                                                        + ", " + dice.below(dice.oneIn(2) ? 4 : 16)
                                                : dice.word(
                                                                "encode_invalid_numbers decode_invalid_numbers encode_keep_buffer")
                                                        + ", " + dice.word("true false false 'on' 'off' 'null' nil 1"))
                                + ")\n");
    }

    private static String json(Dice dice, int depth) {
        String space = dice.oneIn(4) ? dice.text(" \t\r\n", 2) : "";
        return space
                + switch (dice.below(depth > 0 ? 8 : 5)) {
                    case 0, 1 -> dice.number();
                    case 2 ->
                        dice.oneIn(2)
                                ? dice.word("true false null")
                                : dice.word("+1 007 -0 1. -.5 1E+2 0X1.8P1 0x.p inf -Infinity NaN nan(a) 1e999");
                    case 3, 4 -> jsonString(dice);
                    case 5 -> "[" + dice.repeat(0, 6, ",", () -> json(dice, depth - 1)) + space + "]";
                    default ->
                        "{"
                                + dice.repeat(
                                        0, 6, ",", () -> space + jsonString(dice) + space + ":" + json(dice, depth - 1))
                                + "}";
                };
    }

    private static String jsonString(Dice dice) {
        return '"'
                + dice.repeat(0, 3, "", () -> switch (dice.below(12)) {
                    case 0 -> "\\" + dice.word("\" \\ / b f n r t");
                    case 1 -> "\\u%04x".formatted(dice.below(1 << dice.between(1, 16)));
                    case 2 -> "\\u%04X\\u%04x".formatted(dice.between(0xD7F0, 0xDC10), dice.between(0xDBF0, 0xE010));
                    default -> dice.text("abk1 \t\351", 3);
                })
                + '"';
    }

    public static String messagePack(Dice dice) {
        return dice.repeat(4, 4, "\n", () ->
                """
                do local s = cmsgpack.pack(%s) out(s)
                try(cmsgpack.unpack, s) try(cmsgpack.unpack, s:sub(1, %d)) try(cmsgpack.unpack_limit, s, %d) end""".formatted(dice.repeat(1, 3, ", ", () -> value(dice, DEPTH)), dice.between(-6, 12), dice.below(3)));
    }

    /** Here a table can be a key. Its address then decides the order, so maps are shown sorted. */
    public static String messageUnpack(Dice dice) {
        return """
                local function sorted(v)
                  if type(v) ~= 'table' then return show(v) end
                  local parts = {}
                  for k, e in pairs(v) do parts[#parts + 1] = sorted(k) .. '=' .. sorted(e) end
                  table.sort(parts)
                  return '{' .. table.concat(parts, ',') .. '}'
                end
                local function read(ok, ...) out(ok, select('#', ...), sorted({...})) end
                """
                + dice.repeat(
                        10,
                        10,
                        "\n",
                        () -> "read(pcall(cmsgpack.%s))"
                                .formatted(dice.pick(
                                                "unpack, %s",
                                                "unpack, %s",
                                                "unpack_one, %s, " + dice.between(-1, 4),
                                                "unpack_limit, %s, " + dice.between(-1, 3) + ", " + dice.below(3))
                                        .formatted(Dice.quote(sometimesDamaged(
                                                dice,
                                                dice.repeat(1, 3, "", () -> packed(dice, DEPTH)),
                                                "\0\1\201\222\243\300\301\304\312\331\335\337\377")))));
    }

    /** Returns MessagePack in any of its forms, not only the shortest. */
    private static String packed(Dice dice, int depth) {
        int length = dice.below(5);
        return switch (dice.below(depth > 0 ? 8 : 5)) {
            case 0 -> Character.toString(dice.between(-32, 127) & 0xFF);
            case 1 -> dice.pick("\300", "\302", "\303");
            case 2, 3 -> {
                int tag = dice.between(0xCA, 0xD3);
                yield (char) tag
                        + dice.repeat(
                                1 << (tag & 3),
                                1 << (tag & 3),
                                "",
                                () -> Character.toString(dice.oneIn(3) ? 0xFF : dice.below(256)));
            }
            case 4 ->
                header(dice, length, 0xA0, "\331", "\332\0", "\333\0\0\0")
                        + dice.repeat(length, length, "", () -> dice.word("a b \0 \377"));
            case 5, 6 ->
                header(dice, length, 0x90, "\334\0", "\335\0\0\0")
                        + dice.repeat(length, length, "", () -> packed(dice, depth - 1));
            default ->
                header(dice, length, 0x80, "\336\0", "\337\0\0\0")
                        + dice.repeat(
                                length, length, "", () -> packed(dice, dice.below(10) / 9) + packed(dice, depth - 1));
        };
    }

    private static String header(Dice dice, int length, int shortTag, String... longForms) {
        return dice.oneIn(2) ? Character.toString(shortTag + length) : dice.pick(longForms) + (char) length;
    }

    private static String value(Dice dice, int depth) {
        return switch (depth > 0 ? dice.below(6) : 0) {
            case 0, 1, 2 -> scalar(dice);
            case 3 -> "{" + dice.repeat(0, depth == 1 ? 18 : 4, ", ", () -> value(dice, depth - 1)) + "}";
            case 4 ->
                "{" + dice.repeat(1, 5, ", ", () -> "[" + dice.between(1, 14) + "] = " + value(dice, depth - 1)) + "}";
            default ->
                "{" + dice.repeat(1, depth == 1 ? 18 : 4, ", ", () -> "[" + key(dice) + "] = " + value(dice, depth - 1))
                        + "}";
        };
    }

    private static String key(Dice dice) {
        return dice.oneIn(60) ? "true" : dice.oneIn(3) ? dice.number() : Dice.quote(dice.text("abk/", 3));
    }

    private static String scalar(Dice dice) {
        return switch (dice.below(8)) {
            case 0, 1, 2 -> dice.number();
            case 3 -> dice.word("2^ -2^") + dice.word("5 7 8 15 16 31 32 53 63 64") + " + " + dice.between(-1, 1);
            case 4, 5 -> Dice.quote(dice.bytes(dice.oneIn(6) ? 40 : 5));
            default -> dice.oneIn(12) ? dice.word("1/0 -1/0 type") : dice.word("true false nil cjson.null '12'");
        };
    }

    /** Half the time, replaces a few characters with others of the alphabet, or cuts the text short. */
    private static String sometimesDamaged(Dice dice, String text, String alphabet) {
        int at = dice.below(text.length() + 1);
        return switch (dice.below(6)) {
            case 0 -> text.substring(0, at);
            case 1, 2 ->
                text.substring(0, at)
                        + dice.text(alphabet, 2)
                        + text.substring(Math.min(text.length(), at + dice.below(3)));
            default -> text;
        };
    }
}
