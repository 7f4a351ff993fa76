package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.propagation.Rewrite;
import io.github.embeddedredis.internal.struct.Entropy;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.StreamEntries;
import io.github.embeddedredis.internal.value.StreamEntry;
import io.github.embeddedredis.internal.value.StreamId;
import io.github.embeddedredis.internal.value.StreamTrim;
import io.github.embeddedredis.internal.value.StreamValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The commands on a stream's entries. Reading, groups, claiming and {@code XINFO} have classes of their own. */
final class StreamCommands implements Family {
    private final Setting blockEntries;
    private final Setting blockBytes;
    private final StreamWaits waits = new StreamWaits();

    StreamCommands(Config config, Entropy entropy) {
        blockEntries = config.setting("stream-node-max-entries");
        blockBytes = config.setting("stream-node-max-bytes");
    }

    @Override
    public @Nullable Handler link(String name) {
        return switch (name) {
            case "xadd" -> this::xadd;
            case "xtrim" -> this::xtrim;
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

    /** XADD key [NOMKSTREAM] [KEEPREF|DELREF|ACKED] [MAXLEN|MINID [=|~] threshold [LIMIT count]] id field value [field value ...] */
    private void xadd(Call call) {
        TrimOptions options = new TrimOptions();
        boolean mayCreate = true;
        int at = 2;
        while (at < call.argc()) {
            int next = options.read(call, at);
            if (next > at) {
                at = next;
            } else if (call.arg(at).is("nomkstream")) {
                mayCreate = false;
                at++;
            } else {
                break;
            }
        }
        NewId wanted = at < call.argc() ? NewId.parse(call.arg(at)) : NewId.AUTOMATIC;
        StreamTrim trim = options.optional(blockEntries.number());
        List<Slice> fields = call.args(at + 1);
        if (fields.isEmpty() || fields.size() % 2 != 0) {
            throw call.arityError();
        }
        if (wanted.isZero()) {
            throw CommandError.err("The ID specified in XADD must be greater than 0-0");
        }
        StreamValue existing = call.write(1, StreamValue.class);
        if (existing == null && !mayCreate) {
            call.reply().nil();
            return;
        }
        StreamId id = wanted.after(existing == null ? StreamId.MIN : existing.lastId(), call.now());
        if (StreamEntries.bytesOf(fields) > StreamEntries.MAX_ENTRY_BYTES) {
            throw CommandError.err("Elements are too large to be stored");
        }
        StreamValue stream = existing == null ? new StreamValue() : existing;
        stream.append(id, fields, blockEntries.number(), blockBytes.number());
        if (existing == null) {
            call.create(1, stream);
        }
        call.changed(1, KeyEvent.XADD);
        call.reply().bulk(id.text());
        if (options.policy() != null) {
            call.rewrite("XADD", 1).add(id).add(call.request(), at + 1, call.argc());
            if (trim != null) {
                trimUnder(options.policy(), call, stream, trim);
            }
            return;
        }
        if (trim != null) {
            trim(call, stream, trim);
        }
        Rewrite xadd = call.rewrite("XADD", 1);
        if (trim != null && trim.approximate()) {
            exactly(xadd, stream);
        } else {
            xadd.add(call.request(), 2, at);
        }
        xadd.add(id).add(call.request(), at + 1, call.argc());
    }

    /** XTRIM key MAXLEN|MINID [=|~] threshold [LIMIT count] [KEEPREF|DELREF|ACKED] */
    private void xtrim(Call call) {
        TrimOptions options = new TrimOptions();
        for (int at = 2, next; at < call.argc(); at = next) {
            next = options.read(call, at);
            if (next == at) {
                throw CommandError.syntax();
            }
        }
        StreamTrim trim = options.required(blockEntries.number());
        StreamValue stream = call.write(1, StreamValue.class);
        if (stream != null && options.policy() != null) {
            call.reply().integer(trimUnder(options.policy(), call, stream, trim));
            return;
        }
        long removed = stream == null ? 0 : trim(call, stream, trim);
        if (stream != null && removed > 0 && trim.approximate()) {
            exactly(call.rewrite("XTRIM", 1), stream);
        }
        call.reply().integer(removed);
    }

    /** Trims, and propagates that without the policy's word. */
    private static long trimUnder(ReferencePolicy policy, Call call, StreamValue stream, StreamTrim trim) {
        if (policy == ReferencePolicy.KEEPREF) {
            long removed = trim(call, stream, trim);
            if (removed > 0) {
                exactly(call.rewrite("XTRIM", 1), stream);
            }
            return removed;
        }
        long removed = new StreamRemoval(call, stream, policy).trim(trim);
        if (removed > 0) {
            call.changed(1, KeyEvent.XTRIM);
        }
        return removed;
    }

    /** Where an approximate trim stops depends on the blocks, which another server may have cut otherwise. */
    private static void exactly(Rewrite command, StreamValue trimmed) {
        command.add("MAXLEN").add("=").add(trimmed.entries().size());
    }

    private static long trim(Call call, StreamValue stream, StreamTrim trim) {
        long removed = stream.entries().trim(trim);
        if (removed > 0) {
            call.changed(1, KeyEvent.XTRIM);
        }
        return removed;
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

    /** The id that {@code XADD} asks for: all of it, its millisecond with an open sequence, or nothing. */
    private record NewId(@Nullable StreamId given, boolean openSequence) {
        static final NewId AUTOMATIC = new NewId(null, true);

        static NewId parse(Slice text) {
            if (text.is("*")) {
                return AUTOMATIC;
            }
            StreamId open = StreamIds.openSequence(text);
            return open == null ? new NewId(StreamIds.exact(text), false) : new NewId(open, true);
        }

        boolean isZero() {
            return !openSequence && StreamId.MIN.equals(given);
        }

        StreamId after(StreamId last, long now) {
            if (last.equals(StreamId.MAX)) {
                throw CommandError.err("The stream has exhausted the last possible ID, unable to add more items");
            }
            // The Java API can set the clock to before 1970, which as an unsigned number would use up the ids.
            StreamId least = given == null ? new StreamId(Math.max(0, now), 0) : given;
            if (least.isAfter(last)) {
                return least;
            }
            StreamId next = last.next();
            if (given == null || (openSequence && last.millis() == given.millis() && next.millis() == given.millis())) {
                return next;
            }
            throw CommandError.err("The ID specified in XADD is equal or smaller than the target stream top item");
        }
    }
}
