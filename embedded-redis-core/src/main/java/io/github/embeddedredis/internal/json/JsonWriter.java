package io.github.embeddedredis.internal.json;

import io.github.embeddedredis.internal.util.Slice;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;

/** Writes one JSON text. Only quotes, backslashes and control characters are escaped. */
public final class JsonWriter {
    /**
     * What is put between the tokens.
     *
     * @param indent stands in front of a line, once for each container around it
     * @param newline ends a line
     * @param space follows a colon
     */
    public record Layout(String indent, String newline, String space) {
        public static final Layout COMPACT = new Layout("", "", "");
    }

    private final Layout layout;
    private final Bytes out;
    private int depth;
    private boolean justOpened;

    public JsonWriter(Layout layout, Room room) {
        this.layout = layout;
        this.out = new Bytes(room);
    }

    /** Returns the compact text of a value, for a caller that must not be refused. */
    public static Slice compact(Json value) {
        return new JsonWriter(Layout.COMPACT, Room.unlimited()).value(value).text();
    }

    public Slice text() {
        return out.view();
    }

    public JsonWriter value(Json value) {
        if (value instanceof JsonString string) {
            quoted(string.text());
        } else if (value instanceof JsonNumber number) {
            out.add(number.text());
        } else if (value instanceof JsonLiteral literal) {
            out.add(literal.text());
        } else if (value instanceof JsonObject object) {
            open('{');
            for (int i = 0; i < object.size(); i++) {
                member(object.name(i)).value(object.get(i));
            }
            close('}');
        } else if (value instanceof JsonArray array) {
            open('[');
            for (int i = 0; i < array.size(); i++) {
                separate();
                value(array.get(i));
            }
            close(']');
        }
        return this;
    }

    /** Writes values from anywhere as an array. */
    public JsonWriter array(List<Json> values) {
        open('[');
        for (Json value : values) {
            separate();
            value(value);
        }
        close(']');
        return this;
    }

    /** Writes an object with these names. The filler writes the value for each. */
    public JsonWriter object(Collection<String> names, Consumer<String> filler) {
        open('{');
        for (String name : names) {
            member(name);
            filler.accept(name);
        }
        close('}');
        return this;
    }

    private JsonWriter member(String name) {
        separate();
        quoted(Slice.of(name));
        out.add(':');
        out.add(layout.space());
        return this;
    }

    private void open(char bracket) {
        out.add(bracket);
        depth++;
        justOpened = true;
    }

    private void separate() {
        if (!justOpened) {
            out.add(',');
        }
        justOpened = false;
        breakLine();
    }

    private void close(char bracket) {
        depth--;
        if (!justOpened) {
            breakLine();
        }
        justOpened = false;
        out.add(bracket);
    }

    private void breakLine() {
        out.add(layout.newline());
        for (int i = layout.indent().isEmpty() ? 0 : depth; i > 0; i--) {
            out.add(layout.indent());
        }
    }

    private void quoted(Slice text) {
        out.add('"');
        int written = 0;
        for (int i = 0; i < text.length(); i++) {
            int c = text.at(i);
            if (c < ' ' || c == '"' || c == '\\') {
                out.add(text.sub(written, i));
                written = i + 1;
                int simple = "\"\\\b\f\n\r\t".indexOf(c);
                out.add(
                        simple >= 0
                                ? "\\" + "\"\\bfnrt".charAt(simple)
                                : "\\u" + HexFormat.of().toHexDigits((short) c));
            }
        }
        out.add(text.sub(written, text.length()));
        out.add('"');
    }
}
