package io.github.embeddedredis.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.embeddedredis.internal.util.Slice;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;

/** Checks the encoding of text. */
public final class Utf8 {
    private Utf8() {}

    /** Returns the text, or throws if it is not UTF-8. */
    public static Slice require(Slice text) {
        int ascii = 0;
        while (ascii < text.length() && text.at(ascii) < 0x80) {
            ascii++;
        }
        if (ascii < text.length()) {
            CharsetDecoder decoder = UTF_8.newDecoder();
            ByteBuffer rest = ByteBuffer.wrap(text.array(), text.offset() + ascii, text.length() - ascii);
            CharBuffer ignored = CharBuffer.allocate(256);
            CoderResult result;
            do {
                result = decoder.decode(rest, ignored.clear(), true);
            } while (result.isOverflow());
            if (result.isError()) {
                throw new JsonError("Couldn't parse as UTF-8 string");
            }
        }
        return text;
    }
}
