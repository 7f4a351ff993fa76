package io.github.embeddedredis.internal.tracking;

import io.github.embeddedredis.internal.util.Maps;
import io.github.embeddedredis.internal.util.Slice;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The ids of the clients that have read each key since it last changed, oldest key first. Keys span the databases. An id
 * stays when its client leaves, so that leaving takes constant time.
 */
final class ReadKeys {
    // About what a key takes on the heap besides its bytes and its ids.
    private static final int KEY_BYTES = 112;
    private static final long[] NOBODY = {};

    private Map<Slice, long[]> readers = new LinkedHashMap<>();
    private long items;
    private long bytes;

    void add(Slice key, long id) {
        long[] ids = readers.getOrDefault(key, NOBODY);
        int at = -Arrays.binarySearch(ids, id) - 1;
        if (at < 0) {
            return;
        }
        long[] more = Arrays.copyOf(ids, ids.length + 1);
        System.arraycopy(ids, at, more, at + 1, ids.length - at);
        more[at] = id;
        readers.put(ids.length == 0 ? key.copy() : key, more);
        items++;
        bytes += Long.BYTES + (ids.length == 0 ? (long) KEY_BYTES + key.length() : 0);
    }

    /** Forgets a key, and returns who had read it. */
    long[] remove(Slice key) {
        long[] ids = readers.isEmpty() ? null : readers.remove(key);
        if (ids == null) {
            return NOBODY;
        }
        readers = Maps.renewedIfEmpty(readers);
        items -= ids.length;
        bytes -= (long) Long.BYTES * ids.length + KEY_BYTES + key.length();
        return ids;
    }

    int readerCount(Slice key) {
        return readers.getOrDefault(key, NOBODY).length;
    }

    Slice oldest() {
        return readers.keySet().iterator().next();
    }

    void clear() {
        readers = new LinkedHashMap<>();
        items = 0;
        bytes = 0;
    }

    int size() {
        return readers.size();
    }

    long items() {
        return items;
    }

    long bytes() {
        return bytes;
    }
}
