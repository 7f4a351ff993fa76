package io.github.embeddedredis.internal.resp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.util.Slice;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/**
 * Takes a reply by its meaning, and leaves the protocol's form to the subclass. An aggregate is announced with its size
 * and followed by its elements. Strings carry one character for each byte.
 */
public abstract class ReplyWriter {
    private boolean resp3;

    public boolean isResp3() {
        return resp3;
    }

    public void setResp3(boolean resp3) {
        this.resp3 = resp3;
    }

    /** Writes a reply of one line: a status, an error, or one of RESP3's simple types. */
    protected abstract void line(char type, String text);

    /** Writes a reply that is a number, or the header of an aggregate. */
    protected abstract void number(char type, long value);

    /** Writes a reply with a length. */
    protected abstract void blob(char type, byte[] bytes, int offset, int length);

    /** True once the reply has outgrown its memory, so that a loop which only writes can give up. */
    public abstract boolean isOverflowing();

    /** Returns a position that {@link #rewind} can go back to while the same command runs. */
    public abstract long mark();

    /** Takes back a half-written reply, so that an error can stand in its place. */
    public abstract void rewind(long mark);

    /** Returns a writer for messages that must wait until the reply is whole. Only a connection gets any. */
    public ReplyWriter aside() {
        return MutedWriter.INSTANCE;
    }

    /** Puts what was written {@link #aside} after the reply. */
    public void appendAside() {}

    public final void ok() {
        line('+', "OK");
    }

    public final void status(String text) {
        line('+', oneLine(text));
    }

    public final void error(String text) {
        line('-', oneLine(text));
    }

    public final void integer(long value) {
        number(':', value);
    }

    /** Writes 1 or 0, which is how commands say yes and no in both protocols. */
    public final void integer(boolean value) {
        number(':', value ? 1 : 0);
    }

    public final void bulk(byte[] bytes, int offset, int length) {
        blob('$', bytes, offset, length);
    }

    public final void bulk(Slice bytes) {
        blob('$', bytes.array(), bytes.offset(), bytes.length());
    }

    public final void bulk(String text) {
        bulk(Slice.of(text));
    }

    /** Writes the name of a map's entry, and returns this writer for its value. */
    public final ReplyWriter field(String name) {
        bulk(name);
        return this;
    }

    public final void bulkOrNil(@Nullable Slice bytes) {
        if (bytes == null) {
            nil();
        } else {
            bulk(bytes);
        }
    }

    /** Writes an array of bulk strings. */
    public final void bulks(Collection<Slice> elements) {
        array(elements.size());
        for (Slice element : elements) {
            bulk(element);
        }
    }

    /** Writes text that is meant to be shown as it is. */
    public final void verbatim(String text) {
        verbatim("txt", text);
    }

    /** Likewise, with a format of three bytes. */
    public final void verbatim(String format, String text) {
        byte[] bytes = (resp3 ? format + ":" + text : text).getBytes(ISO_8859_1);
        blob(resp3 ? '=' : '$', bytes, 0, bytes.length);
    }

    public final void nil() {
        nil('$');
    }

    public final void nilArray() {
        nil('*');
    }

    private void nil(char resp2Type) {
        if (resp3) {
            line('_', "");
        } else {
            number(resp2Type, -1);
        }
    }

    public final void doubleValue(double value) {
        simple(',', Doubles.format(value));
    }

    /** Writes a double that its command prints in a way of its own. */
    public final void doubleValue(String digits) {
        simple(',', digits);
    }

    public final void bigNumber(String digits) {
        simple('(', digits);
    }

    private void simple(char resp3Type, String text) {
        if (resp3) {
            line(resp3Type, text);
        } else {
            bulk(text);
        }
    }

    /** Writes RESP3's boolean, which is 1 or 0 in RESP2. */
    public final void bool(boolean value) {
        if (resp3) {
            line('#', value ? "t" : "f");
        } else {
            integer(value);
        }
    }

    public final void array(long size) {
        number('*', size);
    }

    public final void map(long pairs) {
        number(resp3 ? '%' : '*', resp3 ? pairs : 2 * pairs);
    }

    public final void set(long size) {
        number(resp3 ? '~' : '*', size);
    }

    public final void push(long size) {
        number(resp3 ? '>' : '*', size);
    }

    /** Announces RESP3 attributes, which RESP2 has no form for. */
    public final void attributes(long pairs) {
        number('|', pairs);
    }

    /** Announces a list of pairs, each opened with {@link #pair()}: flat in RESP2 and nested in RESP3. */
    public final void pairs(long count) {
        array(resp3 ? count : 2 * count);
    }

    public final void pair() {
        if (resp3) {
            array(2);
        }
    }

    private static String oneLine(String text) {
        return text.replace('\r', ' ').replace('\n', ' ');
    }
}
