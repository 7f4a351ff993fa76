package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.value.ConsumerGroup;
import io.github.embeddedredis.internal.value.StreamConsumer;
import io.github.embeddedredis.internal.value.StreamId;
import io.github.embeddedredis.internal.value.StreamValue;

/** The subcommands of {@code XGROUP}. Only the creation of a key trips {@code WATCH}. */
final class StreamGroupCommands {
    private static final int KEY = 2;
    private static final int GROUP = 3;
    private static final int MAX_CREATE_ARGUMENTS = 8;
    private static final int MAX_SETID_ARGUMENTS = 7;

    private StreamGroupCommands() {}

    /** XGROUP CREATE key group id|$ [MKSTREAM] [ENTRIESREAD entries-read] */
    static void create(Call call) {
        Options options = Options.parse(call, true);
        StreamValue existing = options.makeStream() ? call.write(KEY, StreamValue.class) : stream(call);
        if (call.argc() > MAX_CREATE_ARGUMENTS) {
            throw Help.badSubcommand(call);
        }
        StreamValue stream = existing == null ? new StreamValue() : existing;
        StreamId id = call.arg(4).is("$") ? stream.lastId() : StreamIds.exact(call.arg(4));
        if (stream.group(call.arg(GROUP)) != null) {
            throw new CommandError("BUSYGROUP Consumer Group name already exists");
        }
        stream.createGroup(call.arg(GROUP)).moveTo(id, options.entriesRead());
        if (existing == null) {
            call.create(KEY, stream);
            call.changed(KEY, KeyEvent.XGROUP_CREATE);
        } else {
            changed(call, KeyEvent.XGROUP_CREATE);
        }
        call.reply().ok();
    }

    /** XGROUP SETID key group id|$ [ENTRIESREAD entries-read] */
    static void setId(Call call) {
        Options options = Options.parse(call, false);
        ConsumerGroup group = group(call);
        if (call.argc() > MAX_SETID_ARGUMENTS) {
            throw Help.badSubcommand(call);
        }
        StreamId id = call.arg(4).is("$") ? group.stream().lastId() : StreamIds.bound(call.arg(4), 0);
        group.moveTo(id, options.entriesRead());
        changed(call, KeyEvent.XGROUP_SETID);
        call.reply().ok();
    }

    /** XGROUP DESTROY key group */
    static void destroy(Call call) {
        boolean destroyed = stream(call).destroyGroup(call.arg(GROUP));
        if (destroyed) {
            changed(call, KeyEvent.XGROUP_DESTROY);
        }
        call.reply().integer(destroyed);
    }

    /** XGROUP CREATECONSUMER key group consumer */
    static void createConsumer(Call call) {
        ConsumerGroup group = group(call);
        boolean isNew = group.consumer(call.arg(4)) == null;
        if (isNew) {
            StreamGroups.visit(call, KEY, group, call.arg(4));
        }
        call.reply().integer(isNew);
    }

    /** XGROUP DELCONSUMER key group consumer */
    static void deleteConsumer(Call call) {
        ConsumerGroup group = group(call);
        StreamConsumer consumer = group.consumer(call.arg(4));
        call.reply().integer(consumer == null ? 0 : consumer.pending().size());
        if (consumer != null) {
            group.deleteConsumer(consumer);
            changed(call, KeyEvent.XGROUP_DELCONSUMER);
        }
    }

    private static StreamValue stream(Call call) {
        StreamValue stream = call.write(KEY, StreamValue.class);
        if (stream == null) {
            throw CommandError.err("The XGROUP subcommand requires the key to exist. Note that for CREATE you may want"
                    + " to use the MKSTREAM option to create an empty stream automatically.");
        }
        return stream;
    }

    private static ConsumerGroup group(Call call) {
        return StreamGroups.ofSubcommand(call, stream(call));
    }

    private static void changed(Call call, KeyEvent event) {
        call.effects().changedUnwatched(call.db(), call.arg(KEY), event);
    }

    private record Options(boolean makeStream, long entriesRead) {
        static Options parse(Call call, boolean mayMakeStream) {
            boolean makeStream = false;
            long entriesRead = ConsumerGroup.UNKNOWN;
            for (int i = 5; i < call.argc(); i++) {
                if (mayMakeStream && call.arg(i).is("mkstream")) {
                    makeStream = true;
                } else if (call.arg(i).is("entriesread") && i + 1 < call.argc()) {
                    entriesRead = call.longArg(++i);
                    if (entriesRead < ConsumerGroup.UNKNOWN) {
                        throw CommandError.err("value for ENTRIESREAD must be positive or -1");
                    }
                } else {
                    throw Help.badSubcommand(call);
                }
            }
            return new Options(makeStream, entriesRead);
        }
    }
}
