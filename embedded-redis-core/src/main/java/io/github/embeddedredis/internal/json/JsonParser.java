package io.github.embeddedredis.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.embeddedredis.internal.util.Slice;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Reads the JSON of RFC 8259 and nothing more. An error names the line and the column, in bytes, where it was seen. */
public final class JsonParser {
    private static final int END = -1;
    private static final int LONGEST_INTEGER = 20;
    private static final String BAD_NUMBER = "invalid number";

    private final Slice text;
    private final Room room;
    private @Nullable Bytes unescaped;
    private int at;

    private JsonParser(Slice text, Room room) {
        this.text = text;
        this.room = room;
    }

    public static Json parse(Slice text, Room room) {
        JsonParser parser = new JsonParser(Utf8.require(text), room);
        Json value = parser.value(1);
        if (parser.token() != END) {
            throw parser.error("trailing characters");
        }
        return value;
    }

    private Json value(int level) {
        int first = token();
        if (first == '[' || first == '{') {
            JsonContainer container = first == '[' ? new JsonArray() : new JsonObject();
            room.take(container.footprint());
            fill(container, level);
            return container;
        }
        Json scalar = switch (first) {
            case '"' -> new JsonString(string().toBytes());
            case 'n' -> word(JsonLiteral.NULL);
            case 't' -> word(JsonLiteral.TRUE);
            case 'f' -> word(JsonLiteral.FALSE);
            default -> {
                if (first != '-' && !isDigit(first)) {
                    throw unexpected(first, "expected value", "a value");
                }
                yield number(first == '-');
            }
        };
        room.take(scalar.footprint());
        return scalar;
    }

    private void fill(JsonContainer container, int level) {
        char closer = container instanceof JsonArray ? ']' : '}';
        String kind = container instanceof JsonArray ? "a list" : "an object";
        int start = at;
        skipSpace();
        if (level == Json.MOST_LEVELS && peek() != closer) {
            at = start;
            throw error("recursion limit exceeded");
        }
        if (peek() == END) {
            throw ended(kind);
        }
        if (skip(closer)) {
            return;
        }
        while (true) {
            addTo(container, level + 1);
            int next = token();
            if (next == closer) {
                container.trim();
                return;
            } else if (next != ',') {
                throw unexpected(next, "expected `,` or `" + closer + "`", kind);
            }
            skipSpace();
            if (skip(closer)) {
                throw error("trailing comma");
            }
        }
    }

    private void addTo(JsonContainer container, int level) {
        long before = container.footprint();
        Json value;
        if (container instanceof JsonObject object) {
            int quote = token();
            if (quote != '"') {
                throw unexpected(quote, "key must be a string", "a value");
            }
            String name = string().toString();
            int colon = token();
            if (colon != ':') {
                throw unexpected(colon, "expected `:`", "an object");
            }
            value = value(level);
            object.put(name, value);
        } else {
            value = value(level);
            ((JsonArray) container).add(value);
        }
        room.take(container.footprint() - before - value.footprint());
    }

    private Json word(JsonLiteral literal) {
        for (int i = 1; i < literal.text().length(); i++) {
            int letter = next();
            if (letter != literal.text().charAt(i)) {
                throw unexpected(letter, "expected ident", "a value");
            }
        }
        return literal;
    }

    private Json number(boolean negative) {
        int start = at - 1;
        at = negative ? at : start;
        if (!skip('0')) {
            digits();
        } else if (isDigit(peek())) {
            throw unexpected(next(), BAD_NUMBER, "a value");
        }
        int point = at;
        if (skip('.')) {
            digits();
        }
        if (skip('e') || skip('E')) {
            at += peek() == '+' || peek() == '-' ? 1 : 0;
            digits();
        }
        String digits = text.sub(start, at).toString();
        Json integer = at == point && digits.length() <= LONGEST_INTEGER ? integer(digits, negative) : null;
        if (integer != null) {
            return integer;
        }
        double value = Double.parseDouble(digits);
        if (Double.isInfinite(value)) {
            throw error("number out of range");
        }
        return JsonNumber.ofDouble(value);
    }

    /** Returns null for what only a double can hold: a negative zero, and more than 64 bits. */
    private static @Nullable Json integer(String digits, boolean negative) {
        try {
            if (negative) {
                return digits.equals("-0") ? null : JsonNumber.ofLong(Long.parseLong(digits));
            }
            return JsonNumber.ofUnsigned(Long.parseUnsignedLong(digits));
        } catch (NumberFormatException tooLarge) {
            return null;
        }
    }

    private void digits() {
        int first = next();
        if (!isDigit(first)) {
            throw unexpected(first, BAD_NUMBER, "a value");
        }
        while (isDigit(peek())) {
            at++;
        }
    }

    /** Returns a view that is valid until the next string is read. */
    private Slice string() {
        Slice run = plainRun();
        if (skip('"')) {
            return run;
        }
        if (unescaped == null) {
            unescaped = new Bytes(room);
        }
        unescaped.clear();
        unescaped.add(run);
        for (int next = next(); next != '"'; next = next()) {
            if (next != '\\') {
                throw unexpected(next, "control character (\\u0000-\\u001F) found while parsing a string", "a string");
            }
            int letter = next();
            int simple = "\"\\/bfnrt".indexOf(letter);
            if (simple >= 0) {
                unescaped.add("\"\\/\b\f\n\r\t".charAt(simple));
            } else if (letter == 'u') {
                unescaped.add(Slice.of(Character.toString(codePoint()).getBytes(UTF_8)));
            } else {
                throw unexpected(letter, "invalid escape", "a string");
            }
            unescaped.add(plainRun());
        }
        return unescaped.view();
    }

    private Slice plainRun() {
        int start = at;
        for (int c = peek(); c >= ' ' && c != '"' && c != '\\'; c = peek()) {
            at++;
        }
        return text.sub(start, at);
    }

    private int codePoint() {
        char first = hex();
        if (!Character.isSurrogate(first)) {
            return first;
        }
        if (Character.isHighSurrogate(first)) {
            expectInPair('\\');
            expectInPair('u');
            char second = hex();
            if (Character.isLowSurrogate(second)) {
                return Character.toCodePoint(first, second);
            }
        }
        throw error("lone leading surrogate in hex escape");
    }

    private void expectInPair(char wanted) {
        int found = next();
        if (found != wanted) {
            throw unexpected(found, "unexpected end of hex escape", "a string");
        }
    }

    private char hex() {
        if (text.length() - at < 4) {
            at = text.length();
            throw ended("a string");
        }
        at += 4;
        String digits = text.sub(at - 4, at).toString();
        if (!digits.chars().allMatch(HexFormat::isHexDigit)) {
            throw error("invalid escape");
        }
        return (char) HexFormat.fromHexDigits(digits);
    }

    private static boolean isDigit(int c) {
        return c >= '0' && c <= '9';
    }

    private int peek() {
        return at < text.length() ? text.at(at) : END;
    }

    private int next() {
        return at < text.length() ? text.at(at++) : END;
    }

    private boolean skip(char wanted) {
        boolean found = peek() == wanted;
        at += found ? 1 : 0;
        return found;
    }

    private void skipSpace() {
        for (int c = peek(); c == ' ' || c == '\n' || c == '\t' || c == '\r'; c = peek()) {
            at++;
        }
    }

    private int token() {
        skipSpace();
        return next();
    }

    private JsonError unexpected(int found, String complaint, String unfinished) {
        return found == END ? ended(unfinished) : error(complaint);
    }

    private JsonError ended(String unfinished) {
        return error("EOF while parsing " + unfinished);
    }

    private JsonError error(String complaint) {
        int line = 1;
        int lineStart = 0;
        for (int i = 0; i < at; i++) {
            if (text.at(i) == '\n') {
                line++;
                lineStart = i + 1;
            }
        }
        return new JsonError(complaint + " at line " + line + " column " + (at - lineStart));
    }
}
