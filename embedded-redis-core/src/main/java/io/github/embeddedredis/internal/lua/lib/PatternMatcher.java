package io.github.embeddedredis.internal.lua.lib;

import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.lib.LuaPattern.Step;

/**
 * Matches one pattern against one subject. A pattern has neither alternatives nor repeated groups, so a step has at most
 * one choice open at a time, and backtracking needs one number for each step and no recursion.
 */
final class PatternMatcher {
    private static final int FAILED = -1;

    private final Lua lua;
    private final LuaPattern pattern;
    private final String subject;

    /** Where in the subject each step starts, and after the last, where the match ends. */
    private final int[] starts;

    private final int[] captureStarts;
    private final int[] captureEnds;

    PatternMatcher(Lua lua, LuaPattern pattern, String subject) {
        this.lua = lua;
        this.pattern = pattern;
        this.subject = subject;
        this.starts = new int[pattern.steps.size() + 1];
        this.captureStarts = new int[pattern.captures.size()];
        this.captureEnds = new int[pattern.captures.size()];
    }

    /** Looks for the first match from an offset on. */
    boolean find(int from) {
        int last = pattern.anchored ? from : subject.length();
        for (int at = from; at <= last; at++) {
            if (matchesAt(at)) {
                return true;
            }
        }
        return false;
    }

    int start() {
        return starts[0];
    }

    int end() {
        return starts[starts.length - 1];
    }

    /** Returns where to look for the next match, which is one further after an empty one. */
    int resumeAt() {
        return Math.max(end(), start() + 1);
    }

    int captureCount() {
        return captureStarts.length;
    }

    /** Returns a capture, counted from zero. Without any, the whole match stands in for the first. */
    Object capture(int index) {
        if (index >= captureCount()) {
            if (index > 0) {
                throw lua.error("invalid capture index");
            }
            return subject.substring(start(), end());
        }
        return switch (pattern.captures.get(index)) {
            case TEXT -> subject.substring(captureStarts[index], captureEnds[index]);
            case POSITION -> Double.valueOf(captureStarts[index] + 1);
            case UNFINISHED -> throw lua.error("unfinished capture");
        };
    }

    /** Returns the captures, or the whole match, as values that a script may keep. */
    Object[] results() {
        Object[] results = new Object[Math.max(1, captureCount())];
        long bytes = 0;
        for (int i = 0; i < results.length; i++) {
            results[i] = capture(i);
            if (results[i] instanceof String text) {
                // The sum is announced each time, since a measurement cannot see this array.
                lua.allocate(bytes);
                bytes += lua.charged(text).length();
            }
        }
        return results;
    }

    private boolean matchesAt(int offset) {
        starts[0] = offset;
        for (int step = 0; step < starts.length - 1; step++) {
            lua.tick();
            int end = attempt(pattern.steps.get(step), starts[step]);
            while (end == FAILED) {
                if (--step < 0) {
                    return false;
                }
                end = retry(pattern.steps.get(step), starts[step], starts[step + 1]);
            }
            starts[step + 1] = end;
        }
        return true;
    }

    /** Returns where a step's first choice ends. */
    private int attempt(Step step, int at) {
        return switch (step.kind()) {
            case GREEDY -> longestRun(step, at);
            case LAZY -> at;
            case OPEN -> mark(captureStarts, step.a(), at);
            case CLOSE -> mark(captureEnds, step.a(), at);
            case REPEAT -> repetition(step.a(), at);
            case BALANCED -> balanced(step.a(), step.b(), at);
            case FRONTIER ->
                !step.set().contains(byteOrZero(at - 1)) && step.set().contains(byteOrZero(at)) ? at : FAILED;
            case END -> at == subject.length() ? at : FAILED;
            case FAULT -> throw lua.error(pattern.fault());
        };
    }

    /** Returns where a step's next choice ends. */
    private int retry(Step step, int start, int end) {
        return switch (step.kind()) {
            case GREEDY -> end - start > step.a() ? end - 1 : FAILED;
            case LAZY -> end < subject.length() && step.set().contains(subject.charAt(end)) ? end + 1 : FAILED;
            default -> FAILED;
        };
    }

    private static int mark(int[] offsets, int capture, int at) {
        offsets[capture] = at;
        return at;
    }

    private int longestRun(Step step, int start) {
        ByteSet set = step.set();
        int limit = start + Math.min(step.b(), subject.length() - start);
        int end = start;
        while (end < limit && set.contains(subject.charAt(end))) {
            end++;
        }
        lua.tick(end - start);
        return end - start >= step.a() ? end : FAILED;
    }

    private int repetition(int capture, int at) {
        int length = captureEnds[capture] - captureStarts[capture];
        lua.tick(length);
        return subject.regionMatches(at, subject, captureStarts[capture], length) ? at + length : FAILED;
    }

    private int balanced(int opening, int closing, int start) {
        if (byteOrZero(start) != opening) {
            return FAILED;
        }
        int depth = 1;
        int at = start + 1;
        for (; depth > 0 && at < subject.length(); at++) {
            char c = subject.charAt(at);
            depth += c == closing ? -1 : c == opening ? 1 : 0;
        }
        lua.tick(at - start);
        return depth == 0 ? at : FAILED;
    }

    private char byteOrZero(int at) {
        return at >= 0 && at < subject.length() ? subject.charAt(at) : 0;
    }
}
