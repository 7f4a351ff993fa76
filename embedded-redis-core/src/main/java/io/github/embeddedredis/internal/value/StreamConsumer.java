package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.util.Slice;
import java.util.Collections;
import java.util.NavigableMap;
import java.util.TreeMap;

/** A member of a {@link ConsumerGroup}. Times are Unix milliseconds. */
public final class StreamConsumer {
    /** The active time of a consumer that has not been given an entry. */
    public static final long NEVER = -1;

    private final Slice name;
    private final NavigableMap<StreamId, PendingEntry> pending = new TreeMap<>();
    private long seenTime;
    private long activeTime = NEVER;

    StreamConsumer(Slice name, long now) {
        this.name = name;
        this.seenTime = now;
    }

    public Slice name() {
        return name;
    }

    /** Returns when it last tried to read or claim. */
    public long seenTime() {
        return seenTime;
    }

    public void markSeen(long now) {
        seenTime = now;
    }

    /** Returns when it last took on an entry, or {@link #NEVER}. */
    public long activeTime() {
        return activeTime;
    }

    public void markActive(long now) {
        activeTime = now;
    }

    /** Returns its share of the group's pending entries. */
    public NavigableMap<StreamId, PendingEntry> pending() {
        return Collections.unmodifiableNavigableMap(pending);
    }

    void take(PendingEntry entry) {
        pending.put(entry.id(), entry);
    }

    void release(StreamId id) {
        pending.remove(id);
    }
}
