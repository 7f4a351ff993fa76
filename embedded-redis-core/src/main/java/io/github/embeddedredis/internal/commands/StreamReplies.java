package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.value.StreamEntry;
import io.github.embeddedredis.internal.value.StreamId;
import java.util.List;
import java.util.function.LongFunction;

/** The parts that the replies about streams share. */
final class StreamReplies {
    private StreamReplies() {}

    /** Finds up to that many entries for a reply, unless the heap cannot hold their list. */
    static List<StreamEntry> gather(Call call, long count, LongFunction<List<StreamEntry>> finder) {
        return call.heap().gather(count, HeapSize.LISTED_SLICE, 0, finder);
    }

    static void entry(ReplyWriter reply, StreamEntry entry) {
        reply.array(2);
        reply.bulk(entry.id().text());
        reply.array(entry.elements());
        entry.forEach(reply::bulk);
    }

    static void entries(ReplyWriter reply, List<StreamEntry> entries) {
        reply.array(entries.size());
        for (StreamEntry entry : entries) {
            entry(reply, entry);
        }
    }

    static void ids(ReplyWriter reply, List<StreamId> ids) {
        reply.array(ids.size());
        for (StreamId id : ids) {
            reply.bulk(id.text());
        }
    }
}
