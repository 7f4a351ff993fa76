package io.github.embeddedredis.internal.rdb;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.Slice;
import java.io.InputStream;
import java.util.function.LongConsumer;

/**
 * Reads an RDB file of version 1 to 12, one record at a time. Every fault is an {@link RdbError}, after which the reader
 * is of no more use. The checksum comes last, so what was read counts only once {@link #next} has returned false.
 */
public final class RdbReader {
    /** Takes the records. */
    public interface Sink {
        /** A fact about the file, with one character for each byte. */
        default void aux(String name, String value) {}

        /** A library of functions. The sink may keep the source. */
        void function(Slice source);

        /** What the file claims about a database, unchecked. */
        default void sizes(int database, long keys, long expiring) {}

        void key(RdbRecord record);
    }

    /** How many bytes {@link #hasSignature} needs. */
    public static final int HEADER_BYTES = 9;

    private static final String VALKEY_SIGNATURE = "VALKEY";
    private static final int FIRST_WITH_CHECKSUM = 5;

    private final RdbInput in;
    private final ValueReader values;
    private final boolean verify;
    private final Output key = new Output();
    private int version;
    private int database;
    private boolean ended;

    /** Reads ahead in blocks, so the stream needs no buffer. It is not closed. */
    public RdbReader(InputStream source, Config config, Entropy entropy) {
        this(source, config, entropy, bytes -> {});
    }

    /** The room hears of the heap that all records so far are about to take, as that grows, and throws to refuse it. */
    public RdbReader(InputStream source, Config config, Entropy entropy, LongConsumer room) {
        this.in = new RdbInput(source, room);
        this.values = new ValueReader(in, config, entropy);
        this.verify = config.setting("rdbchecksum").isYes();
    }

    /** Whether data start as an RDB file does, of whatever version. */
    public static boolean hasSignature(byte[] start) {
        return new Slice(start, 0, Math.min(start.length, HEADER_BYTES))
                .toString()
                .matches(Format.SIGNATURE + "[0-9]{4}|" + VALKEY_SIGNATURE + "[0-9]{3}");
    }

    /** Reads one record. Returns false, and passes on nothing, once the end and the checksum are read. */
    public boolean next(Sink sink) {
        if (version == 0) {
            version = header();
        }
        if (ended) {
            return false;
        }
        long start = in.offset();
        int mark = in.next();
        switch (mark) {
            case Format.AUX -> sink.aux(in.string().toString(), in.string().toString());
            case Format.FUNCTION -> sink.function(Slice.of(in.keep(in.string())));
            case Format.SELECT -> database = in.count();
            case Format.SIZES -> sink.sizes(database, in.number(), in.number());
            case Format.SLOT_SIZES -> skipSlotSizes();
            case Format.MODULE_AUX -> new JsonModule(in).skipAux();
            case Format.FUNCTION_DRAFT ->
                throw new RdbError(start, "a function in the format of a release candidate of Redis 7.0");
            case Format.EOF -> end();
            default -> sink.key(record(start, mark));
        }
        return !ended;
    }

    /** Returns how many bytes have been read, not counting those read ahead. */
    public long offset() {
        return in.offset();
    }

    private int header() {
        Slice header = in.bytes(HEADER_BYTES);
        if (!hasSignature(header.toBytes())) {
            throw new RdbError(0, "corrupt data: the signature of an RDB file is missing");
        }
        String text = header.toString();
        boolean valkey = text.startsWith(VALKEY_SIGNATURE);
        int stated = Integer.parseInt(text.substring((valkey ? VALKEY_SIGNATURE : Format.SIGNATURE).length()));
        if (valkey || stated > Format.NEWEST) {
            throw new RdbError(
                    0,
                    (valkey ? "Valkey's " : "") + "RDB version " + stated + " is newer than version " + Format.NEWEST
                            + ", the last that can be read");
        }
        in.require(stated > 0, "there is no RDB version 0");
        return stated;
    }

    /** A key's deadline, idle time and frequency come before its type. */
    private RdbRecord record(long start, int first) {
        long deadline = Database.NO_EXPIRY;
        long idle = RdbRecord.UNKNOWN;
        int frequency = RdbRecord.UNKNOWN;
        int mark = first;
        for (; !ValueReader.isType(mark); mark = in.next()) {
            switch (mark) {
                case Format.DEADLINE_MILLIS -> deadline = deadline(in.millis());
                case Format.DEADLINE_SECONDS -> deadline = deadline(1000 * in.littleEndian(Integer.BYTES));
                case Format.IDLE -> idle = Math.max(in.number(), RdbRecord.UNKNOWN);
                case Format.FREQUENCY -> frequency = in.next();
                default -> throw in.corrupt("a record of the unknown type " + mark);
            }
        }
        key.clear();
        key.put(in.string());
        return new RdbRecord(start, database, values.read(mark, key.view()), deadline, idle, frequency);
    }

    /** Redis takes -1 for no deadline, and any other time before 1970 is just over. */
    private static long deadline(long stored) {
        return stored == -1 ? Database.NO_EXPIRY : Math.max(stored, 0);
    }

    /** A cluster node tells a slot's number, its keys, and how many of them have a deadline. */
    private void skipSlotSizes() {
        for (int i = 0; i < 3; i++) {
            in.number();
        }
    }

    private void end() {
        if (version >= FIRST_WITH_CHECKSUM) {
            long start = in.offset();
            long computed = in.checksum();
            long stated = in.littleEndian(Long.BYTES);
            // A writer with 'rdbchecksum no' states zero.
            if (verify && stated != 0 && stated != computed) {
                throw new RdbError(
                        start,
                        "RDB CRC error, wrong checksum: " + Long.toHexString(stated) + " is stated, but the data have "
                                + Long.toHexString(computed));
            }
        }
        ended = true;
    }
}
