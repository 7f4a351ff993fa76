package io.github.embeddedredis.internal.rdb;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import org.jspecify.annotations.Nullable;

/** Writes the two things that all records are made of: lengths and strings. */
final class RdbOutput {
    private static final int LONGEST_INTEGER = 11;
    private static final int LONGEST_UNCOMPRESSED = 20;

    private final Output bytes = new Output();
    private final Output compressed = new Output();
    private final Setting compression;
    private @Nullable Lzf lzf;

    RdbOutput(Config config) {
        this.compression = config.setting("rdbcompression");
    }

    Output bytes() {
        return bytes;
    }

    void mark(int mark) {
        bytes.put(mark);
    }

    /** Writes a length or any other unsigned number. */
    void length(long length) {
        if (length >>> 6 == 0) {
            bytes.put((int) length);
        } else if (length >>> 14 == 0) {
            bytes.bigEndian((Format.LENGTH_14 << 8) | length, 2);
        } else {
            boolean narrow = length >>> 32 == 0;
            bytes.put(narrow ? Format.LENGTH_32 : Format.LENGTH_64);
            bytes.bigEndian(length, narrow ? 4 : 8);
        }
    }

    void millis(long time) {
        bytes.littleEndian(time, Long.BYTES);
    }

    void string(Slice string) {
        if (!tryInteger(string) && !tryCompressed(string)) {
            length(string.length());
            bytes.put(string);
        }
    }

    private boolean tryInteger(Slice string) {
        long number = string.length() > LONGEST_INTEGER ? Long.MAX_VALUE : Numbers.parse(string, Long.MAX_VALUE);
        if (number != (int) number) {
            return false;
        }
        int scale = number == (byte) number ? 0 : number == (short) number ? 1 : 2;
        bytes.put(Format.INTEGER_8 + scale);
        bytes.littleEndian(number, 1 << scale);
        return true;
    }

    private boolean tryCompressed(Slice string) {
        if (string.length() <= LONGEST_UNCOMPRESSED || !compression.isYes()) {
            return false;
        }
        if (lzf == null) {
            lzf = new Lzf();
        }
        try {
            if (!lzf.compress(string, compressed)) {
                return false;
            }
            bytes.put(Format.COMPRESSED);
            length(compressed.size());
            length(string.length());
            bytes.put(compressed.view());
            return true;
        } finally {
            compressed.clear();
        }
    }
}
