package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.keyspace.Keyspace;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.HashValue;
import io.github.embeddedredis.internal.value.JsonValue;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The fingerprints of {@code DEBUG DIGEST}, equal to Redis's for equal data. Each part's SHA-1 is XORed in. Where order
 * matters, the sum is hashed again after each part.
 */
final class Digest {
    // In the order of Redis's numbers for them. Redis leaves a document's content out, which would hide differences.
    private static final List<String> TYPES =
            List.of("string", "list", "set", "zset", "hash", JsonValue.TYPE, "stream");

    private byte[] sum = new byte[20];

    static String ofKeyspace(Keyspace keyspace) {
        Digest all = new Digest();
        for (Database database : keyspace.databases()) {
            if (database.size() > 0) {
                all.append(database.index());
                for (Entry entry : database.entries()) {
                    all.include(new Digest().append(entry.key()).appendValue(database, entry));
                }
            }
        }
        return all.toString();
    }

    /** A missing key gives zeros. */
    static String ofValue(Database database, @Nullable Entry entry) {
        return (entry == null ? new Digest() : new Digest().appendValue(database, entry)).toString();
    }

    private Digest appendValue(Database database, Entry entry) {
        append(TYPES.indexOf(entry.type()));
        Elements.forEach(entry, parts -> {
            switch (entry.type()) {
                case "set" -> include(parts.get(0));
                case "zset", "hash" -> include(ofPair(entry, parts.get(0), parts.get(1)));
                case "stream" -> {
                    append(Slice.of(parts.get(0).toString().replace('-', '.')));
                    parts.stream().skip(1).forEach(this::append);
                }
                default -> append(parts.get(0));
            }
        });
        if (database.deadline(entry) != Database.NO_EXPIRY) {
            include(Slice.of("!!expire!!"));
        }
        return this;
    }

    private static Digest ofPair(Entry entry, Slice name, Slice value) {
        Digest pair = new Digest().append(name).append(value);
        if (entry.is(HashValue.class) && entry.as(HashValue.class).deadline(name) != Database.NO_EXPIRY) {
            pair.include(Slice.of("!!hexpire!!"));
        }
        return pair;
    }

    private void append(int number) {
        append(Slice.of(ByteBuffer.allocate(Integer.BYTES).putInt(number).array()));
    }

    private Digest append(Slice part) {
        include(part);
        sum = sha1(Slice.of(sum));
        return this;
    }

    private void include(Digest other) {
        include(Slice.of(other.sum));
    }

    private void include(Slice part) {
        byte[] hash = sha1(part);
        for (int i = 0; i < sum.length; i++) {
            sum[i] ^= hash[i];
        }
    }

    private static byte[] sha1(Slice bytes) {
        try {
            MessageDigest sha1 = MessageDigest.getInstance("SHA-1");
            sha1.update(bytes.array(), bytes.offset(), bytes.length());
            return sha1.digest();
        } catch (java.security.NoSuchAlgorithmException impossible) {
            throw new AssertionError("Every JDK has SHA-1", impossible);
        }
    }

    @Override
    public String toString() {
        return HexFormat.of().formatHex(sum);
    }
}
