package io.github.embeddedredis.internal.aof;

import io.github.embeddedredis.internal.propagation.CommandBuffer;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.ConsumerGroup;
import io.github.embeddedredis.internal.value.PendingEntry;
import io.github.embeddedredis.internal.value.StreamConsumer;
import io.github.embeddedredis.internal.value.StreamEntry;
import io.github.embeddedredis.internal.value.StreamId;
import io.github.embeddedredis.internal.value.StreamValue;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * The commands that build one stream. No command makes an entry pending that the stream has lost, so such an entry is
 * added as a stand-in, claimed and removed again. An empty stream is made the same way.
 */
final class StreamAsCommands {
    private static final int ENTRIES_AT_A_TIME = 1024;

    private final CommandBuffer out;
    private final Slice key;
    private final StreamValue stream;
    private final TreeSet<StreamId> standIns = new TreeSet<>();

    StreamAsCommands(CommandBuffer out, Slice key, StreamValue stream) {
        this.out = out;
        this.key = key;
        this.stream = stream;
    }

    void write() {
        for (ConsumerGroup group : stream.groups()) {
            group.pending().keySet().stream()
                    .filter(id -> stream.entries().find(id) == null)
                    .forEach(standIns::add);
        }
        if (stream.entries().size() == 0) {
            standIns.add(StreamId.MIN.next());
        }
        entries();
        stream.groups().forEach(this::group);
        removeStandIns();
        out.command(7).word("XSETID").word(key).word(stream.lastId().text());
        out.word("ENTRIESADDED").word(stream.entriesAdded());
        out.word("MAXDELETEDID").word(stream.maxDeletedId().text());
    }

    private void entries() {
        StreamId last = StreamId.MIN;
        List<StreamEntry> batch;
        do {
            batch = stream.entries().after(last, ENTRIES_AT_A_TIME);
            for (StreamEntry entry : batch) {
                if (!standIns.isEmpty()) {
                    standIns.subSet(last, entry.id()).forEach(this::standIn);
                }
                last = entry.id();
                out.command(3L + entry.elements()).word("XADD").word(key).word(last.text());
                entry.forEach(out::word);
            }
        } while (batch.size() == ENTRIES_AT_A_TIME);
        standIns.tailSet(last).forEach(this::standIn);
    }

    private void standIn(StreamId id) {
        out.command(5).word("XADD").word(key).word(id.text()).word("x").word("y");
    }

    private void group(ConsumerGroup group) {
        out.command(7).word("XGROUP").word("CREATE").word(key).word(group.name());
        out.word(group.lastId().text()).word("ENTRIESREAD").word(group.entriesRead());
        for (StreamConsumer consumer : group.consumers()) {
            if (consumer.pending().isEmpty()) {
                out.command(5).word("XGROUP").word("CREATECONSUMER").word(key);
                out.word(group.name()).word(consumer.name());
            }
            for (PendingEntry pending : consumer.pending().values()) {
                out.command(12).word("XCLAIM").word(key).word(group.name()).word(consumer.name());
                out.word(0).word(pending.id().text()).word("TIME").word(pending.deliveryTime());
                out.word("RETRYCOUNT").word(pending.deliveries()).word("JUSTID").word("FORCE");
            }
        }
    }

    /** Those at the head are trimmed, since a deletion would leave its mark in a stream that has had none. */
    private void removeStandIns() {
        StreamId first = stream.firstId();
        boolean empty = stream.entries().size() == 0;
        for (StreamId id : empty ? Set.<StreamId>of() : standIns.tailSet(first)) {
            out.command(3).word("XDEL").word(key).word(id.text());
        }
        if (empty || standIns.lower(first) != null) {
            out.command(4)
                    .word("XTRIM")
                    .word(key)
                    .word("MAXLEN")
                    .word(stream.entries().size());
        }
    }
}
