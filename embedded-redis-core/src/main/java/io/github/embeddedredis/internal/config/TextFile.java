package io.github.embeddedredis.internal.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.embeddedredis.internal.util.Text;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.List;

/**
 * Reads a text file as people save them: UTF-8, or UTF-16 or UTF-32 in either byte order, with or without a byte-order
 * mark, and with any line ending. A legacy code page cannot be told from the bytes, so it is never guessed.
 */
public final class TextFile {
    private static final char MARK = 0xFEFF;
    private static final char UNDECODABLE = 0xFFFD;

    private TextFile() {}

    public static List<String> lines(byte[] bytes) {
        // Marks also appear inside files that were joined.
        return new String(bytes, charset(bytes))
                .lines()
                .map(line -> line.indexOf(MARK) == 0 ? line.substring(1) : line)
                .toList();
    }

    /** Returns the lines as UTF-8 with one character for each byte. Bytes of a legacy code page stay as they are. */
    public static List<String> rawLines(byte[] bytes) {
        if (!charset(bytes).equals(UTF_8)) {
            return lines(bytes).stream().map(Text::toWire).toList();
        }
        String mark = Text.toWire(String.valueOf(MARK));
        return new String(bytes, ISO_8859_1)
                .lines()
                .map(line -> line.startsWith(mark) ? line.substring(mark.length()) : line)
                .toList();
    }

    /** Whether a line had bytes that are not text in the file's encoding. */
    public static boolean isDamaged(String line) {
        return line.indexOf(UNDECODABLE) >= 0 || line.indexOf(0) >= 0;
    }

    /** Without a mark, the zero bytes around the first character, which is ASCII, give the encoding away. */
    private static Charset charset(byte[] bytes) {
        String start = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
        if (start.matches("fffe0000|..000000")) {
            return Charset.forName("UTF-32LE");
        }
        if (start.matches("0000....")) {
            return Charset.forName("UTF-32BE");
        }
        if (start.matches("(fffe|..00).*")) {
            return UTF_16LE;
        }
        return start.matches("(feff|00).*") ? UTF_16BE : UTF_8;
    }
}
