package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.Slice;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A stream: its entries, what it remembers of those that are gone, and its consumer groups. */
public final class StreamValue extends Value {
    private final StreamEntries entries;
    private final NavigableMap<Slice, ConsumerGroup> groups = new TreeMap<>();
    private StreamId lastId = StreamId.MIN;
    private StreamId maxDeletedId = StreamId.MIN;
    private long entriesAdded;
    private long groupBytes;
    private @Nullable Object epoch;

    public StreamValue() {
        this(new StreamEntries());
    }

    private StreamValue(StreamEntries entries) {
        this.entries = entries;
    }

    public StreamEntries entries() {
        return entries;
    }

    /** Returns the id of the first entry that is left, or 0-0. */
    public StreamId firstId() {
        StreamEntry first = entries.first();
        return first == null ? StreamId.MIN : first.id();
    }

    /** Returns the id that a new entry must exceed. */
    public StreamId lastId() {
        return lastId;
    }

    /** Returns the greatest id that was deleted other than by trimming, or 0-0. */
    public StreamId maxDeletedId() {
        return maxDeletedId;
    }

    public long entriesAdded() {
        return entriesAdded;
    }

    /** Replaces what the stream remembers. The last id must not be less than that of an entry. */
    public void setHistory(StreamId newLastId, long newEntriesAdded, StreamId newMaxDeletedId) {
        lastId = newLastId;
        entriesAdded = newEntriesAdded;
        maxDeletedId = newMaxDeletedId;
    }

    /** Adds an entry after {@link #lastId()}. Names and values alternate. The limits are a block's, and zero is none. */
    public void append(StreamId id, List<Slice> fields, long maxEntries, long maxBytes) {
        entries.append(id, fields, maxEntries, maxBytes);
        lastId = id;
        entriesAdded++;
        epoch = null;
    }

    public boolean delete(StreamId id) {
        boolean deleted = entries.delete(id);
        if (deleted && id.isAfter(maxDeletedId)) {
            maxDeletedId = id;
        }
        return deleted;
    }

    /** Returns the groups in the order of their names. */
    public Collection<ConsumerGroup> groups() {
        return Collections.unmodifiableCollection(groups.values());
    }

    public @Nullable ConsumerGroup group(Slice name) {
        return groups.get(name);
    }

    /** Adds a group with a name that is free. */
    public ConsumerGroup createGroup(Slice name) {
        ConsumerGroup group = new ConsumerGroup(this, name.copy());
        groups.put(group.name(), group);
        groupBytes += group.footprint();
        return group;
    }

    public boolean destroyGroup(Slice name) {
        ConsumerGroup destroyed = groups.remove(name);
        if (destroyed != null) {
            groupBytes -= destroyed.footprint();
            epoch = null;
        }
        return destroyed != null;
    }

    void groupGrew(long bytes) {
        groupBytes += bytes;
    }

    /** Returns a token that stays the same until something happens that concerns a blocked reader. */
    public Object epoch() {
        if (epoch == null) {
            epoch = new Object();
        }
        return epoch;
    }

    /** Whether an entry at or after an id was deleted from among those that are left, so that counting misleads. */
    boolean hasGapFrom(StreamId id) {
        return !id.isAfter(maxDeletedId) && entries.size() > 0 && !firstId().isAfter(maxDeletedId);
    }

    /**
     * Returns how many entries were ever added up to an id, or {@link ConsumerGroup#UNKNOWN}. The counters tell that
     * only at the stream's two ends.
     */
    public long addedUpTo(StreamId id) {
        if (entriesAdded == 0 || id.equals(lastId)) {
            return entriesAdded;
        }
        if (entries.size() == 0) {
            return id.isAfter(lastId) ? ConsumerGroup.UNKNOWN : entriesAdded;
        }
        StreamId firstId = firstId();
        if (id.isAfter(firstId) || hasGapFrom(firstId)) {
            return ConsumerGroup.UNKNOWN;
        }
        long gone = entriesAdded - entries.size();
        return id.equals(firstId) ? gone + 1 : gone;
    }

    @Override
    public long footprint() {
        return HeapSize.object(5, 24) + HeapSize.TREE_MAP + StreamId.FOOTPRINT + entries.footprint() + groupBytes;
    }

    @Override
    public long pieces() {
        return (long) entries.blockCount() + groups.size() + groupBytes / ConsumerGroup.PENDING_BYTES;
    }

    @Override
    public String type() {
        return "stream";
    }

    @Override
    public String encoding() {
        return "stream";
    }

    @Override
    public StreamValue copy() {
        StreamValue copy = new StreamValue(entries.copy());
        copy.setHistory(lastId, entriesAdded, maxDeletedId);
        groups.forEach((name, group) -> group.copyTo(copy.createGroup(name)));
        return copy;
    }

    /** A stream outlives its entries, because it has its last id and its groups to keep. */
    @Override
    public boolean isEmpty() {
        return false;
    }
}
