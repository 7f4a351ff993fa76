package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.value.ConsumerGroup;
import io.github.embeddedredis.internal.value.PendingEntry;
import io.github.embeddedredis.internal.value.StreamConsumer;
import io.github.embeddedredis.internal.value.StreamEntry;
import io.github.embeddedredis.internal.value.StreamId;
import io.github.embeddedredis.internal.value.StreamValue;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** The subcommands of {@code XINFO}. */
final class StreamInfoCommands {
    private static final long DEFAULT_COUNT = 10;

    private StreamInfoCommands() {}

    /** XINFO STREAM key [FULL [COUNT count]] */
    static void stream(Call call) {
        StreamValue stream = lookUp(call);
        ReplyWriter reply = call.reply();
        boolean since7 = call.table().has("7.0");
        if (call.argc() == 3) {
            reply.map(since7 ? 10 : 7);
            counters(reply, stream, since7);
            reply.field("groups").integer(stream.groups().size());
            entryOrNil(reply.field("first-entry"), stream.entries().first());
            entryOrNil(reply.field("last-entry"), stream.entries().last());
            return;
        }
        long count = fullCount(call);
        reply.map(since7 ? 9 : 6);
        counters(reply, stream, since7);
        StreamReplies.entries(
                reply.field("entries"),
                StreamReplies.gather(call, count, most -> stream.entries().range(StreamId.MIN, StreamId.MAX, most)));
        reply.field("groups").array(stream.groups().size());
        for (ConsumerGroup group : stream.groups()) {
            groupInFull(call, group, count);
        }
    }

    /** XINFO GROUPS key */
    static void groups(Call call) {
        Collection<ConsumerGroup> groups = lookUp(call).groups();
        ReplyWriter reply = call.reply();
        reply.array(groups.size());
        for (ConsumerGroup group : groups) {
            reply.map(call.table().has("7.0") ? 6 : 4);
            reply.field("name").bulk(group.name());
            reply.field("consumers").integer(group.consumers().size());
            reply.field("pending").integer(group.pending().size());
            progress(call, group);
        }
    }

    /** XINFO CONSUMERS key group */
    static void consumers(Call call) {
        Collection<StreamConsumer> consumers =
                StreamGroups.ofSubcommand(call, lookUp(call)).consumers();
        ReplyWriter reply = call.reply();
        reply.array(consumers.size());
        for (StreamConsumer consumer : consumers) {
            long active = consumer.activeTime();
            boolean since72 = call.table().has("7.2");
            reply.map(since72 ? 4 : 3);
            reply.field("name").bulk(consumer.name());
            reply.field("pending").integer(consumer.pending().size());
            reply.field("idle").integer(Math.max(0, call.now() - consumer.seenTime()));
            if (since72) {
                reply.field("inactive").integer(active == StreamConsumer.NEVER ? active : call.now() - active);
            }
        }
    }

    private static StreamValue lookUp(Call call) {
        StreamValue stream = call.read(2, StreamValue.class);
        if (stream == null) {
            throw CommandError.noSuchKey();
        }
        return stream;
    }

    /** Returns the most elements of each list in the full form. */
    private static long fullCount(Call call) {
        boolean counted = call.argc() == 6 && call.arg(4).is("count");
        if (!call.arg(3).is("full") || (call.argc() != 4 && !counted)) {
            throw Help.badSubcommand(call);
        }
        long count = counted ? call.longArg(5) : DEFAULT_COUNT;
        if (count == 0) {
            return Long.MAX_VALUE;
        }
        return count < 0 ? DEFAULT_COUNT : count;
    }

    private static void counters(ReplyWriter reply, StreamValue stream, boolean since7) {
        int blocks = stream.entries().blockCount();
        reply.field("length").integer(stream.entries().size());
        reply.field("radix-tree-keys").integer(blocks);
        // Our index is a tree of one level: the array, and the blocks under it.
        reply.field("radix-tree-nodes").integer(blocks + 1L);
        reply.field("last-generated-id").bulk(stream.lastId().text());
        if (since7) {
            reply.field("max-deleted-entry-id").bulk(stream.maxDeletedId().text());
            reply.field("entries-added").integer(stream.entriesAdded());
            reply.field("recorded-first-entry-id").bulk(stream.firstId().text());
        }
    }

    private static void progress(Call call, ConsumerGroup group) {
        ReplyWriter reply = call.reply();
        long read = group.entriesRead();
        reply.field("last-delivered-id").bulk(group.lastId().text());
        if (call.table().has("7.0")) {
            integerOrNil(reply.field("entries-read"), read == ConsumerGroup.UNKNOWN ? null : read);
            integerOrNil(reply.field("lag"), group.lag());
        }
    }

    private static void groupInFull(Call call, ConsumerGroup group, long count) {
        ReplyWriter reply = call.reply();
        boolean since72 = call.table().has("7.2");
        reply.map(call.table().has("7.0") ? 7 : 5);
        reply.field("name").bulk(group.name());
        progress(call, group);
        pending(reply, group.pending().values(), count, true);
        reply.field("consumers").array(group.consumers().size());
        for (StreamConsumer consumer : group.consumers()) {
            reply.map(since72 ? 5 : 4);
            reply.field("name").bulk(consumer.name());
            reply.field("seen-time").integer(consumer.seenTime());
            if (since72) {
                reply.field("active-time").integer(consumer.activeTime());
            }
            pending(reply, consumer.pending().values(), count, false);
        }
    }

    private static void pending(ReplyWriter reply, Collection<PendingEntry> entries, long count, boolean withOwner) {
        reply.field("pel-count").integer(entries.size());
        reply.field("pending").array(Math.min(count, entries.size()));
        entries.stream().limit(count).forEachOrdered(entry -> {
            reply.array(withOwner ? 4 : 3);
            reply.bulk(entry.id().text());
            if (withOwner) {
                reply.bulk(entry.owner().name());
            }
            reply.integer(entry.deliveryTime());
            reply.integer(entry.deliveries());
        });
    }

    private static void entryOrNil(ReplyWriter reply, @Nullable StreamEntry entry) {
        if (entry == null) {
            reply.nil();
        } else {
            StreamReplies.entry(reply, entry);
        }
    }

    private static void integerOrNil(ReplyWriter reply, @Nullable Long value) {
        if (value == null) {
            reply.nil();
        } else {
            reply.integer(value.longValue());
        }
    }
}
