package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.value.StreamEntry;
import io.github.embeddedredis.internal.value.StreamId;
import io.github.embeddedredis.internal.value.StreamValue;
import org.jspecify.annotations.Nullable;

/** The stream family, with the small commands on entries. The others have classes of their own. */
final class StreamCommands implements Family {
    private final StreamAppends appends;
    private final StreamWaits waits = new StreamWaits();

    StreamCommands(Config config) {
        appends = new StreamAppends(config);
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "xadd" -> appends::xadd;
            case "xtrim" -> appends::xtrim;
            case "xdel" -> StreamCommands::xdel;
            case "xdelex" -> StreamRemoval::xdelex;
            case "xackdel" -> StreamRemoval::xackdel;
            case "xsetid" -> StreamCommands::xsetid;
            case "xlen" -> StreamCommands::xlen;
            case "xrange" -> call -> range(call, false);
            case "xrevrange" -> call -> range(call, true);
            case "xread" -> call -> new StreamRead(call, false).run(waits);
            case "xreadgroup" -> call -> new StreamRead(call, true).run(waits);
            case "xgroup|create" -> StreamGroupCommands::create;
            case "xgroup|setid" -> StreamGroupCommands::setId;
            case "xgroup|destroy" -> StreamGroupCommands::destroy;
            case "xgroup|createconsumer" -> StreamGroupCommands::createConsumer;
            case "xgroup|delconsumer" -> StreamGroupCommands::deleteConsumer;
            case "xack" -> StreamPendingCommands::xack;
            case "xpending" -> StreamPendingCommands::xpending;
            case "xclaim" -> StreamClaim::xclaim;
            case "xautoclaim" -> StreamClaim::xautoclaim;
            case "xinfo|stream" -> StreamInfoCommands::stream;
            case "xinfo|groups" -> StreamInfoCommands::groups;
            case "xinfo|consumers" -> StreamInfoCommands::consumers;
            default -> null;
        };
    }

    /** XDEL key id [id ...] */
    private static void xdel(Call call) {
        StreamValue stream = call.write(1, StreamValue.class);
        int deleted = 0;
        if (stream != null) {
            for (StreamId id : StreamIds.all(call, 2)) {
                deleted += stream.delete(id) ? 1 : 0;
            }
        }
        if (deleted > 0) {
            call.changed(1, KeyEvent.XDEL);
        }
        call.reply().integer(deleted);
    }

    /** XSETID key last-id [ENTRIESADDED entries-added] [MAXDELETEDID max-deleted-id] */
    private static void xsetid(Call call) {
        StreamId lastId = StreamIds.exact(call.arg(2));
        long added = -1;
        StreamId maxDeleted = StreamId.MIN;
        for (int i = 3; i < call.argc(); i += 2) {
            boolean hasValue = i + 1 < call.argc();
            if (hasValue && call.arg(i).is("entriesadded")) {
                added = call.longArg(i + 1);
                if (added < 0) {
                    throw CommandError.err("entries_added must be positive");
                }
            } else if (hasValue && call.arg(i).is("maxdeletedid")) {
                maxDeleted = StreamIds.exact(call.arg(i + 1));
                requireAtLeast(lastId, maxDeleted, "the provided max_deleted_entry_id");
            } else {
                throw CommandError.syntax();
            }
        }
        StreamValue stream = call.write(1, StreamValue.class);
        if (stream == null) {
            throw CommandError.noSuchKey();
        }
        requireAtLeast(lastId, stream.maxDeletedId(), "current max_deleted_entry_id");
        StreamEntry top = stream.entries().last();
        requireAtLeast(lastId, top == null ? StreamId.MIN : top.id(), "the target stream top item");
        if (added >= 0 && added < stream.entries().size()) {
            throw CommandError.err("The entries_added specified in XSETID is smaller than the target stream length");
        }
        stream.setHistory(
                lastId,
                added < 0 ? stream.entriesAdded() : added,
                maxDeleted.equals(StreamId.MIN) ? stream.maxDeletedId() : maxDeleted);
        call.effects().changedUnwatched(call.db(), call.arg(1), KeyEvent.XSETID);
        call.reply().ok();
    }

    private static void requireAtLeast(StreamId id, StreamId least, String what) {
        if (least.isAfter(id)) {
            throw CommandError.err("The ID specified in XSETID is smaller than " + what);
        }
    }

    /** XLEN key */
    private static void xlen(Call call) {
        StreamValue stream = call.read(1, StreamValue.class);
        call.reply().integer(stream == null ? 0 : stream.entries().size());
    }

    /** XRANGE key start end [COUNT count], and XREVRANGE key end start [COUNT count] */
    private static void range(Call call, boolean reverse) {
        StreamId start = StreamIds.start(call.arg(reverse ? 3 : 2));
        StreamId end = StreamIds.end(call.arg(reverse ? 2 : 3));
        long count = Long.MAX_VALUE;
        for (int i = 4; i < call.argc(); i += 2) {
            if (!call.arg(i).is("count") || i + 1 == call.argc()) {
                throw CommandError.syntax();
            }
            count = call.longArg(i + 1);
        }
        StreamValue stream = call.read(1, StreamValue.class);
        if (stream == null) {
            call.reply().array(0);
        } else if (count <= 0) {
            call.reply().nilArray();
        } else if (reverse) {
            StreamReplies.entries(
                    call.reply(),
                    StreamReplies.gather(call, count, most -> stream.entries().reverseRange(start, end, most)));
        } else {
            StreamReplies.entries(
                    call.reply(),
                    StreamReplies.gather(call, count, most -> stream.entries().range(start, end, most)));
        }
    }
}
