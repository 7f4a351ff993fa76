package io.github.embeddedredis.internal.util;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Splits a line as {@code redis-cli} does. Inline commands and configuration files share these quoting rules. */
public final class Words {
    private final Slice line;
    private final ByteArrayOutputStream word = new ByteArrayOutputStream();
    private int at;

    private Words(Slice line) {
        this.line = line;
    }

    /** Returns the words, or null if a quote is left open or is followed by something other than a space. */
    public static @Nullable List<Slice> split(Slice line) {
        return new Words(line).all();
    }

    /** Returns any bytes as one quoted word of printable ASCII, which {@link #split} reads back. */
    public static String quote(Slice bytes) {
        StringBuilder quoted = new StringBuilder("\"");
        for (int i = 0; i < bytes.length(); i++) {
            int c = bytes.at(i);
            int known = "\\\"\n\r\t\007\b".indexOf(c);
            if (known >= 0) {
                quoted.append('\\').append("\\\"nrtab".charAt(known));
            } else if (c < ' ' || c > '~') {
                quoted.append("\\x").append(HexFormat.of().toHexDigits((byte) c));
            } else {
                quoted.append((char) c);
            }
        }
        return quoted.append('"').toString();
    }

    private @Nullable List<Slice> all() {
        List<Slice> words = new ArrayList<>();
        while (true) {
            while (Text.isSpace(peek(0))) {
                at++;
            }
            if (peek(0) == 0) {
                return words;
            }
            if (!readWord()) {
                return null;
            }
            words.add(Slice.of(word.toByteArray()));
            word.reset();
        }
    }

    private boolean readWord() {
        for (int c = peek(0); c != 0 && c != ' ' && c != '\t' && c != '\r' && c != '\n'; c = peek(0)) {
            at++;
            if (c == '"' || c == '\'') {
                return readQuoted(c) && (peek(0) == 0 || Text.isSpace(peek(0)));
            }
            word.write(c);
        }
        return true;
    }

    private boolean readQuoted(int quote) {
        for (int c = peek(0); c != 0; c = peek(0)) {
            at++;
            if (c == quote) {
                return true;
            }
            boolean escape = c == '\\' && (quote == '"' ? peek(0) != 0 : peek(0) == '\'');
            word.write(escape ? readEscape() : c);
        }
        return false;
    }

    private int readEscape() {
        int c = line.at(at++);
        if (c == 'x' && HexFormat.isHexDigit(peek(0)) && HexFormat.isHexDigit(peek(1))) {
            return 16 * HexFormat.fromHexDigit(line.at(at++)) + HexFormat.fromHexDigit(line.at(at++));
        }
        return switch (c) {
            case 'n' -> '\n';
            case 'r' -> '\r';
            case 't' -> '\t';
            case 'b' -> '\b';
            case 'a' -> 7;
            default -> c;
        };
    }

    /** A zero byte ends the line, as it does in C. */
    private int peek(int ahead) {
        return at + ahead < line.length() ? line.at(at + ahead) : 0;
    }
}
