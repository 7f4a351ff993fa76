package io.github.embeddedredis.internal.cluster;

import io.github.embeddedredis.internal.keyspace.Database;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;

/** Maps keys to slots, as the cluster specification says: CRC-16/XMODEM of the key or its hash tag, modulo 16384. */
public final class HashSlots {
    public static final int COUNT = 16384;

    /** Stands for the slot of a request without keys, or of a pattern that spans slots. */
    public static final int NONE = -1;

    private static final int POLYNOMIAL = 0x1021;
    private static final char[] REMAINDERS = new char[256];

    static {
        for (int value = 0; value < REMAINDERS.length; value++) {
            int crc = value << 8;
            for (int bit = 0; bit < 8; bit++) {
                crc = (crc & 0x8000) == 0 ? crc << 1 : (crc << 1) ^ POLYNOMIAL;
            }
            REMAINDERS[value] = (char) crc;
        }
    }

    private HashSlots() {}

    public static int of(Slice key) {
        int open = find(key, '{', 0);
        int close = find(key, '}', open + 1);
        return close < key.length() && close > open + 1 ? hash(key, open + 1, close) : hash(key, 0, key.length());
    }

    /** Returns the slot of every key that a glob pattern matches, or {@link #NONE} if they may differ. */
    public static int ofPattern(Slice pattern) {
        int open = find(pattern, '{', 0);
        int close = find(pattern, '}', open + 1);
        int decisive = close < pattern.length() && close > open + 1 ? close : pattern.length();
        for (int i = 0; i < decisive; i++) {
            if ("*?[\\".indexOf(pattern.at(i)) >= 0) {
                return NONE;
            }
        }
        return of(pattern);
    }

    /** Returns up to that many keys of a slot. There is no index by slot, so it walks the database. */
    public static List<Slice> keysIn(Database database, int slot, long most) {
        List<Slice> keys = new ArrayList<>();
        for (Entry entry : database.entries()) {
            if (keys.size() >= most) {
                break;
            }
            if (of(entry.key()) == slot) {
                keys.add(entry.key());
            }
        }
        return keys;
    }

    /** Returns an index at or past the end if the byte is not there. */
    private static int find(Slice text, char wanted, int from) {
        int at = from;
        while (at < text.length() && text.at(at) != wanted) {
            at++;
        }
        return at;
    }

    private static int hash(Slice text, int from, int to) {
        int crc = 0;
        for (int i = from; i < to; i++) {
            crc = ((crc << 8) ^ REMAINDERS[(crc >> 8) ^ text.at(i)]) & 0xFFFF;
        }
        return crc % COUNT;
    }
}
