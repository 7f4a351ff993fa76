package io.github.embeddedredis.internal.util;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;

/** Keeps users' text on one line, and moves it between Java's strings and the bytes of a reply. */
public final class Text {
    private Text() {}

    /** Splits at spaces, however many stand together. */
    public static List<String> words(String text) {
        List<String> words = new ArrayList<>();
        for (int start = 0, end; start < text.length(); start = end + 1) {
            int space = text.indexOf(' ', start);
            end = space < 0 ? text.length() : space;
            if (end > start) {
                words.add(text.substring(start, end));
            }
        }
        return Collections.unmodifiableList(words);
    }

    /** Tells C's white space. */
    public static boolean isSpace(int c) {
        return c == ' ' || (c >= '\t' && c <= '\r');
    }

    /** Returns at most the first {@code limit} characters. */
    public static String cut(String text, int limit) {
        return text.substring(0, Math.min(text.length(), limit));
    }

    /** Replaces control characters and Unicode line breaks with escapes. */
    public static String oneLine(String text) {
        StringBuilder safe = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (Character.isISOControl(c)) {
                safe.append("\\x").append(HexFormat.of().toHexDigits((byte) c));
            } else if (c == 0x2028 || c == 0x2029) {
                safe.append("\\u").append(HexFormat.of().toHexDigits(c));
            } else {
                safe.append(c);
            }
        }
        return safe.toString();
    }

    /** Returns the UTF-8 bytes of a text with one character for each, which is how replies take strings. */
    public static String toWire(String text) {
        return new String(text.getBytes(UTF_8), ISO_8859_1);
    }

    /** The inverse of {@link #toWire}. */
    public static String fromWire(String wire) {
        return new String(wire.getBytes(ISO_8859_1), UTF_8);
    }

    /** Returns what C prints of an argument in an error: at most {@code limit} bytes, and none after a zero. */
    public static String quoted(Slice argument, int limit) {
        int end = 0;
        while (end < Math.min(limit, argument.length()) && argument.at(end) != 0) {
            end++;
        }
        return argument.sub(0, end).toString();
    }

    public static String quoted(Slice argument) {
        return quoted(argument, Integer.MAX_VALUE);
    }
}
