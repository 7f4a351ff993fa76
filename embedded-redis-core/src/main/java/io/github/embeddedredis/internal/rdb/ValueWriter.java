package io.github.embeddedredis.internal.rdb;

import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.struct.ChunkedList;
import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.HashValue;
import io.github.embeddedredis.internal.value.JsonValue;
import io.github.embeddedredis.internal.value.ListValue;
import io.github.embeddedredis.internal.value.SetValue;
import io.github.embeddedredis.internal.value.SortedSetValue;
import io.github.embeddedredis.internal.value.StreamValue;
import java.util.Iterator;

/** Chooses the type that a value is stored as, and writes the value in it. */
final class ValueWriter {
    private final RdbOutput out;
    private final ListpackWriter listpack = new ListpackWriter();

    ValueWriter(RdbOutput out) {
        this.out = out;
    }

    /** Returns the type that Redis 7.4 stores the value as. */
    static int newestType(Entry entry) {
        if (entry.isString()) {
            return Format.STRING;
        }
        String encoding = entry.encoding();
        boolean packed = encoding.equals("listpack");
        return switch (entry.type()) {
            case "list" -> Format.LIST_LISTPACKS;
            case "set" -> packed ? Format.SET_LISTPACK : encoding.equals("intset") ? Format.SET_INTSET : Format.SET;
            case "zset" -> packed ? Format.ZSET_LISTPACK : Format.ZSET;
            case "stream" -> Format.STREAM_3;
            case JsonValue.TYPE -> Format.MODULE_2;
            default -> {
                if (encoding.equals("hashtable")) {
                    yield hasDeadlines(entry) ? Format.EXPIRING_HASH : Format.HASH;
                }
                yield packed ? Format.HASH_LISTPACK : Format.EXPIRING_LISTPACK;
            }
        };
    }

    /** Returns a type of version 10 if one holds all of the value. */
    static int oldestType(Entry entry) {
        int type = newestType(entry);
        return switch (type) {
            case Format.SET_LISTPACK -> Format.SET;
            case Format.EXPIRING_LISTPACK -> hasDeadlines(entry) ? type : Format.HASH_LISTPACK;
            case Format.STREAM_3 -> StreamWriter.needsActiveTimes(entry.as(StreamValue.class)) ? type : Format.STREAM_2;
            default -> type;
        };
    }

    void write(int type, Entry entry) {
        switch (type) {
            case Format.STRING -> out.string(entry.string());
            case Format.LIST_LISTPACKS -> list(entry.as(ListValue.class));
            case Format.MODULE_2 -> JsonModule.write(out, entry.as(JsonValue.class));
            case Format.SET -> set(entry.as(SetValue.class));
            case Format.SET_INTSET -> integers(entry.as(SetValue.class));
            case Format.SET_LISTPACK -> pack(entry.as(SetValue.class).iterator());
            case Format.ZSET -> sortedSet(entry.as(SortedSetValue.class));
            case Format.ZSET_LISTPACK -> packedSortedSet(entry.as(SortedSetValue.class));
            case Format.HASH, Format.EXPIRING_HASH -> hash(entry.as(HashValue.class), type != Format.HASH);
            case Format.HASH_LISTPACK, Format.EXPIRING_LISTPACK ->
                packedHash(entry.as(HashValue.class), type != Format.HASH_LISTPACK);
            default -> new StreamWriter(out, listpack).write(entry.as(StreamValue.class), type == Format.STREAM_3);
        }
    }

    private static boolean hasDeadlines(Entry entry) {
        return entry.as(HashValue.class).earliestDeadline() != Long.MAX_VALUE;
    }

    private void pack(Iterator<Slice> elements) {
        listpack.start();
        elements.forEachRemaining(listpack::add);
        listpack.finish(out);
    }

    private void list(ListValue list) {
        ChunkedList chunks = list.chunks();
        if (chunks == null) {
            out.length(1);
            out.length(Format.PACKED_CHUNK);
            pack(list.walk(false));
            return;
        }
        out.length(chunks.chunkCount());
        for (int at = 0; at < chunks.chunkCount(); at++) {
            // Redis refuses a lone chunk without bytes.
            if (chunks.isLone(at) && !chunks.chunk(at).get(0).isEmpty()) {
                out.length(Format.LONE_CHUNK);
                out.string(chunks.chunk(at).get(0));
            } else {
                out.length(Format.PACKED_CHUNK);
                pack(chunks.chunk(at).walk(0, false));
            }
        }
    }

    private void set(SetValue set) {
        out.length(set.size());
        set.forEach(out::string);
    }

    private void integers(SetValue set) {
        long[] numbers = new long[set.size()];
        int count = 0;
        int width = Short.BYTES;
        for (Slice member : set) {
            long number = Numbers.parse(member);
            numbers[count++] = number;
            width = Math.max(width, number == (short) number ? 2 : number == (int) number ? 4 : 8);
        }
        Output intset = new Output();
        intset.littleEndian(width, 4);
        intset.littleEndian(count, 4);
        for (long number : numbers) {
            intset.littleEndian(number, width);
        }
        out.string(intset.view());
    }

    private void sortedSet(SortedSetValue set) {
        out.length(set.size());
        set.forEach(0, set.size(), true, (member, score) -> {
            out.string(member);
            out.bytes().littleEndian(Double.doubleToRawLongBits(score), Double.BYTES);
        });
    }

    private void packedSortedSet(SortedSetValue set) {
        listpack.start();
        set.forEach((member, score) -> {
            listpack.add(member);
            listpack.add(Slice.of(Doubles.format(score)));
        });
        listpack.finish(out);
    }

    /** A field's deadline is counted from just before the earliest one, and zero stands for none. */
    private void hash(HashValue hash, boolean withDeadlines) {
        long earliest = hash.earliestDeadline();
        if (withDeadlines) {
            out.millis(earliest);
        }
        out.length(hash.size());
        hash.forEach(pair -> {
            if (withDeadlines) {
                long deadline = hash.deadline(pair.field());
                out.length(deadline == HashValue.NO_EXPIRY ? 0 : deadline - earliest + 1);
            }
            out.string(pair.field());
            out.string(pair.value());
        });
    }

    private void packedHash(HashValue hash, boolean withDeadlines) {
        if (withDeadlines) {
            out.millis(hash.earliestDeadline() == Long.MAX_VALUE ? 0 : hash.earliestDeadline());
        }
        listpack.start();
        hash.forEach(pair -> {
            listpack.add(pair.field());
            listpack.add(pair.value());
            if (withDeadlines) {
                long deadline = hash.deadline(pair.field());
                listpack.add(deadline == HashValue.NO_EXPIRY ? 0 : deadline);
            }
        });
        listpack.finish(out);
    }
}
