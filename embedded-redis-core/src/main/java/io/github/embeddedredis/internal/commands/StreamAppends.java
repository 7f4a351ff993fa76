package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.config.Config;
import io.github.embeddedredis.internal.config.Setting;
import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.propagation.Rewrite;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.StreamEntries;
import io.github.embeddedredis.internal.value.StreamId;
import io.github.embeddedredis.internal.value.StreamTrim;
import io.github.embeddedredis.internal.value.StreamValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code XADD}, and {@code XTRIM}, whose work it can do in the same step. */
final class StreamAppends {
    private final Setting blockEntries;
    private final Setting blockBytes;

    StreamAppends(Config config) {
        blockEntries = config.setting("stream-node-max-entries");
        blockBytes = config.setting("stream-node-max-bytes");
    }

    /** XADD key [NOMKSTREAM] [KEEPREF|DELREF|ACKED] [MAXLEN|MINID [=|~] threshold [LIMIT count]] id field value [field value ...] */
    void xadd(Call call) {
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
    void xtrim(Call call) {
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
