package io.github.embeddedredis.internal.lua.lib;

import io.github.embeddedredis.internal.lua.Args;
import io.github.embeddedredis.internal.lua.Values;

/** Steps through the format of a {@code struct} function. Sizes and byte order are those of a 64-bit x86 or ARM. */
final class StructFormat {
    private static final int MAX_INTEGER_SIZE = 32;

    /** What an option stands for. */
    enum Kind {
        SIGNED,
        UNSIGNED,
        FLOAT,
        PADDING,
        /** So many characters, where none means all there are, or as many as the number before them says. */
        CHARACTERS,
        /** Characters up to a zero byte. */
        TERMINATED,
        /** No field: it is for {@link StructFormat#applySetting}. */
        OTHER
    }

    private final Args args;
    private final String text;
    private int at;
    private char option;
    private Kind kind = Kind.OTHER;
    private int size;
    private boolean bigEndian;
    private int alignment = 1;

    StructFormat(Args args) {
        this.args = args;
        this.text = Values.untilZero(args.string(1));
    }

    /** Moves to the next option, unless there is none. */
    boolean advance() {
        if (at == text.length()) {
            return false;
        }
        args.lua().tick();
        option = text.charAt(at++);
        Kind integer = Character.isLowerCase(option) ? Kind.SIGNED : Kind.UNSIGNED;
        switch (option) {
            case 'b', 'B' -> become(integer, Byte.BYTES);
            case 'h', 'H' -> become(integer, Short.BYTES);
            case 'i', 'I' -> become(integer, integerSize());
            case 'l', 'L', 'T' -> become(integer, Long.BYTES);
            case 'f' -> become(Kind.FLOAT, Float.BYTES);
            case 'd' -> become(Kind.FLOAT, Double.BYTES);
            case 'x' -> become(Kind.PADDING, 1);
            case 'c' -> become(Kind.CHARACTERS, count(1));
            case 's' -> become(Kind.TERMINATED, 0);
            default -> become(Kind.OTHER, 0);
        }
        return true;
    }

    Kind kind() {
        return kind;
    }

    int size() {
        return size;
    }

    boolean isBigEndian() {
        return bigEndian;
    }

    boolean isLetterOrDigit() {
        return option < 0x80 && Character.isLetterOrDigit(option);
    }

    /** Returns how many bytes go before this field if the last one ends at a position. */
    int gap(long position) {
        int unit = kind == Kind.CHARACTERS || size == 0 ? 1 : Math.min(size, alignment);
        // Not a remainder: Redis masks, even for an integer whose size is no power of two.
        int mask = unit - 1;
        return (unit - ((int) position & mask)) & mask;
    }

    /** Takes an option that is no field for a setting, or refuses it. */
    void applySetting() {
        switch (option) {
            case '<', '>' -> bigEndian = option == '>';
            case '!' -> {
                alignment = count(Double.BYTES);
                if (Integer.bitCount(alignment) != 1) {
                    throw args.error("alignment " + alignment + " is not a power of 2");
                }
            }
            case ' ' -> {}
            default -> throw args.badArgument(1, "invalid format option '" + option + "'");
        }
    }

    private void become(Kind newKind, int newSize) {
        kind = newKind;
        size = newSize;
    }

    private int integerSize() {
        int bytes = count(Integer.BYTES);
        if (bytes > MAX_INTEGER_SIZE) {
            throw args.error("integral size " + bytes + " is larger than limit of " + MAX_INTEGER_SIZE);
        }
        return bytes;
    }

    private int count(int otherwise) {
        int from = at;
        while (at < text.length() && Character.isDigit(text.charAt(at))) {
            at++;
        }
        try {
            return at == from ? otherwise : Integer.parseInt(text, from, at, 10);
        } catch (NumberFormatException tooLarge) {
            throw args.error("integral size overflow");
        }
    }
}
