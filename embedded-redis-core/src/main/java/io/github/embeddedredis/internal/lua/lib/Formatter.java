package io.github.embeddedredis.internal.lua.lib;

import io.github.embeddedredis.internal.lua.Args;
import io.github.embeddedredis.internal.lua.LuaBuffer;
import io.github.embeddedredis.internal.lua.Values;

/** One call of {@code string.format}. */
final class Formatter {
    private static final String FLAGS = "-+ #0";
    private static final int MOST_DIGITS = 2;

    private final Args args;
    private final String format;
    private final LuaBuffer result;
    private int at;

    private Formatter(Args args) {
        this.args = args;
        this.format = args.string(1);
        this.result = new LuaBuffer(args.lua());
    }

    /** string.format(format, ...) */
    static void format(Args args) {
        args.push(new Formatter(args).run());
    }

    private String run() {
        int argument = 1;
        for (int percent = format.indexOf('%'); percent >= 0; percent = format.indexOf('%', at)) {
            args.lua().tick();
            result.append(format, at, percent);
            at = percent + 1;
            if (skip('%')) {
                result.appendByte('%');
            } else {
                convert(++argument);
            }
        }
        return result.append(format, at, format.length()).toString();
    }

    private void convert(int argument) {
        if (argument > args.count()) {
            throw args.badArgument(argument, "no value");
        }
        Conversion conversion = readConversion();
        char letter = peek();
        at++;
        switch (letter) {
            case 'd', 'i' -> result.append(conversion.signed(args.number(argument)));
            case 'u', 'o', 'x', 'X' -> result.append(conversion.unsigned(letter, args.number(argument)));
            case 'e', 'E', 'f', 'g', 'G' -> result.append(conversion.floating(letter, args.number(argument)));
            case 'c' -> result.append(conversion.character(args.number(argument)));
            case 's' -> result.append(conversion.string(args.string(argument)));
            case 'q' -> quote(args.string(argument));
            default -> throw args.error("invalid option '" + Values.untilZero("%" + letter) + "' to 'format'");
        }
    }

    private Conversion readConversion() {
        int start = at;
        while (FLAGS.indexOf(peek()) >= 0) {
            at++;
        }
        if (at - start > FLAGS.length()) {
            throw args.error("invalid format (repeated flags)");
        }
        String flags = format.substring(start, at);
        int width = readNumber();
        return new Conversion(flags, width, skip('.') ? readNumber() : Conversion.NO_PRECISION);
    }

    private int readNumber() {
        int number = 0;
        for (int digits = 0; peek() >= '0' && peek() <= '9'; digits++) {
            if (digits == MOST_DIGITS) {
                throw args.error("invalid format (width or precision too long)");
            }
            number = 10 * number + (format.charAt(at++) - '0');
        }
        return number;
    }

    private void quote(String text) {
        result.appendByte('"');
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            switch (c) {
                case '"', '\\', '\n' -> result.appendByte('\\').appendByte(c);
                case '\r' -> result.append("\\r");
                case 0 -> result.append("\\000");
                default -> result.appendByte(c);
            }
        }
        result.appendByte('"');
    }

    private boolean skip(char expected) {
        boolean found = peek() == expected;
        at += found ? 1 : 0;
        return found;
    }

    private char peek() {
        return at < format.length() ? format.charAt(at) : 0;
    }
}
