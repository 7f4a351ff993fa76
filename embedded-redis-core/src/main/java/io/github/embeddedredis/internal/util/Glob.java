package io.github.embeddedredis.internal.util;

/**
 * Redis's glob patterns: {@code *}, {@code ?}, {@code [a-z]}, {@code [^a]} and backslash. Only the latest star is ever
 * retried, so a match takes at most the product of the two lengths.
 */
public final class Glob {
    private static final int NO_MATCH = -1;

    // Redis matches nothing with a pattern that has more runs of stars, not counting one at its end.
    private static final int MAX_STAR_RUNS = 1000;

    private Glob() {}

    public static boolean matches(Slice pattern, Slice text) {
        // In Redis no star matches an empty text. Commands that list keys treat a lone star apart; see selects.
        if (text.isEmpty()) {
            return pattern.isEmpty();
        }
        int p = 0;
        int t = 0;
        int afterStar = NO_MATCH;
        int starEnd = 0;
        int starRuns = 0;
        while (t < text.length()) {
            if (p < pattern.length() && pattern.at(p) == '*') {
                afterStar = ++p;
                starEnd = t;
                if (p == pattern.length()) {
                    return true;
                }
                if (pattern.at(p) != '*' && ++starRuns > MAX_STAR_RUNS) {
                    return false;
                }
                continue;
            }
            int next = p < pattern.length() ? matchOne(pattern, p, text.at(t)) : NO_MATCH;
            if (next != NO_MATCH) {
                p = next;
                t++;
            } else if (afterStar != NO_MATCH) {
                p = afterStar;
                t = ++starEnd;
            } else {
                return false;
            }
        }
        while (p < pattern.length() && pattern.at(p) == '*') {
            p++;
        }
        return p == pattern.length();
    }

    /** The filter of {@code KEYS} and the {@code SCAN} family, where a lone star selects the empty name too. */
    public static boolean selects(Slice pattern, Slice name) {
        return pattern.is("*") || matches(pattern, name);
    }

    /** Matches lower-case names, such as those of commands and parameters, whatever the pattern's case. */
    public static boolean matchesName(Slice pattern, String name) {
        return matches(Slice.of(pattern.keyword()), Slice.of(name));
    }

    /** Returns the index after the element at {@code p} if it accepts the byte. */
    private static int matchOne(Slice pattern, int p, int value) {
        int element = pattern.at(p);
        if (element == '[') {
            return matchClass(pattern, p + 1, value);
        }
        if (element == '\\' && p + 1 < pattern.length()) {
            return pattern.at(p + 1) == value ? p + 2 : NO_MATCH;
        }
        return element == '?' || element == value ? p + 1 : NO_MATCH;
    }

    private static int matchClass(Slice pattern, int start, int value) {
        int end = pattern.length();
        boolean negated = start < end && pattern.at(start) == '^';
        boolean found = false;
        int p = negated ? start + 1 : start;
        while (p < end && pattern.at(p) != ']') {
            if (pattern.at(p) == '\\' && p + 1 < end) {
                found |= pattern.at(p + 1) == value;
                p += 2;
            } else if (p + 2 < end && pattern.at(p + 1) == '-') {
                // Redis compares a range's ends as signed bytes.
                byte from = (byte) pattern.at(p);
                byte to = (byte) pattern.at(p + 2);
                found |= (byte) value >= Math.min(from, to) && (byte) value <= Math.max(from, to);
                p += 3;
            } else {
                found |= pattern.at(p++) == value;
            }
        }
        return found != negated ? Math.min(p + 1, end) : NO_MATCH;
    }
}
