package io.github.embeddedredis.internal.lua.lib;

import io.github.embeddedredis.internal.lua.Args;
import io.github.embeddedredis.internal.lua.Lua;
import io.github.embeddedredis.internal.lua.LuaBuffer;
import io.github.embeddedredis.internal.lua.LuaFunction;
import io.github.embeddedredis.internal.lua.LuaTable;
import io.github.embeddedredis.internal.lua.NativeFunction;
import io.github.embeddedredis.internal.lua.Values;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The functions of {@code string} that search: find, match, gmatch and gsub. */
final class PatternFunctions {
    private static final int KEPT_PATTERNS = 32;
    private static final int LONGEST_KEPT = 100;

    // String.indexOf cannot be interrupted, and may compare the whole needle at each offset.
    private static final int SHORT_NEEDLE = 32;

    private final Lua lua;
    private final Map<String, LuaPattern> compiled = new HashMap<>();

    PatternFunctions(Lua lua) {
        this.lua = lua;
    }

    /** string.find(s, pattern [, init [, plain]]) */
    void find(Args args) {
        String subject = args.string(1);
        String pattern = args.string(2);
        int from = searchStart(args, subject);
        if (Values.isTrue(args.get(4)) || LuaPattern.isPlain(pattern)) {
            int at = indexOf(subject, pattern, from);
            if (at >= 0) {
                args.push(at + 1);
                args.push(at + pattern.length());
                return;
            }
        } else {
            PatternMatcher matcher = new PatternMatcher(lua, compile(pattern), subject);
            if (matcher.find(from)) {
                args.push(matcher.start() + 1);
                args.push(matcher.end());
                pushCaptures(args, matcher, 0);
                return;
            }
        }
        args.push(null);
    }

    /** string.match(s, pattern [, init]) */
    void match(Args args) {
        String subject = args.string(1);
        PatternMatcher matcher = new PatternMatcher(lua, compile(args.string(2)), subject);
        if (matcher.find(searchStart(args, subject))) {
            pushCaptures(args, matcher, 1);
        } else {
            args.push(null);
        }
    }

    /** string.gmatch(s, pattern) */
    void gmatch(Args args) {
        String subject = args.string(1);
        String given = args.string(2);
        // An anchor would end the iteration, so Lua takes the caret for an ordinary byte here.
        String pattern = given.startsWith("^") ? "%" + given : given;
        lua.allocate(Iteration.BYTES + (long) pattern.length());
        args.push(new NativeFunction(new Iteration(subject, pattern), subject, pattern));
    }

    /** string.gsub(s, pattern, replacement [, most]) */
    void gsub(Args args) {
        String subject = args.string(1);
        LuaPattern pattern = compile(args.string(2));
        int most = (int) args.integer(4, subject.length() + 1L);
        Object replacement = args.get(3);
        String template = Values.toText(replacement);
        if (template == null && !(replacement instanceof LuaTable || replacement instanceof LuaFunction)) {
            throw args.badArgument(3, "string/function/table expected");
        }
        PatternMatcher matcher = new PatternMatcher(lua, pattern, subject);
        LuaBuffer result = new LuaBuffer(lua);
        int allowed = pattern.anchored ? Math.min(most, 1) : most;
        int count = 0;
        int copied = 0;
        for (int from = 0; count < allowed && matcher.find(from); from = matcher.resumeAt()) {
            result.append(subject, copied, matcher.start());
            if (template != null) {
                expand(template, subject, matcher, result);
            } else {
                result.append(computed(replacement, subject, matcher));
            }
            copied = matcher.end();
            count++;
        }
        args.push(
                count == 0
                        ? subject
                        : result.append(subject, copied, subject.length()).toString());
        args.push(count);
    }

    private void expand(String template, String subject, PatternMatcher match, LuaBuffer result) {
        lua.tick(template.length());
        int copied = 0;
        for (int at = template.indexOf('%'); at >= 0; at = template.indexOf('%', copied)) {
            result.append(template, copied, at);
            // A percent sign at the very end escapes the zero byte that C keeps there.
            char escaped = at + 1 < template.length() ? template.charAt(at + 1) : 0;
            if (escaped == '0') {
                result.append(subject, match.start(), match.end());
            } else if (escaped >= '1' && escaped <= '9') {
                result.append(Values.describe(match.capture(escaped - '1')));
            } else {
                result.appendByte(escaped);
            }
            copied = Math.min(at + 2, template.length());
        }
        result.append(template, copied, template.length());
    }

    private String computed(@Nullable Object replacement, String subject, PatternMatcher match) {
        Object value = replacement instanceof LuaTable
                ? lua.index(replacement, match.capture(0))
                : lua.call(replacement, match.results());
        String text = Values.isTrue(value) ? Values.toText(value) : subject.substring(match.start(), match.end());
        if (text == null) {
            throw lua.error("invalid replacement value (a " + Values.typeName(value) + ")");
        }
        return text;
    }

    private static int searchStart(Args args, String subject) {
        return (int) Math.min(Math.max(StringLibrary.position(args.integer(3, 1), subject) - 1, 0), subject.length());
    }

    private static void pushCaptures(Args args, PatternMatcher match, int least) {
        for (int i = 0; i < Math.max(least, match.captureCount()); i++) {
            args.push(match.capture(i));
        }
    }

    private int indexOf(String subject, String needle, int from) {
        String head = needle.substring(0, Math.min(needle.length(), SHORT_NEEDLE));
        int at = subject.indexOf(head, from);
        while (at >= 0 && !subject.startsWith(needle, at)) {
            lua.tick(needle.length());
            at = subject.indexOf(head, at + 1);
        }
        lua.tick((long) (at < 0 ? subject.length() : at) - from + needle.length());
        return at;
    }

    private LuaPattern compile(String source) {
        LuaPattern pattern = compiled.get(source);
        if (pattern == null) {
            lua.allocate((long) LuaPattern.BYTES_PER_CHARACTER * source.length());
            pattern = new LuaPattern(source);
            if (source.length() <= LONGEST_KEPT) {
                if (compiled.size() == KEPT_PATTERNS) {
                    compiled.clear();
                }
                compiled.put(source, pattern);
            }
        }
        return pattern;
    }

    /** What {@code gmatch} returns. It keeps only strings, since the memory limit cannot see a compiled pattern. */
    private final class Iteration implements NativeFunction.Body {
        static final int BYTES = 96;

        private final String subject;
        private final String pattern;
        private int from;

        Iteration(String subject, String pattern) {
            this.subject = subject;
            this.pattern = pattern;
        }

        @Override
        public void call(Args args) {
            PatternMatcher matcher = new PatternMatcher(lua, compile(pattern), subject);
            if (matcher.find(from)) {
                from = matcher.resumeAt();
                pushCaptures(args, matcher, 1);
            }
        }
    }
}
