package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.propagation.Rewrite;
import io.github.embeddedredis.internal.value.ConsumerGroup;
import io.github.embeddedredis.internal.value.PendingEntry;
import io.github.embeddedredis.internal.value.StreamConsumer;

/** What reading and claiming do to a consumer group, as commands that give the same result at any later time. */
final class GroupRewrites {
    private GroupRewrites() {}

    /** An entry has this owner, time and count now. If the stream has lost the entry, this ends its being pending. */
    static void claimed(Call call, int keyIndex, ConsumerGroup group, PendingEntry pending) {
        call.rewrite("XCLAIM", keyIndex)
                .add(group.name())
                .add(pending.owner().name())
                .add(0)
                .add(pending.id())
                .add("TIME")
                .add(pending.deliveryTime())
                .add("RETRYCOUNT")
                .add(pending.deliveries())
                .add("FORCE")
                .add("JUSTID")
                .add("LASTID")
                .add(group.lastId());
    }

    /** A new consumer needs a command of its own only if no claim has named it. */
    static void created(Call call, int keyIndex, ConsumerGroup group, StreamConsumer consumer) {
        if (consumer.pending().isEmpty()) {
            xgroup(call, "CREATECONSUMER", keyIndex, group).add(consumer.name());
        }
    }

    static void moved(Call call, int keyIndex, ConsumerGroup group) {
        xgroup(call, "SETID", keyIndex, group)
                .add(group.lastId())
                .add("ENTRIESREAD")
                .add(group.entriesRead());
    }

    private static Rewrite xgroup(Call call, String subcommand, int keyIndex, ConsumerGroup group) {
        return call.rewrite("XGROUP").add(subcommand).add(call.arg(keyIndex)).add(group.name());
    }
}
