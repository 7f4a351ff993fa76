package io.github.embeddedredis.internal.lua.lib;

import io.github.embeddedredis.internal.lua.Values;
import java.util.ArrayList;
import java.util.List;

/**
 * A compiled pattern: a list of steps. Lua reports a fault in a pattern only if matching gets that far, so a fault is
 * compiled too, as the last step.
 */
final class LuaPattern {
    /** What a step and its set take at most, for each character of the source. */
    static final int BYTES_PER_CHARACTER = 96;

    private static final int MOST_CAPTURES = 32;

    enum Kind {
        /** Between {@code a} and {@code b} bytes of the set, as many as possible. */
        GREEDY,
        /** As few bytes of the set as possible. */
        LAZY,
        /** The start of capture {@code a}. */
        OPEN,
        /** The end of capture {@code a}. */
        CLOSE,
        /** The text of capture {@code a} again. */
        REPEAT,
        /** From byte {@code a} to its partner {@code b}. */
        BALANCED,
        FRONTIER,
        END,
        FAULT
    }

    enum Capture {
        UNFINISHED,
        TEXT,
        POSITION
    }

    record Step(Kind kind, ByteSet set, int a, int b) {}

    final List<Step> steps = new ArrayList<>();
    final List<Capture> captures = new ArrayList<>();
    final boolean anchored;
    private final String source;
    private String fault = "";
    private int at;

    LuaPattern(String pattern) {
        source = Values.untilZero(pattern);
        anchored = skip('^');
        while (at < source.length() && fault.isEmpty()) {
            item();
        }
        if (!fault.isEmpty()) {
            add(Kind.FAULT, 0, 0);
        }
    }

    /** Tells whether {@code find} may search for the pattern as it stands. */
    static boolean isPlain(String pattern) {
        for (int i = 0; i < pattern.length() && pattern.charAt(i) != 0; i++) {
            if ("^$*+?.([%-".indexOf(pattern.charAt(i)) >= 0) {
                return false;
            }
        }
        return true;
    }

    String fault() {
        return fault;
    }

    private void item() {
        char c = source.charAt(at++);
        switch (c) {
            case '(' -> open();
            case ')' -> close();
            case '%' -> escape();
            case '[' -> repeated(bracket());
            case '.' -> repeated(ByteSet.ALL);
            default -> {
                if (c == '$' && at == source.length()) {
                    add(Kind.END, 0, 0);
                } else {
                    repeated(ByteSet.of(c));
                }
            }
        }
    }

    private void open() {
        if (captures.size() == MOST_CAPTURES) {
            fault = "too many captures";
            return;
        }
        add(Kind.OPEN, captures.size(), 0);
        captures.add(skip(')') ? Capture.POSITION : Capture.UNFINISHED);
    }

    private void close() {
        int innermost = captures.lastIndexOf(Capture.UNFINISHED);
        if (innermost < 0) {
            fault = "invalid pattern capture";
            return;
        }
        captures.set(innermost, Capture.TEXT);
        add(Kind.CLOSE, innermost, 0);
    }

    private void escape() {
        if (at == source.length()) {
            fault = "malformed pattern (ends with '%')";
            return;
        }
        char c = source.charAt(at++);
        if (c == 'b') {
            balanced();
        } else if (c == 'f') {
            frontier();
        } else if (c >= '0' && c <= '9') {
            reference(c - '1');
        } else {
            repeated(ByteSet.escaped(c));
        }
    }

    private void balanced() {
        if (at + 2 > source.length()) {
            fault = "unbalanced pattern";
            return;
        }
        add(Kind.BALANCED, source.charAt(at), source.charAt(at + 1));
        at += 2;
    }

    private void frontier() {
        if (!skip('[')) {
            fault = "missing '[' after '%f' in pattern";
            return;
        }
        ByteSet set = bracket();
        if (fault.isEmpty()) {
            steps.add(new Step(Kind.FRONTIER, set, 0, 0));
        }
    }

    private void reference(int capture) {
        if (capture < 0 || capture >= captures.size() || captures.get(capture) == Capture.UNFINISHED) {
            fault = "invalid capture index";
        } else if (captures.get(capture) == Capture.POSITION) {
            // A position equals no text.
            steps.add(new Step(Kind.GREEDY, ByteSet.NONE, 1, 1));
        } else {
            add(Kind.REPEAT, capture, 0);
        }
    }

    private ByteSet bracket() {
        boolean negated = skip('^');
        int end = at;
        // The first member may be a closing bracket.
        while (end < source.length() && (end == at || source.charAt(end) != ']')) {
            end += source.charAt(end) == '%' ? 2 : 1;
        }
        ByteSet set = ByteSet.NONE;
        if (end >= source.length()) {
            fault = "malformed pattern (missing ']')";
            return set;
        }
        while (at < end) {
            char c = source.charAt(at++);
            if (c == '%') {
                set = set.plus(ByteSet.escaped(source.charAt(at++)));
            } else {
                set = set.plus(at + 1 < end && skip('-') ? ByteSet.range(c, source.charAt(at++)) : ByteSet.of(c));
            }
        }
        at = end + 1;
        return negated ? set.complement() : set;
    }

    private void repeated(ByteSet set) {
        if (!fault.isEmpty()) {
            return;
        }
        if (skip('-')) {
            steps.add(new Step(Kind.LAZY, set, 0, 0));
        } else if (skip('*')) {
            steps.add(new Step(Kind.GREEDY, set, 0, Integer.MAX_VALUE));
        } else if (skip('+')) {
            steps.add(new Step(Kind.GREEDY, set, 1, Integer.MAX_VALUE));
        } else {
            steps.add(new Step(Kind.GREEDY, set, skip('?') ? 0 : 1, 1));
        }
    }

    private boolean skip(char expected) {
        boolean found = at < source.length() && source.charAt(at) == expected;
        at += found ? 1 : 0;
        return found;
    }

    private void add(Kind kind, int a, int b) {
        steps.add(new Step(kind, ByteSet.NONE, a, b));
    }
}
