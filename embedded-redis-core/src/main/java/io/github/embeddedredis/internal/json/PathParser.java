package io.github.embeddedredis.internal.json;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Reads a JSONPath. Spaces may stand between any two tokens. */
final class PathParser {
    private static final int END = -1;
    private static final int MOST_NESTING = 128;
    private static final int TOKEN_BYTES = 128;
    private static final String NAME_SIGNS = "-_`~+#%$^/:";
    private static final List<String> OPERATORS = List.of(">=", ">", "<=", "<", "==", "!=", "=~");
    private static final String IN_BRACKETS = "'<string>[,<string>,...]', '<number>', ['start:end:steps'], '*'";

    private final String text;
    private final Room room;
    private final List<List<Step>> absolutes = new ArrayList<>(0);
    private int nesting;
    // The path is known to start with a dollar sign.
    private int at = 1;

    PathParser(String text, Room room) {
        this.text = text;
        this.room = room;
    }

    List<Step> path() {
        List<Step> steps = steps();
        if (peek() != END) {
            throw expected("EOI, '..'");
        }
        return steps;
    }

    /** Returns the paths in filters that start at the root. Each uses only those before it. */
    List<List<Step>> absolutes() {
        return absolutes;
    }

    private List<Step> steps() {
        List<Step> steps = new ArrayList<>();
        if (peek() == '*' || isNameLetter(peek())) {
            steps.add(new Step(false, plain()));
        }
        while (peek() == '.' || peek() == '[') {
            room.take(TOKEN_BYTES);
            boolean descends = skip("..");
            if (!descends) {
                skip(".");
            }
            steps.add(new Step(descends, skip("[") ? bracketed() : plain()));
        }
        return steps;
    }

    private Step.Selector plain() {
        if (skip("*")) {
            return new Step.All();
        }
        int start = at;
        while (isNameLetter(here())) {
            at++;
        }
        if (at == start) {
            throw expected("<string>, '*'");
        }
        return new Step.Names(List.of(text.substring(start, at)));
    }

    private Step.Selector bracketed() {
        Step.Selector selector;
        if (skip("*")) {
            selector = new Step.All();
        } else if (skip("?")) {
            selector = alternatives();
        } else if (isQuote(peek())) {
            selector = new Step.Names(list(string(), this::string));
        } else if (skip(":")) {
            selector = range(0);
        } else if (startsNumber()) {
            long first = index();
            selector = skip(":") ? range(first) : new Step.Indexes(list(first, this::index));
        } else {
            throw expected(IN_BRACKETS);
        }
        expect("]");
        return selector;
    }

    private <T> List<T> list(T first, Supplier<T> item) {
        List<T> items = new ArrayList<>(List.of(first));
        while (skip(",")) {
            room.take(TOKEN_BYTES);
            items.add(item.get());
        }
        return items;
    }

    private Step.Range range(long start) {
        long end = startsNumber() ? index() : Long.MAX_VALUE;
        if (!skip(":") || peek() == ']') {
            return new Step.Range(start, end, 1);
        }
        if (peek() < '1' || peek() > '9') {
            throw expected("pos_number");
        }
        return new Step.Range(start, end, index());
    }

    /** What is past the range of an int selects the same as the end of that range. */
    private long index() {
        return (int) Double.parseDouble(integer());
    }

    private String integer() {
        skipSpace();
        int start = at;
        at += here() == '-' ? 1 : 0;
        if (here() == '0') {
            at++;
        } else if (!skipDigits()) {
            at = start;
            throw expected("'<number>'");
        }
        return text.substring(start, at);
    }

    private String string() {
        int quote = peek();
        if (!isQuote(quote)) {
            throw expected("<string>");
        }
        StringBuilder string = new StringBuilder();
        for (at++; here() != quote; at++) {
            if (here() == '\\') {
                at++;
                if (here() != quote && here() != '\\') {
                    throw expected("'\\', '" + (char) quote + "'");
                }
            } else if (here() == END) {
                throw expected("'" + (char) quote + "'");
            }
            string.append((char) here());
        }
        at++;
        return string.toString();
    }

    private Step.Condition alternatives() {
        if (++nesting > MOST_NESTING) {
            throw error("filters are nested more than " + MOST_NESTING + " deep");
        }
        List<Step.Condition> any = new ArrayList<>();
        do {
            List<Step.Condition> all = new ArrayList<>();
            do {
                room.take(2 * TOKEN_BYTES);
                all.add(test());
            } while (skip("&&"));
            any.add(all.size() == 1 ? all.get(0) : new Step.AllOf(all));
        } while (skip("||"));
        nesting--;
        return any.size() == 1 ? any.get(0) : new Step.AnyOf(any);
    }

    private Step.Condition test() {
        if (skip("(")) {
            Step.Condition inner = alternatives();
            expect(")");
            return inner;
        }
        Step.Operand left = operand();
        for (String operator : OPERATORS) {
            if (skip(operator)) {
                return new Step.Comparison(left, operator, operand());
            }
        }
        return new Step.Exists(left);
    }

    private Step.Operand operand() {
        if (skip("@")) {
            return new Step.Relative(steps());
        } else if (skip("$")) {
            absolutes.add(steps());
            return new Step.Absolute(absolutes.size() - 1);
        } else if (isQuote(peek())) {
            return new Step.Constant(new JsonString(string().getBytes(ISO_8859_1)));
        } else if (startsNumber()) {
            return new Step.Constant(decimal());
        }
        for (JsonLiteral literal : JsonLiteral.values()) {
            if (skip(literal.text())) {
                return new Step.Constant(literal);
            }
        }
        throw expected("'[?(filter_expression)]'");
    }

    private JsonNumber decimal() {
        int start = at;
        integer();
        if (here() == '.') {
            at++;
            if (!skipDigits()) {
                throw expected("'<number>'");
            }
        }
        Slice digits = Slice.of(text.substring(start, at));
        double nearest = Double.parseDouble(digits.toString());
        return Numbers.isLong(digits)
                ? JsonNumber.ofLong(Numbers.parse(digits))
                : JsonNumber.ofDouble(Math.max(-Double.MAX_VALUE, Math.min(nearest, Double.MAX_VALUE)));
    }

    private boolean startsNumber() {
        return peek() == '-' || isDigit(peek());
    }

    private boolean skipDigits() {
        int start = at;
        while (isDigit(here())) {
            at++;
        }
        return at > start;
    }

    private static boolean isDigit(int c) {
        return c >= '0' && c <= '9';
    }

    private static boolean isQuote(int c) {
        return c == '"' || c == '\'';
    }

    private static boolean isNameLetter(int c) {
        return isDigit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || NAME_SIGNS.indexOf(c) >= 0;
    }

    private int here() {
        return at < text.length() ? text.charAt(at) : END;
    }

    private void skipSpace() {
        while (here() == ' ') {
            at++;
        }
    }

    private int peek() {
        skipSpace();
        return here();
    }

    private boolean skip(String token) {
        skipSpace();
        boolean found = text.startsWith(token, at);
        at += found ? token.length() : 0;
        return found;
    }

    private void expect(String token) {
        if (!skip(token)) {
            throw expected("'" + token + "'");
        }
    }

    private JsonError expected(String tokens) {
        return error("expected one of the following: " + tokens);
    }

    private JsonError error(String complaint) {
        return new JsonError("Error occurred at position " + at + ", Error at position " + at + ": " + complaint);
    }
}
