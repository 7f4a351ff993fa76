package io.github.embeddedredis.internal.lua.lib;

import io.github.embeddedredis.internal.lua.Args;
import io.github.embeddedredis.internal.lua.LuaError;
import io.github.embeddedredis.internal.lua.LuaTable;
import io.github.embeddedredis.internal.lua.lib.JsonScanner.Token;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** Reads one JSON text. It keeps its own stack, since a script can allow more nesting than the JVM's would hold. */
final class JsonReader {
    private final Args args;
    private final int maxDepth;
    private final JsonScanner scanner;
    private final Decoded decoded;
    private final ArrayDeque<Level> levels = new ArrayDeque<>();

    /** An array or object that is being filled. */
    private static final class Level {
        final LuaTable table;
        final boolean array;
        // What Redis would have on Lua's stack by now, whose size is the other limit on nesting.
        final int slots;
        int length;
        Object key = "";

        Level(LuaTable table, boolean array, int slots) {
            this.table = table;
            this.array = array;
            this.slots = slots;
        }

        Token closer() {
            return array ? Token.ARR_END : Token.OBJ_END;
        }
    }

    JsonReader(Args args, JsonSettings settings) {
        String text = args.string(1);
        if (text.length() >= 2 && (text.charAt(0) == 0 || text.charAt(1) == 0)) {
            throw args.error("JSON parser does not support UTF-16 or UTF-32");
        }
        args.lua().tick(text.length());
        this.args = args;
        this.maxDepth = settings.decodeDepth.value();
        this.scanner = new JsonScanner(text, settings.decodeInvalidNumbers.isOff());
        this.decoded = new Decoded(args.lua());
    }

    Object read() {
        scanner.advance();
        Object whole = begin();
        while (whole == null || !levels.isEmpty()) {
            whole = whole == null ? member(levels.element()) : store(levels.element(), whole);
        }
        scanner.advance();
        expect(Token.END, "the end");
        return whole;
    }

    /** Returns the value that the token starts, or null if it has members, which then come next. */
    private @Nullable Object begin() {
        return switch (scanner.token()) {
            case STRING, NUMBER, BOOLEAN, NULL -> decoded.count(scanner.value());
            case ARR_BEGIN, OBJ_BEGIN -> open(scanner.token() == Token.ARR_BEGIN);
            default -> throw unexpected("value");
        };
    }

    private @Nullable LuaTable open(boolean array) {
        int slots = (levels.isEmpty() ? 0 : levels.element().slots) + (array ? 1 : 2);
        if (levels.size() >= maxDepth || !args.hasRoom(slots + 1L)) {
            throw args.error("Found too many nested data structures (" + (levels.size() + 1) + ") at character "
                    + scanner.place());
        }
        Level level = new Level(decoded.newTable(), array, slots);
        if (scanner.advance() == level.closer()) {
            return level.table;
        }
        levels.push(level);
        return null;
    }

    private @Nullable Object member(Level level) {
        if (!level.array) {
            expect(Token.STRING, "object key string");
            level.key = decoded.count(scanner.value());
            scanner.advance();
            expect(Token.COLON, "colon");
            scanner.advance();
        }
        return begin();
    }

    /** Stores a member, and returns its table if it was the last. */
    private @Nullable LuaTable store(Level level, Object member) {
        if (level.array) {
            level.table.set(++level.length, member);
        } else {
            level.table.set(level.key, member);
        }
        if (scanner.advance() == level.closer()) {
            return levels.pop().table;
        }
        expect(Token.COMMA, level.array ? "comma or array end" : "comma or object end");
        scanner.advance();
        return null;
    }

    private void expect(Token wanted, String description) {
        if (scanner.token() != wanted) {
            throw unexpected(description);
        }
    }

    private LuaError unexpected(String wanted) {
        return args.error(
                "Expected " + wanted + " but found " + scanner.describe() + " at character " + scanner.place());
    }
}
