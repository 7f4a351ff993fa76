package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.blocking.Need;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.value.ConsumerGroup;
import io.github.embeddedredis.internal.value.PendingEntry;
import io.github.embeddedredis.internal.value.StreamConsumer;
import io.github.embeddedredis.internal.value.StreamEntries;
import io.github.embeddedredis.internal.value.StreamEntry;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The option {@code CLAIM} of {@code XREADGROUP}: pending entries that have lain idle are read before the new ones. */
final class IdleClaims {
    /** An entry with how long it had been idle and how often it had been delivered. Both are zero for a new one. */
    record Claimed(StreamEntry entry, long idle, long deliveries) {}

    private final Call call;
    private final long minIdle;
    private long nextDue = Need.FOREVER;

    /** Reads the least idle time from an argument. */
    IdleClaims(Call call, int index) {
        this.call = call;
        this.minIdle = Numbers.parse(call.arg(index), "min-idle-time is not an integer or out of range");
        if (minIdle < 0) {
            throw CommandError.err("min-idle-time must be a positive integer");
        }
    }

    /** Gives a consumer up to that many idle entries, the longest idle first. Deleted ones are passed over. */
    List<Claimed> take(int keyIndex, ConsumerGroup group, StreamConsumer consumer, long count) {
        StreamEntries entries = group.stream().entries();
        call.heap().reserveViews(group.pending().size());
        List<PendingEntry> idle = new ArrayList<>();
        for (PendingEntry pending : group.pending().values()) {
            if (pending.isIdleFor(minIdle, call.now())) {
                idle.add(pending);
            } else if (pending.deliveryTime() < nextDue - minIdle) {
                nextDue = pending.deliveryTime() + minIdle;
            }
        }
        idle.sort(Comparator.comparingLong(PendingEntry::deliveryTime));
        List<Claimed> claimed = new ArrayList<>();
        for (int i = 0; i < idle.size() && claimed.size() < count; i++) {
            PendingEntry pending = idle.get(i);
            StreamEntry entry = entries.find(pending.id());
            if (entry != null) {
                claimed.add(new Claimed(entry, Math.max(0, call.now() - pending.deliveryTime()), pending.deliveries()));
                StreamGroups.assign(
                        call,
                        keyIndex,
                        group,
                        new PendingEntry(pending.id(), consumer, call.now(), pending.deliveries() + 1));
                consumer.markActive(call.now());
            }
        }
        call.effects().count(claimed.size());
        return claimed;
    }

    /** Returns when the first of the entries that were not yet idle for long enough will be, or {@link Need#FOREVER}. */
    long nextDue() {
        return nextDue;
    }

    static void reply(ReplyWriter reply, List<Claimed> claimed, List<StreamEntry> fresh) {
        reply.array((long) claimed.size() + fresh.size());
        claimed.forEach(one -> reply(reply, one));
        fresh.forEach(entry -> reply(reply, new Claimed(entry, 0, 0)));
    }

    private static void reply(ReplyWriter reply, Claimed claimed) {
        reply.array(4);
        reply.bulk(claimed.entry().id().text());
        reply.array(claimed.entry().elements());
        claimed.entry().forEach(reply::bulk);
        reply.integer(claimed.idle());
        reply.integer(claimed.deliveries());
    }
}
