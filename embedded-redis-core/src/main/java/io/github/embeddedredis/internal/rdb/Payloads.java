package io.github.embeddedredis.internal.rdb;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;

/**
 * What {@code DUMP} and {@code FUNCTION DUMP} give: records as in a file but without keys, then two bytes of version and
 * the checksum of all that. It reads and writes one payload at a time.
 */
public final class Payloads {
    private static final int TRAILER = Short.BYTES + Long.BYTES;

    private final RdbOutput out;
    private final ValueWriter values;

    public Payloads(Config config) {
        this.out = new RdbOutput(config);
        this.values = new ValueWriter(out);
    }

    /** Returns the value as Redis 7.4 dumps it. */
    public Slice dump(Entry entry) {
        return dump(entry, ValueWriter.newestType(entry), Format.NEWEST);
    }

    /** Returns the value in the oldest version, from 10 up, that holds all of it. */
    public Slice dumpPortably(Entry entry) {
        int type = ValueWriter.oldestType(entry);
        return dump(entry, type, Format.versionOf(type));
    }

    /** Takes the sources with one character for each byte. */
    public Slice dumpLibraries(List<String> sources) {
        out.bytes().clear();
        for (String source : sources) {
            out.mark(Format.FUNCTION);
            out.string(Slice.of(source));
        }
        return sealed(Format.NEWEST);
    }

    /**
     * Returns the key with a payload's value, or throws Redis's error.
     *
     * @param room is told of the bytes of heap that the value is about to take, and throws to refuse them
     */
    public static Entry restore(Slice key, Slice payload, Config config, Entropy entropy, LongConsumer room) {
        RdbInput in = new RdbInput(body(payload), room);
        Entry entry;
        try {
            entry = new ValueReader(in, config, entropy).read(in.next(), key);
        } catch (RdbError damaged) {
            entry = null;
        }
        if (entry == null) {
            throw CommandError.err("Bad data format");
        }
        return entry;
    }

    /** Returns the sources in a payload, or throws Redis's error. See {@link #restore} for the room. */
    public static List<String> libraries(Slice payload, LongConsumer room) {
        Slice body = body(payload);
        RdbInput in = new RdbInput(body, room);
        List<String> sources = new ArrayList<>();
        try {
            while (in.offset() < body.length()) {
                int mark = in.next();
                if (mark != Format.FUNCTION) {
                    throw CommandError.err(
                            mark == Format.FUNCTION_DRAFT
                                    ? "Pre-GA function format not supported"
                                    : "given type is not a function");
                }
                sources.add(in.string().toString());
            }
        } catch (RdbError damaged) {
            throw CommandError.err("Failed loading library payload");
        }
        return sources;
    }

    private Slice dump(Entry entry, int type, int version) {
        // A dump that failed has left its beginning.
        out.bytes().clear();
        out.mark(type);
        values.write(type, entry);
        return sealed(version);
    }

    private Slice sealed(int version) {
        Output bytes = out.bytes();
        bytes.littleEndian(version, Short.BYTES);
        bytes.littleEndian(checksum(bytes.view()), Long.BYTES);
        return Slice.of(bytes.take());
    }

    private static Slice body(Slice payload) {
        int end = payload.length() - TRAILER;
        if (end >= 0) {
            RdbInput trailer = new RdbInput(payload.sub(end, payload.length()), bytes -> {});
            if ((trailer.littleEndian(Short.BYTES) & 0xFFFF) <= Format.NEWEST
                    && trailer.littleEndian(Long.BYTES) == checksum(payload.sub(0, end + Short.BYTES))) {
                return payload.sub(0, end);
            }
        }
        throw CommandError.err("DUMP payload version or checksum are wrong");
    }

    private static long checksum(Slice bytes) {
        Crc64 crc = new Crc64();
        crc.update(bytes.array(), bytes.offset(), bytes.length());
        return crc.value();
    }
}
