package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.util.Text;
import io.github.embeddedredis.internal.value.ConsumerGroup;
import io.github.embeddedredis.internal.value.PendingEntry;
import io.github.embeddedredis.internal.value.StreamConsumer;
import io.github.embeddedredis.internal.value.StreamValue;
import org.jspecify.annotations.Nullable;

/** Finds the group and the consumer that a command names. */
final class StreamGroups {
    private StreamGroups() {}

    /** Looks up a stream whose group is about to change. Redis counts that as a read, in its hits and misses. */
    static @Nullable StreamValue readToChange(Call call, int keyIndex) {
        return call.read(keyIndex) == null ? null : call.writeAfterRead(keyIndex, StreamValue.class);
    }

    /** For the commands that have one error for a missing key and a missing group. */
    static ConsumerGroup require(@Nullable StreamValue stream, Slice key, Slice name, String errorSuffix) {
        ConsumerGroup group = stream == null ? null : stream.group(name);
        if (group == null) {
            throw new CommandError("NOGROUP No such key '" + Text.quoted(key) + "' or consumer group '"
                    + Text.quoted(name) + "'" + errorSuffix);
        }
        return group;
    }

    /** For the subcommands of {@code XGROUP} and {@code XINFO}, which name the key and then the group. */
    static ConsumerGroup ofSubcommand(Call call, StreamValue stream) {
        ConsumerGroup group = stream.group(call.arg(3));
        if (group == null) {
            throw new CommandError("NOGROUP No such consumer group '" + Text.quoted(call.arg(3)) + "' for key name '"
                    + Text.quoted(call.arg(2)) + "'");
        }
        return group;
    }

    /** Makes an entry pending, and propagates that. */
    static void assign(Call call, int keyIndex, ConsumerGroup group, PendingEntry pending) {
        group.assign(pending);
        call.effects().delivered(call.db(), call.arg(keyIndex));
        GroupRewrites.claimed(call, keyIndex, group, pending);
    }

    /** Returns a consumer, which is created if it is new, and marks it as seen. */
    static StreamConsumer visit(Call call, int keyIndex, ConsumerGroup group, Slice name) {
        StreamConsumer consumer = group.consumer(name);
        if (consumer == null) {
            consumer = group.createConsumer(name, call.now());
            call.effects().changedUnwatched(call.db(), call.arg(keyIndex), KeyEvent.XGROUP_CREATECONSUMER);
        }
        consumer.markSeen(call.now());
        return consumer;
    }
}
