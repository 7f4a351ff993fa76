package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.internal.value.ConsumerGroup;
import io.github.embeddedredis.internal.value.PendingEntry;
import io.github.embeddedredis.internal.value.StreamConsumer;
import io.github.embeddedredis.internal.value.StreamEntry;
import io.github.embeddedredis.internal.value.StreamId;
import io.github.embeddedredis.internal.value.StreamValue;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;

/** One run of {@code XCLAIM} or {@code XAUTOCLAIM}, which hand pending entries to another consumer. */
final class StreamClaim {
    private static final long DEFAULT_COUNT = 100;
    private static final long MAX_COUNT = Long.MAX_VALUE / 16;

    // XAUTOCLAIM looks at no more than this many pending entries for each that it may return.
    private static final long LOOKS_PER_ENTRY = 10;

    private final Call call;
    private final long minIdle;
    private final List<StreamEntry> claimed = new ArrayList<>();
    private final List<StreamId> vanished = new ArrayList<>();
    private long deliveryTime;
    private long retryCount = -1;
    private boolean force;
    private boolean justId;
    private StreamId lastId = StreamId.MIN;

    private StreamClaim(Call call, String command) {
        this.call = call;
        this.minIdle = Math.max(0, Numbers.parse(call.arg(4), "Invalid min-idle-time argument for " + command));
        this.deliveryTime = call.now();
    }

    /**
     * XCLAIM key group consumer min-idle-time id [id ...] [IDLE ms] [TIME unix-time-milliseconds] [RETRYCOUNT count]
     * [FORCE] [JUSTID] [LASTID id]
     */
    static void xclaim(Call call) {
        ConsumerGroup group = StreamGroups.require(StreamGroups.readToChange(call, 1), call.arg(1), call.arg(2), "");
        StreamClaim claim = new StreamClaim(call, "XCLAIM");
        List<StreamId> ids = new ArrayList<>();
        int at = 5;
        for (StreamId id; at < call.argc() && (id = StreamIds.exactOrNull(call.arg(at))) != null; at++) {
            ids.add(id);
        }
        claim.readOptions(at);
        boolean moves = claim.lastId.isAfter(group.lastId());
        if (moves) {
            group.moveTo(claim.lastId, group.entriesRead());
        }
        boolean isNew = group.consumer(call.arg(3)) == null;
        StreamConsumer consumer = StreamGroups.visit(call, 1, group, call.arg(3));
        for (StreamId id : ids) {
            claim.attempt(group, consumer, id);
        }
        if (isNew) {
            GroupRewrites.created(call, 1, group, consumer);
        }
        if (moves && claim.changes() == 0) {
            GroupRewrites.moved(call, 1, group);
        }
        call.effects().count(Math.max(claim.changes(), moves ? 1 : 0));
        claim.replyClaimed();
    }

    /** XAUTOCLAIM key group consumer min-idle-time start [COUNT count] [JUSTID] */
    static void xautoclaim(Call call) {
        // The lookup is counted even if an argument is bad, but a bad argument is reported before a wrong type.
        call.read(1);
        StreamClaim claim = new StreamClaim(call, "XAUTOCLAIM");
        StreamId start = StreamIds.start(call.arg(5));
        long count = DEFAULT_COUNT;
        for (int i = 6; i < call.argc(); i++) {
            if (call.arg(i).is("count") && i + 1 < call.argc()) {
                count = call.longArg(++i, 1, MAX_COUNT, "COUNT must be > 0");
            } else if (call.arg(i).is("justid")) {
                claim.justId = true;
            } else {
                throw CommandError.syntax();
            }
        }
        ConsumerGroup group =
                StreamGroups.require(call.writeAfterRead(1, StreamValue.class), call.arg(1), call.arg(2), "");
        boolean isNew = group.consumer(call.arg(3)) == null;
        StreamConsumer consumer = StreamGroups.visit(call, 1, group, call.arg(3));
        NavigableMap<StreamId, PendingEntry> pending = group.pending();
        StreamId cursor = pending.ceilingKey(start);
        for (long looks = count * LOOKS_PER_ENTRY; cursor != null && looks > 0 && claim.changes() < count; looks--) {
            claim.attempt(group, consumer, cursor);
            cursor = pending.higherKey(cursor);
        }
        if (isNew) {
            GroupRewrites.created(call, 1, group, consumer);
        }
        call.effects().count(claim.changes());
        boolean since7 = call.table().has("7.0");
        call.reply().array(since7 ? 3 : 2);
        call.reply().bulk((cursor == null ? StreamId.MIN : cursor).text());
        claim.replyClaimed();
        if (since7) {
            StreamReplies.ids(call.reply(), claim.vanished);
        }
    }

    private void readOptions(int from) {
        for (int i = from; i < call.argc(); i++) {
            Slice option = call.arg(i);
            boolean hasValue = i + 1 < call.argc();
            if (option.is("force")) {
                force = true;
            } else if (option.is("justid")) {
                justId = true;
            } else if (hasValue && option.is("idle")) {
                deliveryTime = call.now() - number(++i, "IDLE");
            } else if (hasValue && option.is("time")) {
                deliveryTime = number(++i, "TIME");
            } else if (hasValue && option.is("retrycount")) {
                retryCount = number(++i, "RETRYCOUNT");
            } else if (hasValue && option.is("lastid")) {
                lastId = StreamIds.exact(call.arg(++i));
            } else {
                throw CommandError.err("Unrecognized XCLAIM option '" + Text.quoted(option) + "'");
            }
        }
        // The client's clock may differ from ours, so an impossible time is no error.
        if (deliveryTime < 0 || deliveryTime > call.now()) {
            deliveryTime = call.now();
        }
    }

    private long number(int index, String option) {
        return Numbers.parse(call.arg(index), "Invalid " + option + " option argument for XCLAIM");
    }

    /** Claims an entry if it may be claimed. One that the stream has lost stops being pending instead. */
    private void attempt(ConsumerGroup group, StreamConsumer consumer, StreamId id) {
        StreamEntry entry = group.stream().entries().find(id);
        PendingEntry pending = group.pending().get(id);
        if (entry == null) {
            if (pending != null) {
                group.acknowledge(id);
                vanished.add(id);
                GroupRewrites.claimed(call, 1, group, pending);
            }
            return;
        }
        if (pending == null ? force : pending.isIdleFor(minIdle, call.now())) {
            long deliveries = (pending == null ? 1 : pending.deliveries()) + (justId ? 0 : 1);
            StreamGroups.assign(
                    call,
                    1,
                    group,
                    new PendingEntry(id, consumer, deliveryTime, retryCount < 0 ? deliveries : retryCount));
            consumer.markActive(call.now());
            claimed.add(entry);
        }
    }

    private long changes() {
        return (long) claimed.size() + vanished.size();
    }

    private void replyClaimed() {
        if (justId) {
            StreamReplies.ids(
                    call.reply(), claimed.stream().map(StreamEntry::id).toList());
        } else {
            StreamReplies.entries(call.reply(), claimed);
        }
    }
}
