package io.github.embeddedredis.internal.rdb;

import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.ConsumerGroup;
import io.github.embeddedredis.internal.value.PendingEntry;
import io.github.embeddedredis.internal.value.StreamConsumer;
import io.github.embeddedredis.internal.value.StreamEntries;
import io.github.embeddedredis.internal.value.StreamEntry;
import io.github.embeddedredis.internal.value.StreamId;
import io.github.embeddedredis.internal.value.StreamValue;
import java.util.ArrayList;
import java.util.List;

/**
 * Writes a stream: a listpack for each block, then its history and its groups. A block starts with its counts and its
 * first entry's names, which later entries with the same names leave out.
 */
final class StreamWriter {
    private final RdbOutput out;
    private final ListpackWriter listpack;

    StreamWriter(RdbOutput out, ListpackWriter listpack) {
        this.out = out;
        this.listpack = listpack;
    }

    /** A reader takes a consumer without an active time to have been active when it was last seen. */
    static boolean needsActiveTimes(StreamValue stream) {
        for (ConsumerGroup group : stream.groups()) {
            for (StreamConsumer consumer : group.consumers()) {
                if (consumer.activeTime() != consumer.seenTime()) {
                    return true;
                }
            }
        }
        return false;
    }

    void write(StreamValue stream, boolean withActiveTimes) {
        StreamEntries entries = stream.entries();
        out.length(entries.blockCount());
        for (int i = 0; i < entries.blockCount(); i++) {
            block(entries.stored(i));
        }
        out.length(entries.size());
        id(stream.lastId());
        id(stream.firstId());
        id(stream.maxDeletedId());
        out.length(stream.entriesAdded());
        out.length(stream.groups().size());
        for (ConsumerGroup group : stream.groups()) {
            group(group, withActiveTimes);
        }
    }

    private void block(List<StreamEntry> entries) {
        StreamId base = entries.get(0).id();
        out.length(Format.STREAM_ID_BYTES);
        fixedId(base);
        long deleted = entries.stream().filter(StreamEntry::isDeleted).count();
        List<Slice> first = fields(entries.get(0));
        listpack.start();
        listpack.add(entries.size() - deleted);
        listpack.add(deleted);
        listpack.add(first.size() / 2);
        addEvery(2, first, 0);
        listpack.add(0);
        for (StreamEntry entry : entries) {
            List<Slice> fields = fields(entry);
            boolean same = haveSameNames(fields, first);
            listpack.add((entry.isDeleted() ? Format.ENTRY_DELETED : 0) | (same ? Format.ENTRY_SAME_NAMES : 0));
            listpack.add(entry.id().millis() - base.millis());
            listpack.add(entry.id().sequence() - base.sequence());
            if (same) {
                addEvery(2, fields, 1);
            } else {
                listpack.add(fields.size() / 2);
                addEvery(1, fields, 0);
            }
            // An entry ends with the number of its elements, for walking backwards.
            listpack.add(same ? 3L + fields.size() / 2 : 4L + fields.size());
        }
        listpack.finish(out);
    }

    private void addEvery(int step, List<Slice> fields, int from) {
        for (int i = from; i < fields.size(); i += step) {
            listpack.add(fields.get(i));
        }
    }

    private static List<Slice> fields(StreamEntry entry) {
        List<Slice> fields = new ArrayList<>(entry.elements());
        entry.forEach(fields::add);
        return fields;
    }

    private static boolean haveSameNames(List<Slice> one, List<Slice> other) {
        boolean same = one.size() == other.size();
        for (int i = 0; same && i < one.size(); i += 2) {
            same = one.get(i).equals(other.get(i));
        }
        return same;
    }

    private void group(ConsumerGroup group, boolean withActiveTimes) {
        out.string(group.name());
        id(group.lastId());
        out.length(group.entriesRead());
        out.length(group.pending().size());
        for (PendingEntry pending : group.pending().values()) {
            fixedId(pending.id());
            out.millis(pending.deliveryTime());
            out.length(pending.deliveries());
        }
        out.length(group.consumers().size());
        for (StreamConsumer consumer : group.consumers()) {
            out.string(consumer.name());
            out.millis(consumer.seenTime());
            if (withActiveTimes) {
                out.millis(consumer.activeTime());
            }
            out.length(consumer.pending().size());
            consumer.pending().keySet().forEach(this::fixedId);
        }
    }

    private void id(StreamId id) {
        out.length(id.millis());
        out.length(id.sequence());
    }

    private void fixedId(StreamId id) {
        out.bytes().bigEndian(id.millis(), Long.BYTES);
        out.bytes().bigEndian(id.sequence(), Long.BYTES);
    }
}
