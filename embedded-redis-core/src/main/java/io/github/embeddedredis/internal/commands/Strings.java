package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.StringValue;
import org.jspecify.annotations.Nullable;

/** What the commands on strings and on their bits share: the limit on a length, and the string at their key. */
final class Strings {
    // The JVM keeps the last few indices of an array for its header.
    private static final long MAX_ARRAY = Integer.MAX_VALUE - 8;

    private final Setting maxLength;

    Strings(Config config) {
        maxLength = config.setting("proto-max-bulk-len");
    }

    /** Reads an offset that counts in units of so many bits, and returns it in bits. */
    long offset(Call call, Slice text, int unit) {
        long units = Numbers.parse(text, -1);
        if (units < 0 || units > Long.MAX_VALUE / unit || (units * unit) >>> 3 >= longest(call)) {
            throw CommandError.err("bit offset is not an integer or out of range");
        }
        return units * unit;
    }

    /** Throws unless a string may reach to the end of data that are written at an offset. */
    void checkLength(Call call, long offset, Slice data) {
        if (offset > Math.min(longest(call), Integer.MAX_VALUE) - data.length()) {
            throw tooLong();
        }
    }

    /** What a file or a master holds was judged by the limit of its own time and place. */
    private long longest(Call call) {
        return call.client().isRepeating() ? Long.MAX_VALUE : maxLength.number();
    }

    private static CommandError tooLong() {
        return CommandError.err("string exceeds maximum allowed size (proto-max-bulk-len)");
    }

    /** Returns the string of a key that may be missing, or throws {@code WRONGTYPE}. */
    static Slice orEmpty(@Nullable Entry entry) {
        return entry == null ? Slice.empty() : entry.string();
    }

    /** Returns the string of the command's key, which {@code write} has looked up, made or padded to hold a bit. */
    static StringValue reaching(Call call, @Nullable Entry entry, long lastBit) {
        return padded(call, entry, (lastBit >>> 3) + 1);
    }

    /** Likewise, to hold that many bytes. */
    static StringValue padded(Call call, @Nullable Entry entry, long length) {
        if (length > MAX_ARRAY) {
            throw tooLong();
        }
        if (entry == null) {
            call.heap().reserveArray(HeapSize.array(length), 0);
            return call.create(1, new StringValue(new byte[(int) length]));
        }
        StringValue string = call.db().editableString(entry);
        call.heap().reserveArray(string.costOfExtending((int) length), string.footprint());
        string.extend((int) length);
        return string;
    }

    /** Returns what C sees of a string. */
    static Slice upToZero(Slice text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.at(i) == 0) {
                return text.sub(0, i);
            }
        }
        return text;
    }
}
