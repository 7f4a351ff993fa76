package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.blocking.Need;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.resp.Request;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.CommandError;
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
import org.jspecify.annotations.Nullable;

/**
 * One run of {@code XREAD [COUNT count] [BLOCK milliseconds] STREAMS key [key ...] id [id ...]}, or of {@code
 * XREADGROUP}, which also takes {@code GROUP group consumer}, {@code NOACK} and {@code CLAIM min-idle-time}.
 */
final class StreamRead {
    // Stands for ">". Redis reads the greatest id the same way.
    private static final StreamId UNDELIVERED = StreamId.MAX;

    private final Call call;
    private final boolean inGroup;
    private long count = Long.MAX_VALUE;
    private boolean blocks;
    private long deadline;
    private boolean noAck;
    private @Nullable IdleClaims claims;
    // The heap that the streams read so far take.
    private long held;

    // Indexes of arguments, or zero while there is none.
    private int groupIndex;
    private int firstKey;
    private int streams;

    /** What one stream has to give. The reply can be written only once all of them are counted. */
    private record Batch(Slice key, Runnable writeEntries) {}

    StreamRead(Call call, boolean inGroup) {
        this.call = call;
        this.inGroup = inGroup;
    }

    void run(StreamWaits waits) {
        parse();
        List<Slice> keys = call.args(firstKey, firstKey + streams);
        Need need = new Need(keys, StreamValue.class, deadline, inGroup);
        if (claims == null && waits.isFalseAlarm(call, keys, inGroup)) {
            call.block(need);
            return;
        }
        List<StreamId> positions = new ArrayList<>(streams);
        for (int i = 0; i < streams; i++) {
            positions.add(position(firstKey + i));
        }
        List<Batch> batches = new ArrayList<>();
        for (int i = 0; i < streams; i++) {
            Runnable writeEntries = take(firstKey + i, positions.get(i));
            if (writeEntries != null) {
                batches.add(new Batch(keys.get(i), writeEntries));
            }
        }
        if (!batches.isEmpty()) {
            reply(batches);
        } else if (blocks && call.canBlock()) {
            waits.remember(call, keys);
            call.block(need, pinned(positions));
            if (claims != null) {
                call.retryAt(claims.nextDue());
            }
        } else {
            call.reply().nilArray();
        }
    }

    private void parse() {
        for (int i = 1; firstKey == 0; i++) {
            int left = call.argc() - i - 1;
            if (left < 0) {
                throw CommandError.syntax();
            }
            Slice option = call.arg(i);
            if (option.is("streams") && left > 0) {
                if (left % 2 != 0) {
                    throw CommandError.err("Unbalanced '" + call.command().name()
                            + "' list of streams: for each stream key an ID or '" + (inGroup ? '>' : '$')
                            + "' must be specified.");
                }
                firstKey = i + 1;
                streams = left / 2;
            } else if (option.is("count") && left > 0) {
                long asked = call.longArg(++i);
                count = asked > 0 ? asked : Long.MAX_VALUE;
            } else if (option.is("block") && left > 0) {
                deadline = Timeouts.millis(call, ++i);
                blocks = true;
            } else if (option.is("group") && left > 1) {
                requireGroup("GROUP");
                groupIndex = i + 1;
                i += 2;
            } else if (option.is("claim") && left > 0) {
                requireGroup("CLAIM");
                claims = new IdleClaims(call, ++i);
            } else if (option.is("noack")) {
                requireGroup("NOACK");
                noAck = true;
            } else {
                throw CommandError.syntax();
            }
        }
        if (inGroup && groupIndex == 0) {
            throw CommandError.err("Missing GROUP option for XREADGROUP");
        }
    }

    private void requireGroup(String option) {
        if (!inGroup) {
            throw CommandError.err(
                    "The " + option + " option is only supported by XREADGROUP. You called XREAD instead.");
        }
    }

    /** Checks a key and its id, and returns the id after which to read. */
    private StreamId position(int keyIndex) {
        StreamValue stream = call.read(keyIndex, StreamValue.class);
        Slice id = call.arg(keyIndex + streams);
        boolean wantsLast = id.is("+") && call.table().has("7.4");
        if (inGroup) {
            group(stream, keyIndex);
            if (id.is("$") || wantsLast) {
                throw CommandError.err("The " + id + " ID is meaningless in the context of XREADGROUP: you want to read"
                        + " the history of this consumer by specifying a proper ID, or use the > ID to get new"
                        + " messages. The " + id + " ID would just return an empty result set.");
            }
            return id.is(">") ? UNDELIVERED : StreamIds.exact(id);
        }
        if (id.is(">")) {
            throw CommandError.err("The > ID can be specified only when calling XREADGROUP using the GROUP <group>"
                    + " <consumer> option.");
        }
        if (!id.is("$") && !wantsLast) {
            return StreamIds.exact(id);
        }
        if (stream == null) {
            return StreamId.MIN;
        }
        if (id.is("$")) {
            return stream.lastId();
        }
        if (stream.lastId().equals(StreamId.MIN)) {
            throw CommandError.err("the stream last element ID is 0-0");
        }
        return stream.lastId().previous();
    }

    private ConsumerGroup group(@Nullable StreamValue stream, int keyIndex) {
        return StreamGroups.require(
                stream, call.arg(keyIndex), call.arg(groupIndex), " in XREADGROUP with GROUP option");
    }

    /** Reads one stream. Returns what writes its entries, or null if it has no part in the reply. */
    private @Nullable Runnable take(int keyIndex, StreamId position) {
        // Redis looks each key up a second time, which shows in its hits, its misses and its notifications.
        StreamValue stream = call.read(keyIndex, StreamValue.class);
        if (!inGroup) {
            return stream == null ? null : writer(after(stream, position, count, HeapSize.LISTED_SLICE));
        }
        ConsumerGroup group = group(call.writeAfterRead(keyIndex, StreamValue.class), keyIndex);
        boolean isNew = group.consumer(call.arg(groupIndex + 1)) == null;
        StreamConsumer consumer = StreamGroups.visit(call, keyIndex, group, call.arg(groupIndex + 1));
        StreamId before = group.lastId();
        Runnable writeEntries = position.equals(UNDELIVERED)
                ? claimAndDeliver(keyIndex, group, consumer)
                : redeliver(keyIndex, group, consumer, position);
        if (isNew) {
            GroupRewrites.created(call, keyIndex, group, consumer);
        }
        if (!group.lastId().equals(before)) {
            GroupRewrites.moved(call, keyIndex, group);
        }
        return writeEntries;
    }

    private List<StreamEntry> after(StreamValue stream, StreamId position, long wanted, long bytesEach) {
        List<StreamEntry> entries = call.heap()
                .gather(wanted, bytesEach, held, most -> stream.entries().after(position, most));
        held += entries.size() * bytesEach;
        return entries;
    }

    private @Nullable Runnable writer(List<StreamEntry> entries) {
        return entries.isEmpty() ? null : () -> StreamReplies.entries(call.reply(), entries);
    }

    private @Nullable Runnable claimAndDeliver(int keyIndex, ConsumerGroup group, StreamConsumer consumer) {
        if (claims == null) {
            return writer(deliver(keyIndex, group, consumer, count));
        }
        List<IdleClaims.Claimed> claimed = claims.take(keyIndex, group, consumer, count);
        List<StreamEntry> fresh =
                claimed.size() < count ? deliver(keyIndex, group, consumer, count - claimed.size()) : List.of();
        return claimed.isEmpty() && fresh.isEmpty() ? null : () -> IdleClaims.reply(call.reply(), claimed, fresh);
    }

    private List<StreamEntry> deliver(int keyIndex, ConsumerGroup group, StreamConsumer consumer, long wanted) {
        List<StreamEntry> entries = after(
                group.stream(),
                group.lastId(),
                wanted,
                HeapSize.LISTED_SLICE + (noAck ? 0 : ConsumerGroup.PENDING_BYTES));
        for (StreamEntry entry : entries) {
            StreamId id = entry.id();
            group.advance(id);
            if (!noAck) {
                StreamGroups.assign(call, keyIndex, group, new PendingEntry(id, consumer, call.now(), 1));
                consumer.markActive(call.now());
            }
        }
        call.effects().count(entries.isEmpty() ? 0 : 1);
        return entries;
    }

    /** Gives a consumer its own pending entries again. One that was deleted comes without fields, and is not counted. */
    private Runnable redeliver(int keyIndex, ConsumerGroup group, StreamConsumer consumer, StreamId after) {
        StreamEntries entries = group.stream().entries();
        List<PendingEntry> history = consumer.pending().tailMap(after, false).values().stream()
                .limit(count)
                .toList();
        for (PendingEntry pending : history) {
            if (entries.find(pending.id()) != null) {
                StreamGroups.assign(
                        call,
                        keyIndex,
                        group,
                        new PendingEntry(pending.id(), consumer, call.now(), pending.deliveries() + 1));
            }
        }
        return () -> {
            ReplyWriter reply = call.reply();
            reply.array(history.size());
            for (PendingEntry pending : history) {
                StreamEntry entry = entries.find(pending.id());
                if (entry == null) {
                    reply.array(2);
                    reply.bulk(pending.id().text());
                    reply.nilArray();
                } else {
                    StreamReplies.entry(reply, entry);
                }
            }
        };
    }

    private void reply(List<Batch> batches) {
        ReplyWriter reply = call.reply();
        if (reply.isResp3()) {
            reply.map(batches.size());
        } else {
            reply.array(batches.size());
        }
        for (Batch batch : batches) {
            if (!reply.isResp3()) {
                reply.array(2);
            }
            reply.bulk(batch.key());
            batch.writeEntries().run();
        }
    }

    /** Returns the request with each {@code $} resolved, since a retry must not skip what has arrived meanwhile. */
    private Request pinned(List<StreamId> positions) {
        List<Slice> arguments = call.args(0);
        for (int i = 0; i < streams; i++) {
            int idIndex = firstKey + streams + i;
            if (arguments.get(idIndex).is("$")) {
                arguments.set(idIndex, positions.get(i).text());
            }
        }
        return Request.of(arguments);
    }
}
