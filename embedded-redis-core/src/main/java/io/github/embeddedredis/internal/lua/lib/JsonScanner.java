package io.github.embeddedredis.internal.lua.lib;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.embeddedredis.internal.lua.NumberText;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts JSON into tokens. A malformed one is a token too, because the error also says what was expected there. */
final class JsonScanner {
    /** The letters that may follow a backslash, and what each stands for. */
    static final String ESCAPES = "\"\\/bfnrt";

    static final String ESCAPED = "\"\\/\b\f\n\r\t";

    /** The kinds of token, named as errors name them. */
    enum Token {
        OBJ_BEGIN,
        OBJ_END,
        ARR_BEGIN,
        ARR_END,
        COLON,
        COMMA,
        STRING,
        NUMBER,
        BOOLEAN,
        NULL,
        END,
        MALFORMED
    }

    // Numbers are all that C's strtod reads, unless a script has turned off the forms in NOT_JSON.
    private static final Pattern NUMBER =
            Pattern.compile("(?i)[+-]?(?:0x(?:\\p{XDigit}++\\.?\\p{XDigit}*+|\\.\\p{XDigit}++)(?:p[+-]?\\d++)?"
                    + "|(?:\\d++\\.?\\d*+|\\.\\d++)(?:e[+-]?\\d++)?|inf(?:inity)?|nan(?:\\(\\w*+\\))?)");
    private static final Pattern NOT_JSON = Pattern.compile("(?i)\\+|-?(?:0[x\\d]|inf|nan)");
    private static final int UNICODE_ESCAPE_LENGTH = 6;

    private final String text;
    private final boolean strictNumbers;
    private int at;
    private int start;
    private Token token = Token.END;
    // A scalar's value, or what is wrong with a malformed token.
    private Object value = "";

    JsonScanner(String text, boolean strictNumbers) {
        this.text = text;
        this.strictNumbers = strictNumbers;
    }

    Token token() {
        return token;
    }

    Object value() {
        return value;
    }

    /** Returns the place of the token's first character or of its fault, counted from one. */
    int place() {
        return start + 1;
    }

    String describe() {
        return token == Token.MALFORMED ? value.toString() : "T_" + token;
    }

    Token advance() {
        while (peek(0) == ' ' || peek(0) == '\n' || peek(0) == '\r' || peek(0) == '\t') {
            at++;
        }
        start = at;
        token = switch (peek(0)) {
            case 0 -> Token.END;
            case '{' -> take(1, Token.OBJ_BEGIN);
            case '}' -> take(1, Token.OBJ_END);
            case '[' -> take(1, Token.ARR_BEGIN);
            case ']' -> take(1, Token.ARR_END);
            case ':' -> take(1, Token.COLON);
            case ',' -> take(1, Token.COMMA);
            case '"' -> string();
            case '-', '0', '1', '2', '3', '4', '5', '6', '7', '8', '9' ->
                strictNumbers && ahead(NOT_JSON).lookingAt() ? malformed("invalid number") : number();
            default -> word();
        };
        return token;
    }

    /** The text ends at a zero byte, as it does for C. */
    private char peek(int offset) {
        return at + offset < text.length() ? text.charAt(at + offset) : 0;
    }

    private Matcher ahead(Pattern pattern) {
        return pattern.matcher(text).region(at, text.length());
    }

    private Token take(int length, Token kind) {
        at += length;
        return kind;
    }

    private Token scalar(int length, Token kind, Object scalar) {
        value = scalar;
        return take(length, kind);
    }

    private Token malformed(String fault) {
        start = at;
        return scalar(0, Token.MALFORMED, fault);
    }

    private Token word() {
        if (text.startsWith("true", at)) {
            return scalar(4, Token.BOOLEAN, true);
        } else if (text.startsWith("false", at)) {
            return scalar(5, Token.BOOLEAN, false);
        } else if (text.startsWith("null", at)) {
            return scalar(4, Token.NULL, JsonLibrary.NULL);
        }
        return !strictNumbers && ahead(NOT_JSON).lookingAt() ? number() : malformed("invalid token");
    }

    private Token number() {
        int length = 0;
        while (peek(length) >= '0' && peek(length) <= '9') {
            length++;
        }
        // Most numbers are plain digits, which need no pattern.
        if (length == 0 || ".eExX".indexOf(peek(length)) >= 0) {
            Matcher number = ahead(NUMBER);
            length = number.lookingAt() ? number.end() - at : 0;
        }
        Double number = NumberText.parse(text.substring(at, at + length));
        return number == null ? malformed("invalid number") : scalar(length, Token.NUMBER, number);
    }

    private Token string() {
        int plainFrom = ++at;
        StringBuilder unescaped = null;
        while (peek(0) != '"') {
            if (peek(0) == 0) {
                return malformed("unexpected end of string");
            } else if (peek(0) != '\\') {
                at++;
                continue;
            }
            unescaped = (unescaped == null ? new StringBuilder() : unescaped).append(text, plainFrom, at);
            if (!unescape(unescaped)) {
                return malformed(peek(1) == 'u' ? "invalid unicode escape code" : "invalid escape code");
            }
            plainFrom = at;
        }
        String rest = text.substring(plainFrom, at);
        return scalar(
                1,
                Token.STRING,
                unescaped == null ? rest : unescaped.append(rest).toString());
    }

    /** Moves past an escape and appends its bytes, unless it is invalid. */
    private boolean unescape(StringBuilder out) {
        int known = ESCAPES.indexOf(peek(1));
        if (known >= 0) {
            out.append(ESCAPED.charAt(known));
            at += 2;
            return true;
        }
        String units = codeUnit(0);
        if (!units.isEmpty() && Character.isHighSurrogate(units.charAt(0))) {
            units += codeUnit(UNICODE_ESCAPE_LENGTH);
        }
        if (units.isEmpty() || Character.getType(units.codePointAt(0)) == Character.SURROGATE) {
            return false;
        }
        out.append(new String(units.getBytes(UTF_8), ISO_8859_1));
        at += units.length() * UNICODE_ESCAPE_LENGTH;
        return true;
    }

    /** Returns the UTF-16 unit that is escaped at an offset, or nothing. */
    private String codeUnit(int offset) {
        boolean valid = peek(offset) == '\\' && peek(offset + 1) == 'u';
        for (int i = 2; i < UNICODE_ESCAPE_LENGTH; i++) {
            valid &= HexFormat.isHexDigit(peek(offset + i));
        }
        int from = at + offset;
        return valid
                ? String.valueOf((char) HexFormat.fromHexDigits(text, from + 2, from + UNICODE_ESCAPE_LENGTH))
                : "";
    }
}
