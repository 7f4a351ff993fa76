package io.github.embeddedredis;

import io.github.embeddedredis.internal.resp.ReplyNode;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A command's reply, from {@link EmbeddedRedis#call}. It is immutable. Asking for a form that it does not have throws
 * {@link IllegalStateException}, so check {@link #isNull()} where a key may be missing.
 *
 * <pre>{@code
 * long hits = redis.call("INCR", "hits").asLong();
 * String name = redis.call("HGETALL", "user:1").asMap().get("name").asString();
 * }</pre>
 */
public final class Reply {
    private final ReplyNode node;

    private Reply(ReplyNode node) {
        this.node = node;
    }

    static Reply of(ReplyNode node) {
        return new Reply(node).checked();
    }

    ReplyNode node() {
        return node;
    }

    /** Whether this is Redis's null, such as the value of a missing key. */
    public boolean isNull() {
        return node.isNull();
    }

    /** Returns a string or status as UTF-8 text, or an integer in decimal. */
    public String asString() {
        return scalar("a string").utf8();
    }

    /** Returns a copy of a string's or status's bytes, or an integer's digits. */
    public byte[] asBytes() {
        return scalar("a string").toBytes();
    }

    /** Returns an integer, or the value of a string that holds one. */
    public long asLong() {
        Slice digits = scalar("an integer");
        if (!Numbers.isLong(digits)) {
            throw mismatch("an integer");
        }
        return Numbers.parse(digits);
    }

    /** Returns an array's elements, in an unmodifiable list. An element that is an error throws when it is read. */
    public List<Reply> asList() {
        if (!checked().node.isAggregate()) {
            throw mismatch("an array");
        }
        return node.elements().stream().map(Reply::new).toList();
    }

    /** Returns an array of alternating names and values as an unmodifiable map, in the reply's order. */
    public Map<String, Reply> asMap() {
        List<Reply> elements = asList();
        if (elements.size() % 2 != 0) {
            throw mismatch("a map");
        }
        Map<String, Reply> map = new LinkedHashMap<>();
        for (int i = 0; i < elements.size(); i += 2) {
            if (map.put(elements.get(i).asString(), elements.get(i + 1)) != null) {
                // Binary names can decode to the same text, and one of the values would vanish.
                throw mismatch("a map with distinct names");
            }
        }
        return Collections.unmodifiableMap(map);
    }

    private Slice scalar(String wanted) {
        Slice text = checked().node.isInteger() ? Slice.of(node.number()) : node.text();
        if (text == null || isNull()) {
            throw mismatch(wanted);
        }
        return text;
    }

    private Reply checked() {
        if (node.isError()) {
            throw new ErrorReplyException(Objects.requireNonNull(node.text()).utf8());
        }
        return this;
    }

    private IllegalStateException mismatch(String wanted) {
        String shown = toString();
        return new IllegalStateException(
                "The reply is not " + wanted + ": " + (shown.length() > 200 ? shown.substring(0, 200) + "..." : shown));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Reply reply && node.equals(reply.node);
    }

    @Override
    public int hashCode() {
        return node.hashCode();
    }

    /** Returns the reply on one line, for people to read. */
    @Override
    public String toString() {
        Slice text = node.text();
        if (isNull()) {
            return "(nil)";
        }
        if (text != null) {
            return (node.isError() ? "(error) " : "") + Text.oneLine(text.utf8());
        }
        return node.isInteger() ? Long.toString(node.number()) : asList().toString();
    }
}
