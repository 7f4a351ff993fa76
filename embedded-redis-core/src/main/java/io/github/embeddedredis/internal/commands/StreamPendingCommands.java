package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.ConsumerGroup;
import io.github.embeddedredis.internal.value.PendingEntry;
import io.github.embeddedredis.internal.value.StreamConsumer;
import io.github.embeddedredis.internal.value.StreamId;
import io.github.embeddedredis.internal.value.StreamValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;

/** The commands that list and acknowledge a group's pending entries. */
final class StreamPendingCommands {
    private StreamPendingCommands() {}

    /** XACK key group id [id ...] */
    static void xack(Call call) {
        StreamValue stream = StreamGroups.readToChange(call, 1);
        ConsumerGroup group = stream == null ? null : stream.group(call.arg(2));
        int acknowledged = 0;
        if (group != null) {
            for (StreamId id : StreamIds.all(call, 3)) {
                acknowledged += group.acknowledge(id) ? 1 : 0;
            }
        }
        call.effects().count(acknowledged);
        call.reply().integer(acknowledged);
    }

    /** XPENDING key group [[IDLE min-idle-time] start end count [consumer]] */
    static void xpending(Call call) {
        if (call.argc() == 3) {
            summarize(call.reply(), group(call));
            return;
        }
        if (call.argc() < 6 || call.argc() > 9) {
            throw CommandError.syntax();
        }
        boolean hasIdle = call.arg(3).is("idle");
        long minIdle = hasIdle ? call.longArg(4) : 0;
        int at = hasIdle ? 5 : 3;
        if (at + 2 >= call.argc()) {
            throw CommandError.syntax();
        }
        long count = call.longArg(at + 2);
        StreamId start = StreamIds.start(call.arg(at));
        StreamId end = StreamIds.end(call.arg(at + 1));
        ConsumerGroup group = group(call);
        NavigableMap<StreamId, PendingEntry> pending = group.pending();
        if (at + 3 < call.argc()) {
            StreamConsumer consumer = group.consumer(call.arg(at + 3));
            pending = consumer == null ? Collections.emptyNavigableMap() : consumer.pending();
        }
        List<PendingEntry> found = new ArrayList<>();
        for (PendingEntry entry : pending.tailMap(start, true).values()) {
            if (found.size() >= count || entry.id().isAfter(end)) {
                break;
            }
            if (entry.isIdleFor(minIdle, call.now())) {
                found.add(entry);
            }
        }
        list(call.reply(), found, call.now());
    }

    private static ConsumerGroup group(Call call) {
        return StreamGroups.require(call.read(1, StreamValue.class), call.arg(1), call.arg(2), "");
    }

    private static void list(ReplyWriter reply, List<PendingEntry> entries, long now) {
        reply.array(entries.size());
        for (PendingEntry entry : entries) {
            reply.array(4);
            reply.bulk(entry.id().text());
            reply.bulk(entry.owner().name());
            reply.integer(Math.max(0, now - entry.deliveryTime()));
            reply.integer(entry.deliveries());
        }
    }

    private static void summarize(ReplyWriter reply, ConsumerGroup group) {
        NavigableMap<StreamId, PendingEntry> pending = group.pending();
        reply.array(4);
        reply.integer(pending.size());
        if (pending.isEmpty()) {
            reply.nil();
            reply.nil();
            reply.nilArray();
            return;
        }
        reply.bulk(pending.firstKey().text());
        reply.bulk(pending.lastKey().text());
        List<StreamConsumer> owners = group.consumers().stream()
                .filter(consumer -> !consumer.pending().isEmpty())
                .toList();
        reply.array(owners.size());
        for (StreamConsumer owner : owners) {
            reply.array(2);
            reply.bulk(owner.name());
            reply.bulk(Slice.of(owner.pending().size()));
        }
    }
}
