package io.github.embeddedredis.internal.lua.lib;

/** A set of byte values, a bit for each. The named classes are those of C's default locale. */
record ByteSet(long first, long second, long third, long fourth) {
    static final ByteSet NONE = new ByteSet(0, 0, 0, 0);
    static final ByteSet ALL = NONE.complement();

    private static final ByteSet LOWER = range('a', 'z');
    private static final ByteSet UPPER = range('A', 'Z');
    private static final ByteSet DIGITS = range('0', '9');
    private static final ByteSet LETTERS = LOWER.plus(UPPER);
    private static final ByteSet ALPHANUMERIC = LETTERS.plus(DIGITS);
    private static final ByteSet CONTROL = range(0, 31).plus(of(127));
    private static final ByteSet SPACE = range('\t', '\r').plus(of(' '));
    private static final ByteSet HEXADECIMAL = DIGITS.plus(range('a', 'f')).plus(range('A', 'F'));
    private static final ByteSet PUNCTUATION =
            range('!', '~').complement().plus(ALPHANUMERIC).complement();

    static ByteSet of(int value) {
        return range(value, value);
    }

    static ByteSet range(int least, int most) {
        return new ByteSet(
                bits(least, most),
                bits(least - 64, most - 64),
                bits(least - 128, most - 128),
                bits(least - 192, most - 192));
    }

    private static long bits(int least, int most) {
        return least > 63 || most < 0 ? 0 : (-1L << Math.max(least, 0)) & (-1L >>> (63 - Math.min(most, 63)));
    }

    /** Returns what the character stands for after a percent sign: a class, its complement, or itself. */
    static ByteSet escaped(char name) {
        boolean capital = UPPER.contains(name);
        ByteSet named = switch (capital ? name - 'A' + 'a' : name) {
            case 'a' -> LETTERS;
            case 'c' -> CONTROL;
            case 'd' -> DIGITS;
            case 'l' -> LOWER;
            case 'p' -> PUNCTUATION;
            case 's' -> SPACE;
            case 'u' -> UPPER;
            case 'w' -> ALPHANUMERIC;
            case 'x' -> HEXADECIMAL;
            case 'z' -> of(0);
            default -> null;
        };
        if (named == null) {
            return of(name);
        }
        return capital ? named.complement() : named;
    }

    ByteSet plus(ByteSet other) {
        return new ByteSet(first | other.first, second | other.second, third | other.third, fourth | other.fourth);
    }

    ByteSet complement() {
        return new ByteSet(~first, ~second, ~third, ~fourth);
    }

    boolean contains(char value) {
        long word = value < 128 ? (value < 64 ? first : second) : (value < 192 ? third : fourth);
        return ((word >>> (value & 63)) & 1) != 0;
    }
}
