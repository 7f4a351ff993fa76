package io.github.embeddedredis.internal.lua;

import io.github.embeddedredis.internal.util.Text;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Cuts source text into tokens, with one of look-ahead, and words the errors of compilation. */
final class Lexer {
    private static final int END = -1;
    private static final int NAME_ROOM = 80;
    private static final Set<String> KEYWORDS = Set.of(
            "and break do else elseif end false for function if in local nil not or repeat return then true until while"
                    .split(" ", -1));
    private static final List<String> LONG_SYMBOLS = List.of("...", "..", "==", "~=", "<=", ">=");

    private final String source;
    private final String name;
    private int at;
    private int line = 1;
    private int lastLine = 1;
    private Token token = new Token(Token.END);
    private @Nullable Token ahead;

    Lexer(String source, String name) {
        this.source = source;
        this.name = name;
    }

    Token token() {
        return token;
    }

    /** Returns the line that the lexer has reached. */
    int line() {
        return line;
    }

    /** Returns the line on which the last token that was taken ends. */
    int lastLine() {
        return lastLine;
    }

    boolean is(String kind) {
        return token.kind().equals(kind);
    }

    /** Moves on, and returns the token that was passed. */
    Token take() {
        Token taken = token;
        lastLine = line;
        token = ahead == null ? scan() : ahead;
        ahead = null;
        return taken;
    }

    boolean skip(String kind) {
        boolean found = is(kind);
        if (found) {
            take();
        }
        return found;
    }

    Token expect(String kind) {
        if (!is(kind)) {
            throw error("'" + kind + "' expected");
        }
        return take();
    }

    /** Takes the token that closes what was opened on a line. */
    void close(String closer, String opener, int openedAt) {
        if (!is(closer) && openedAt != line) {
            throw error("'" + closer + "' expected (to close '" + opener + "' at line " + openedAt + ")");
        }
        expect(closer);
    }

    Token peek() {
        if (ahead == null) {
            ahead = scan();
        }
        return ahead;
    }

    LuaError error(String message) {
        return token.kind().equals("\0") ? plainError(message) : error(message, token.text());
    }

    LuaError plainError(String message) {
        return error(name, line, message);
    }

    static LuaError error(String chunkName, int line, String message) {
        return new LuaError(Chunk.shortName(chunkName, NAME_ROOM) + ":" + line + ": " + message);
    }

    private LuaError error(String message, String near) {
        return plainError(message + " near '" + Values.untilZero(near) + "'");
    }

    private int current() {
        return charAt(at);
    }

    private int charAt(int index) {
        return index < source.length() ? source.charAt(index) : END;
    }

    private Token scan() {
        skipBlanks();
        int c = current();
        if (c == END) {
            return new Token(Token.END);
        } else if (c == '"' || c == '\'') {
            return quoted();
        } else if (isDigit(c) || (c == '.' && isDigit(charAt(at + 1)))) {
            return number();
        } else if (isWordPart(c)) {
            int start = at;
            skipWord();
            String word = source.substring(start, at);
            return new Token(KEYWORDS.contains(word) ? word : Token.NAME, word, null);
        } else if (c == '[') {
            int level = bracketLevel();
            if (level >= 0) {
                String text = longText(level, "string");
                String equals = "=".repeat(level);
                return new Token(Token.STRING, "[" + equals + "[" + text + "]" + equals + "]", text);
            } else if (level < -1) {
                throw error("invalid long string delimiter", source.substring(at, at - level));
            }
        }
        for (String symbol : LONG_SYMBOLS) {
            if (source.startsWith(symbol, at)) {
                at += symbol.length();
                return new Token(symbol);
            }
        }
        String symbol = source.substring(at, ++at);
        return new Token(symbol, c < ' ' || c == 127 ? "char(" + c + ")" : symbol, null);
    }

    private void skipBlanks() {
        while (true) {
            if (source.startsWith("--", at)) {
                at += 2;
                if (current() == '[' && bracketLevel() >= 0) {
                    longText(bracketLevel(), "comment");
                    continue;
                }
                while (current() != END && !isLineBreak(current())) {
                    at++;
                }
            } else if (isLineBreak(current())) {
                passLineBreak();
            } else if (Text.isSpace(current())) {
                at++;
            } else {
                return;
            }
        }
    }

    private void passLineBreak() {
        int first = source.charAt(at++);
        if (isLineBreak(current()) && current() != first) {
            at++;
        }
        line++;
    }

    /** Returns the number of equals signs in the long bracket here, or its complement if the bracket is not whole. */
    private int bracketLevel() {
        int level = 0;
        while (charAt(at + 1 + level) == '=') {
            level++;
        }
        return charAt(at + 1 + level) == current() ? level : ~level;
    }

    private String longText(int level, String what) {
        at += level + 2;
        if (isLineBreak(current())) {
            passLineBreak();
        }
        StringBuilder text = new StringBuilder();
        while (current() != ']' || bracketLevel() != level) {
            if (current() == END) {
                throw error("unfinished long " + what, Token.END);
            } else if (level == 0 && source.startsWith("[[", at)) {
                throw error("nesting of [[...]] is deprecated", "[");
            } else if (isLineBreak(current())) {
                passLineBreak();
                text.append('\n');
            } else {
                text.append(source.charAt(at++));
            }
        }
        at += level + 2;
        return text.toString();
    }

    private Token quoted() {
        char quote = source.charAt(at++);
        StringBuilder text = new StringBuilder().append(quote);
        while (current() != quote) {
            if (current() == END || isLineBreak(current())) {
                throw error("unfinished string", current() == END ? Token.END : text.toString());
            }
            char c = source.charAt(at++);
            if (c != '\\') {
                text.append(c);
            } else if (current() != END) {
                text.append(escape(text));
            }
        }
        at++;
        String value = text.substring(1);
        return new Token(Token.STRING, text.append(quote).toString(), value);
    }

    private char escape(StringBuilder soFar) {
        if (isLineBreak(current())) {
            passLineBreak();
            return '\n';
        } else if (!isDigit(current())) {
            char c = source.charAt(at++);
            int known = "abfnrtv".indexOf(c);
            return known < 0 ? c : "\007\b\f\n\r\t\013".charAt(known);
        }
        int value = 0;
        for (int digits = 0; digits < 3 && isDigit(current()); digits++) {
            value = 10 * value + source.charAt(at++) - '0';
        }
        if (value > 255) {
            throw error("escape sequence too large", soFar.toString());
        }
        return (char) value;
    }

    private Token number() {
        int start = at;
        while (isDigit(current()) || current() == '.') {
            at++;
        }
        if (current() == 'e' || current() == 'E') {
            at += charAt(at + 1) == '+' || charAt(at + 1) == '-' ? 2 : 1;
        }
        skipWord();
        String text = source.substring(start, at);
        Double value = NumberText.parse(text);
        if (value == null) {
            throw error("malformed number", text);
        }
        return new Token(Token.NUMBER, text, value);
    }

    private void skipWord() {
        while (isWordPart(current())) {
            at++;
        }
    }

    private static boolean isLineBreak(int c) {
        return c == '\n' || c == '\r';
    }

    private static boolean isDigit(int c) {
        return c >= '0' && c <= '9';
    }

    private static boolean isWordPart(int c) {
        return isDigit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
    }
}
