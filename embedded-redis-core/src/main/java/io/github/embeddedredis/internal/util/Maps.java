package io.github.embeddedredis.internal.util;

import java.util.LinkedHashMap;
import java.util.Map;

/** For maps that clients can make large. */
public final class Maps {
    private Maps() {}

    /**
     * Returns the map, or a new one if it is empty. The JDK's maps never shrink, and the collector does not move a large
     * table, so those that clients have left behind would cut up the host's heap.
     */
    public static <K, V> Map<K, V> renewedIfEmpty(Map<K, V> map) {
        return map.isEmpty() ? new LinkedHashMap<>() : map;
    }
}
