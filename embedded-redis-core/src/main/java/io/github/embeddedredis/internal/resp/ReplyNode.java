package io.github.embeddedredis.internal.resp;

import io.github.embeddedredis.internal.util.Slice;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A reply as a value.
 *
 * @param type RESP's type byte
 * @param text the bytes of a string, status or error
 * @param number the value of an integer, or the size of an aggregate; -1 for RESP2's nulls
 * @param elements an aggregate's elements
 */
public record ReplyNode(char type, @Nullable Slice text, long number, List<ReplyNode> elements) {
    public static ReplyNode nil() {
        return new ReplyNode('$', null, -1, List.of());
    }

    public static ReplyNode error(String text) {
        return new ReplyNode('-', Slice.of(text), 0, List.of());
    }

    public boolean isNull() {
        return type == '_' || (type != ':' && number < 0);
    }

    public boolean isError() {
        return type == '-';
    }

    public boolean isInteger() {
        return type == ':';
    }

    public boolean isAggregate() {
        return text == null && type != ':' && number >= 0;
    }
}
