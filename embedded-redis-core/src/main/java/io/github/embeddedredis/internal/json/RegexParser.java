package io.github.embeddedredis.internal.json;

import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Reads a regular expression in the dialect of Rust's library, which has no backreferences and no look-around. Which
 * letters a range or a named class has is left to {@code java.util.regex}, which only ever sees one letter at a time.
 */
final class RegexParser {
    private static final int END = -1;
    private static final int LONGEST = 20_000;
    private static final int LONGEST_CLASS = 1000;
    private static final int MOST_NESTING = 64;
    private static final Pattern COUNTS = Pattern.compile("\\{ *(\\d{1,9}) *(?:(,) *(\\d{1,9})? *)?}");
    private static final Pattern GROUP =
            Pattern.compile("\\?(?:P?<[_\\p{L}][\\w.\\[\\]]*>|([imsuxRU]*)(?:-([imsuxRU]+))?([:)]))");
    private static final Pattern CODE =
            Pattern.compile("x(\\p{XDigit}{2})|u(\\p{XDigit}{4})|U(\\p{XDigit}{8})|[xuU]\\{(\\p{XDigit}{1,8})}");
    private static final Pattern PROPERTY = Pattern.compile("([pP])(?:(\\w)|\\{([\\w=]+)})");
    private static final Pattern POSIX = Pattern.compile("\\[:(\\^?)([a-z]+):]");
    private static final Map<String, String> POSIX_CLASSES = Map.ofEntries(
            Map.entry("alnum", "0-9A-Za-z"),
            Map.entry("alpha", "A-Za-z"),
            Map.entry("ascii", "\\x00-\\x7F"),
            Map.entry("blank", "\\t\\x20"),
            Map.entry("cntrl", "\\x00-\\x1F\\x7F"),
            Map.entry("digit", "0-9"),
            Map.entry("graph", "!-~"),
            Map.entry("lower", "a-z"),
            Map.entry("print", "\\x20-~"),
            Map.entry("punct", "!-/:-@\\[-`{-~"),
            Map.entry("space", "\\t-\\r\\x20"),
            Map.entry("upper", "A-Z"),
            Map.entry("word", "0-9A-Za-z_"),
            Map.entry("xdigit", "0-9A-Fa-f"));

    private final String text;
    private String flags = "u";
    private int nesting;
    private int at;

    private RegexParser(String text) {
        this.text = text;
    }

    /** A pattern that is not valid matches nothing. */
    static Regex.Term parse(Slice pattern) {
        if (pattern.length() > LONGEST) {
            throw Regex.tooLarge();
        }
        RegexParser parser = new RegexParser(pattern.utf8());
        try {
            Regex.Term term = parser.choice();
            parser.require(parser.peek() == END);
            return term;
        } catch (PatternSyntaxException invalid) {
            return new Regex.Choice(List.of());
        }
    }

    private Regex.Term choice() {
        List<Regex.Term> options = new ArrayList<>();
        do {
            List<Regex.Term> terms = new ArrayList<>();
            while (peek() != END && peek() != '|' && peek() != ')') {
                terms.add(repeats(atom()));
            }
            options.add(new Regex.Series(terms));
        } while (skip('|'));
        return options.size() == 1 ? options.get(0) : new Regex.Choice(options);
    }

    private Regex.Term repeats(Regex.Term atom) {
        Regex.Term term = atom;
        for (int stacked = 0; "*+?{".indexOf(peek()) >= 0; stacked++) {
            // Each is a level of the tree, as a group is.
            if (stacked == 3) {
                throw Regex.tooLarge();
            }
            Matcher counts = match(COUNTS);
            if (counts == null) {
                int sign = next();
                require(sign != '{');
                term = new Regex.Repeat(term, sign == '+' ? 1 : 0, sign == '?' ? 1 : -1);
            } else {
                int least = Integer.parseInt(counts.group(1));
                int most = counts.group(2) == null
                        ? least
                        : counts.group(3) == null ? -1 : Integer.parseInt(counts.group(3));
                require(most < 0 || least <= most);
                term = new Regex.Repeat(term, least, most);
            }
            // Being lazy changes what is matched, but not whether.
            skip('?');
        }
        return term;
    }

    private Regex.Term atom() {
        int c = next();
        require("*+?{".indexOf(c) < 0);
        boolean lines = has('m');
        boolean anyLetter = has('s');
        return switch (c) {
            case '(' -> group();
            case '[' -> new Regex.Letter(letterClass());
            case '.' -> new Regex.Letter(letter -> anyLetter || letter != '\n');
            case '^' -> new Regex.Anchor((before, after) -> before == Regex.EDGE || (lines && before == '\n'));
            case '$' -> new Regex.Anchor((before, after) -> after == Regex.EDGE || (lines && after == '\n'));
            case '\\' -> escapedAtom();
            default -> has('i') ? oneOf(quoted(c)) : new Regex.Letter(letter -> letter == c);
        };
    }

    private Regex.Term group() {
        String outer = flags;
        Matcher head = match(GROUP);
        if (head != null && head.group(3) != null) {
            flags = (flags + head.group(1))
                    .chars()
                    .distinct()
                    .filter(flag -> head.group(2) == null || head.group(2).indexOf(flag) < 0)
                    .mapToObj(Character::toString)
                    .collect(Collectors.joining());
            if (head.group(3).equals(")")) {
                return new Regex.Series(List.of());
            }
        }
        descend();
        Regex.Term inner = choice();
        require(skip(')'));
        nesting--;
        flags = outer;
        return inner;
    }

    private Regex.Term escapedAtom() {
        int c = at < text.length() ? text.charAt(at) : END;
        if ("AzbB<>".indexOf(c) < 0) {
            return oneOf(escape());
        }
        at++;
        IntPredicate letters = oneOf("\\w").test();
        IntPredicate word = letter -> letter != Regex.EDGE && letters.test(letter);
        return new Regex.Anchor((before, after) -> switch (c) {
            case 'A' -> before == Regex.EDGE;
            case 'z' -> after == Regex.EDGE;
            case '<' -> !word.test(before) && word.test(after);
            case '>' -> word.test(before) && !word.test(after);
            default -> (word.test(before) != word.test(after)) == (c == 'b');
        });
    }

    /** Reads what follows a backslash, and returns it in Java's dialect. */
    private String escape() {
        Matcher code = match(CODE);
        if (code != null) {
            return "\\x{" + code.group().replaceAll("[xuU{}]", "") + "}";
        }
        Matcher property = match(PROPERTY);
        if (property != null) {
            String name = property.group(property.group(2) == null ? 3 : 2);
            return "\\" + property.group(1) + "{" + (name.contains("=") ? "" : "Is") + name + "}";
        }
        require(at < text.length());
        char c = text.charAt(at++);
        if ("dDsSwWafnrt".indexOf(c) >= 0) {
            return "\\" + c;
        }
        require(c == 'v' || (c < 0x80 && !Character.isLetterOrDigit(c)));
        return quoted(c == 'v' ? 0x0B : c);
    }

    /** Reads a class after its opening bracket. Its operators bind alike, from the left, and a caret negates it all. */
    private IntPredicate letterClass() {
        int start = at;
        boolean negated = skip('^');
        descend();
        IntPredicate letters = union(start, leadingSigns());
        while (!skip(']')) {
            char operator = text.charAt(at);
            at += 2;
            IntPredicate left = letters;
            IntPredicate right = union(start, "");
            letters = switch (operator) {
                case '&' -> left.and(right);
                case '-' -> left.and(right.negate());
                default -> letter -> left.test(letter) != right.test(letter);
            };
        }
        nesting--;
        return negated ? letters.negate() : letters;
    }

    /** At the start of a class, a closing bracket or any number of dashes stand for themselves. */
    private String leadingSigns() {
        String dash = "";
        while (skip('-')) {
            dash = quoted('-');
        }
        return dash.isEmpty() && skip(']') ? quoted(']') : dash;
    }

    /** Reads up to the next operator, or the end of the class. */
    private IntPredicate union(int classStart, String leading) {
        StringBuilder java = new StringBuilder(leading);
        IntPredicate nested = letter -> false;
        while (true) {
            if (at - classStart > LONGEST_CLASS) {
                throw Regex.tooLarge();
            } else if (peek() == ']' || isAhead("&&") || isAhead("--") || isAhead("~~")) {
                return java.isEmpty()
                        ? nested
                        : nested.or(oneOf("[" + java + "]").test());
            }
            Matcher posix = match(POSIX);
            if (posix != null) {
                require(POSIX_CLASSES.containsKey(posix.group(2)));
                java.append("[" + posix.group(1) + POSIX_CLASSES.get(posix.group(2)) + "]");
            } else if (skip('[')) {
                nested = nested.or(letterClass());
            } else {
                java.append(memberOrRange());
            }
        }
    }

    private String memberOrRange() {
        String first = member();
        if (peek() != '-' || isAhead("-]") || isAhead("--")) {
            return first;
        }
        at++;
        // Java would take the dash after a named class for a member.
        require("dDsSwWpP".indexOf(first.charAt(1)) < 0);
        return first + "-" + member();
    }

    /** Returns a letter or a named class as an escape in Java's dialect. */
    private String member() {
        int c = next();
        require(c != END);
        return c == '\\' ? escape() : quoted(c);
    }

    private void descend() {
        if (++nesting > MOST_NESTING) {
            throw Regex.tooLarge();
        }
    }

    private boolean isAhead(String signs) {
        return text.startsWith(signs, at);
    }

    private static String quoted(int letter) {
        return "\\x{" + Integer.toHexString(letter) + "}";
    }

    private Regex.Letter oneOf(String javaClass) {
        Pattern letters = Pattern.compile(
                javaClass,
                (has('u') ? Pattern.UNICODE_CHARACTER_CLASS : 0) | (has('i') ? Pattern.CASE_INSENSITIVE : 0));
        return new Regex.Letter(
                letter -> letters.matcher(Character.toString(letter)).matches());
    }

    private boolean has(char flag) {
        return flags.indexOf(flag) >= 0;
    }

    /** Reads what a pattern matches here, if it does. */
    private @Nullable Matcher match(Pattern pattern) {
        Matcher matcher = pattern.matcher(text).region(at, text.length());
        if (!matcher.lookingAt()) {
            return null;
        }
        at = matcher.end();
        return matcher;
    }

    /** Under the flag {@code x}, it passes over spaces and comments. */
    private int peek() {
        for (boolean comment = false; at < text.length(); at++) {
            char c = text.charAt(at);
            comment = c == '#' || (comment && c != '\n');
            if (!has('x') || !(comment || Character.isWhitespace(c))) {
                return text.codePointAt(at);
            }
        }
        return END;
    }

    private int next() {
        int c = peek();
        at += Character.charCount(c);
        return c;
    }

    private boolean skip(char wanted) {
        boolean found = peek() == wanted;
        at += found ? 1 : 0;
        return found;
    }

    private void require(boolean valid) {
        if (!valid) {
            throw new PatternSyntaxException("not valid", text, at);
        }
    }
}
