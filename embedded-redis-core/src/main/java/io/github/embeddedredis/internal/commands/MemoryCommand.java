package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.HashValue;

/**
 * MEMORY USAGE key [SAMPLES count]. It estimates the heap that a key takes from the lengths of all its elements, with
 * compressed references. It leaves out spare capacity, field deadlines and consumer groups.
 */
final class MemoryCommand implements Family {
    // An entry, its array's header and its bucket.
    private static final int KEY_BYTES = 32 + 16 + 8;
    private static final int COLLECTION_BYTES = 64;

    @Override
    public Handler link(String name) {
        return MemoryCommand::usage;
    }

    private static void usage(Call call) {
        for (int i = 3; i < call.argc(); i += 2) {
            if (!call.arg(i).is("samples") || i + 1 == call.argc() || call.longArg(i + 1) < 0) {
                throw CommandError.syntax();
            }
        }
        Entry entry = call.db().find(call.arg(2));
        if (entry == null) {
            call.reply().nil();
            return;
        }
        int overhead = overhead(entry);
        long[] bytes = {(long) KEY_BYTES + entry.keyLength() + (entry.isString() ? 0 : COLLECTION_BYTES)};
        Elements.forEach(
                entry,
                parts -> bytes[0] +=
                        overhead + parts.stream().mapToLong(Slice::length).sum());
        call.reply().integer(bytes[0]);
    }

    /** What an element takes besides its bytes: a node, an array header and a bucket, or a packed length. */
    private static int overhead(Entry entry) {
        return switch (entry.encoding()) {
            case "hashtable" -> entry.is(HashValue.class) ? 58 : 50;
            case "skiplist" -> 70;
            case "stream" -> 12;
            default -> 2;
        };
    }
}
