package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.ConsumerGroup;
import io.github.embeddedredis.internal.value.StreamEntry;
import io.github.embeddedredis.internal.value.StreamId;
import io.github.embeddedredis.internal.value.StreamTrim;
import io.github.embeddedredis.internal.value.StreamValue;
import java.util.List;
import java.util.function.ToIntFunction;

/**
 * One command's removal of entries under a {@link ReferencePolicy}. It is propagated as {@code XACK}, {@code XDEL} and
 * {@code XTRIM}, which any Redis with streams understands.
 */
final class StreamRemoval {
    private static final int NO_ENTRY = -1;
    private static final int DELETED = 1;
    private static final int STILL_NEEDED = 2;

    private final Call call;
    private final StreamValue stream;
    private final ReferencePolicy policy;
    private long deleted;

    StreamRemoval(Call call, StreamValue stream, ReferencePolicy policy) {
        this.call = call;
        this.stream = stream;
        this.policy = policy;
    }

    /** XDELEX key [KEEPREF | DELREF | ACKED] IDS numids id [id ...] */
    static void xdelex(Call call) {
        StreamValue stream = call.write(1, StreamValue.class);
        Options options = Options.parse(call, 2);
        if (stream == null) {
            options.replyNoEntries(call);
            return;
        }
        StreamRemoval removal = new StreamRemoval(call, stream, options.policy());
        removal.replyForEach(options, id -> {
            if (!removal.release(id)) {
                return STILL_NEEDED;
            }
            return removal.delete(id) ? DELETED : NO_ENTRY;
        });
    }

    /** XACKDEL key group [KEEPREF | DELREF | ACKED] IDS numids id [id ...] */
    static void xackdel(Call call) {
        StreamValue stream = StreamGroups.readToChange(call, 1);
        Options options = Options.parse(call, 3);
        ConsumerGroup group = stream == null ? null : stream.group(call.arg(2));
        if (group == null) {
            options.replyNoEntries(call);
            return;
        }
        StreamRemoval removal = new StreamRemoval(call, group.stream(), options.policy());
        removal.replyForEach(options, id -> {
            if (!removal.acknowledge(group, id)) {
                return NO_ENTRY;
            }
            if (!removal.release(id)) {
                return STILL_NEEDED;
            }
            removal.delete(id);
            return DELETED;
        });
    }

    private void replyForEach(Options options, ToIntFunction<StreamId> removal) {
        List<StreamId> ids = options.ids().stream().map(StreamIds::exact).toList();
        call.reply().array(ids.size());
        ids.forEach(id -> call.reply().integer(removal.applyAsInt(id)));
        if (deleted > 0) {
            call.changed(1, KeyEvent.XDEL);
        }
    }

    /**
     * Trims entry by entry, and returns how many went. Behind an entry that must stay, removing one leaves a gap, and so
     * counts as a deletion.
     */
    long trim(StreamTrim trim) {
        // No entry that a group has yet to read can go, so a backlog is not walked through again and again.
        StreamId last = policy == ReferencePolicy.ACKED
                ? stream.groups().stream()
                        .map(ConsumerGroup::lastId)
                        .min(StreamId::compareTo)
                        .orElse(StreamId.MAX)
                : StreamId.MAX;
        List<StreamId> going = stream.entries().reachedBy(trim, last, this::release);
        int head = 0;
        for (StreamEntry entry : stream.entries().after(StreamId.MIN, going.size())) {
            if (!entry.id().equals(going.get(head))) {
                break;
            }
            head++;
        }
        going.subList(head, going.size()).forEach(this::delete);
        if (head > 0) {
            long left = stream.entries().size() - head;
            stream.entries().trim(new StreamTrim(left, null, false, Long.MAX_VALUE));
            call.rewrite("XTRIM", 1).add("MAXLEN").add("=").add(left);
        }
        return going.size();
    }

    /** Applies the policy to an entry's groups, and tells whether the entry may go. */
    private boolean release(StreamId id) {
        for (ConsumerGroup group : stream.groups()) {
            if (policy == ReferencePolicy.DELREF) {
                acknowledge(group, id);
            } else if (policy == ReferencePolicy.ACKED
                    && (id.isAfter(group.lastId()) || group.pending().containsKey(id))) {
                return false;
            }
        }
        return true;
    }

    private boolean acknowledge(ConsumerGroup group, StreamId id) {
        boolean wasPending = group.acknowledge(id);
        if (wasPending) {
            call.effects().count(1);
            call.rewrite("XACK", 1).add(group.name()).add(id);
        }
        return wasPending;
    }

    private boolean delete(StreamId id) {
        boolean existed = stream.delete(id);
        if (existed) {
            deleted++;
            call.rewrite("XDEL", 1).add(id);
        }
        return existed;
    }

    /** The policy and the ids, which may come in either order. */
    private record Options(ReferencePolicy policy, List<Slice> ids) {
        static Options parse(Call call, int first) {
            ReferencePolicy policy = null;
            List<Slice> ids = List.of();
            for (int i = first; i < call.argc(); i++) {
                ReferencePolicy given = ReferencePolicy.of(call.arg(i));
                if (given != null && policy == null) {
                    policy = given;
                } else if (call.arg(i).is("ids") && i + 1 < call.argc()) {
                    long count = call.longArg(++i, 1, Long.MAX_VALUE, "Number of IDs must be a positive integer");
                    if (count >= call.argc() - i) {
                        throw CommandError.err("The `numids` parameter must match the number of arguments");
                    }
                    ids = call.args(i + 1, i + 1 + (int) count);
                    i += ids.size();
                } else {
                    throw CommandError.syntax();
                }
            }
            return new Options(policy == null ? ReferencePolicy.KEEPREF : policy, ids);
        }

        void replyNoEntries(Call call) {
            call.reply().array(ids.size());
            ids.forEach(id -> call.reply().integer(NO_ENTRY));
        }
    }
}
