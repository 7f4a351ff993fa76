package io.github.embeddedredis.internal.lua;

import org.jspecify.annotations.Nullable;

/**
 * A word of source text.
 *
 * @param kind a keyword or symbol as it is written, or one of the four kinds in angle brackets
 * @param text what an error message shows of it
 * @param value a string's bytes, or a number
 */
record Token(String kind, String text, @Nullable Object value) {
    static final String NAME = "<name>";
    static final String NUMBER = "<number>";
    static final String STRING = "<string>";
    static final String END = "<eof>";

    Token(String symbol) {
        this(symbol, symbol, null);
    }
}
