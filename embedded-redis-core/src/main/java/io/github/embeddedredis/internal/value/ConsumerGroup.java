package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.Slice;
import java.util.Collection;
import java.util.Collections;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** How far a group has read its stream, and which of its consumers owes an acknowledgement for which entry. */
public final class ConsumerGroup {
    /** Stands for a count of entries read that cannot be told. */
    public static final long UNKNOWN = -1;

    /** The heap that a pending entry takes: itself, its id, and its places with the group and the consumer. */
    public static final long PENDING_BYTES = HeapSize.object(2, 16) + StreamId.FOOTPRINT + 2 * HeapSize.TREE_ENTRY;

    private final StreamValue stream;
    private final Slice name;
    private final NavigableMap<Slice, StreamConsumer> consumers = new TreeMap<>();
    private final NavigableMap<StreamId, PendingEntry> pending = new TreeMap<>();
    private StreamId lastId = StreamId.MIN;
    private long entriesRead = UNKNOWN;
    private long footprint;

    ConsumerGroup(StreamValue stream, Slice name) {
        this.stream = stream;
        this.name = name;
        this.footprint = HeapSize.object(5, 16) + 2 * HeapSize.TREE_MAP + mappingBytes(name);
    }

    public StreamValue stream() {
        return stream;
    }

    public Slice name() {
        return name;
    }

    /** Returns the id after which the entries are new to this group. */
    public StreamId lastId() {
        return lastId;
    }

    /** Returns how many of the entries ever added lie behind this group, or {@link #UNKNOWN}. */
    public long entriesRead() {
        return entriesRead;
    }

    public void moveTo(StreamId newLastId, long newEntriesRead) {
        lastId = newLastId;
        entriesRead = newEntriesRead;
    }

    /** Moves past the next new entry. */
    public void advance(StreamId id) {
        moveTo(id, canCountFrom(id) ? entriesRead + 1 : stream.addedUpTo(id));
    }

    /** Returns how many entries are still new to this group, or null if deletions hide that. */
    public @Nullable Long lag() {
        long read = stream.entriesAdded() != 0 && canCountFrom(lastId) ? entriesRead : stream.addedUpTo(lastId);
        return read == UNKNOWN ? null : stream.entriesAdded() - read;
    }

    /** Returns the consumers in the order of their names. */
    public Collection<StreamConsumer> consumers() {
        return Collections.unmodifiableCollection(consumers.values());
    }

    public @Nullable StreamConsumer consumer(Slice consumerName) {
        return consumers.get(consumerName);
    }

    /** Adds a consumer with a name that is free. */
    public StreamConsumer createConsumer(Slice consumerName, long now) {
        StreamConsumer consumer = new StreamConsumer(consumerName.copy(), now);
        consumers.put(consumer.name(), consumer);
        grew(consumerBytes(consumer));
        return consumer;
    }

    /** Removes a consumer, and with it what it had pending. */
    public void deleteConsumer(StreamConsumer consumer) {
        consumers.remove(consumer.name());
        grew(-consumerBytes(consumer) - consumer.pending().size() * PENDING_BYTES);
        consumer.pending().keySet().forEach(pending::remove);
    }

    public NavigableMap<StreamId, PendingEntry> pending() {
        return Collections.unmodifiableNavigableMap(pending);
    }

    /** Makes an entry pending for a consumer, and so for no other. */
    public void assign(PendingEntry entry) {
        PendingEntry earlier = pending.put(entry.id(), entry);
        if (earlier != null) {
            earlier.owner().release(entry.id());
        } else {
            grew(PENDING_BYTES);
        }
        entry.owner().take(entry);
    }

    /** Ends an entry's being pending. Returns false if it was not. */
    public boolean acknowledge(StreamId id) {
        PendingEntry entry = pending.remove(id);
        if (entry != null) {
            entry.owner().release(id);
            grew(-PENDING_BYTES);
        }
        return entry != null;
    }

    void copyTo(ConsumerGroup copy) {
        copy.moveTo(lastId, entriesRead);
        for (StreamConsumer consumer : consumers.values()) {
            StreamConsumer twin = copy.createConsumer(consumer.name(), consumer.seenTime());
            twin.markActive(consumer.activeTime());
            for (PendingEntry entry : consumer.pending().values()) {
                copy.assign(new PendingEntry(entry.id(), twin, entry.deliveryTime(), entry.deliveries()));
            }
        }
    }

    long footprint() {
        return footprint;
    }

    private void grew(long bytes) {
        footprint += bytes;
        stream.groupGrew(bytes);
    }

    private static long consumerBytes(StreamConsumer consumer) {
        return HeapSize.object(2, 16) + HeapSize.TREE_MAP + mappingBytes(consumer.name());
    }

    private static long mappingBytes(Slice name) {
        return HeapSize.TREE_ENTRY + HeapSize.SLICE + HeapSize.array(name.length());
    }

    private boolean canCountFrom(StreamId id) {
        return entriesRead != UNKNOWN && !stream.hasGapFrom(id);
    }
}
