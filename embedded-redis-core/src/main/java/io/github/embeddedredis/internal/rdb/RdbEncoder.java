package io.github.embeddedredis.internal.rdb;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.keyspace.KeyUse;
import io.github.embeddedredis.internal.util.Slice;

/**
 * Encodes the records of an RDB file into a buffer. The caller puts the {@link #header} in front of them, and
 * {@link #EOF} and the {@link Crc64} of all that, lowest byte first, behind.
 */
public final class RdbEncoder {
    /** The byte after the last record. */
    public static final int EOF = Format.EOF;

    private final KeyUse use;
    private final RdbOutput out;
    private final ValueWriter values;
    private int version = Format.OLDEST_WRITTEN;
    private int newestVersion = Format.NEWEST;

    public RdbEncoder(Config config, KeyUse use) {
        this.use = use;
        this.out = new RdbOutput(config);
        this.values = new ValueWriter(out);
    }

    /** Below version 11, streams leave out when each consumer last got an entry. */
    public void limitVersion(int newest) {
        newestVersion = newest;
    }

    /** Returns the first nine bytes of a file. */
    public static byte[] header(int version) {
        String digits = Integer.toString(version);
        return Slice.of(Format.SIGNATURE + "0".repeat(4 - digits.length()) + digits)
                .array();
    }

    /** Adds a fact about the file. Each character is one byte. */
    public void aux(String name, String value) {
        out.mark(Format.AUX);
        out.string(Slice.of(name));
        out.string(Slice.of(value));
    }

    /** Adds a library of functions. */
    public void function(Slice source) {
        out.mark(Format.FUNCTION);
        out.string(source);
    }

    /** Names the database of the entries that follow. */
    public void select(int database) {
        out.mark(Format.SELECT);
        out.length(database);
    }

    /** Tells a reader how many keys to expect in the selected database, and how many of them have a deadline. */
    public void sizes(long keys, long expiring) {
        out.mark(Format.SIZES);
        out.length(keys);
        out.length(expiring);
    }

    /** Adds a key, with {@link Database#NO_EXPIRY} if it has no deadline, and with what eviction goes by. */
    public void entry(Entry entry, long deadline) {
        if (deadline != Database.NO_EXPIRY) {
            out.mark(Format.DEADLINE_MILLIS);
            out.millis(deadline);
        }
        if (use.policy().isLfu()) {
            out.mark(Format.FREQUENCY);
            out.mark(use.frequency(entry));
        } else if (use.policy().isLru()) {
            out.mark(Format.IDLE);
            out.length(use.idleSeconds(entry));
        }
        int type = ValueWriter.oldestType(entry);
        if (type == Format.STREAM_3 && Format.versionOf(type) > newestVersion) {
            type = Format.STREAM_2;
        }
        version = Math.max(version, Format.versionOf(type));
        out.mark(type);
        out.string(entry.key());
        values.write(type, entry);
    }

    /** Returns how many bytes are in the buffer. */
    public int size() {
        return out.bytes().size();
    }

    /** Returns what is in the buffer, and empties it. */
    public byte[] take() {
        return out.bytes().take();
    }

    /** Returns the oldest version, from 10 up, that has all the types encoded so far. */
    public int version() {
        return version;
    }
}
