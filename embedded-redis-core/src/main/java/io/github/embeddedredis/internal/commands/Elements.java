package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.util.Doubles;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.HashValue;
import io.github.embeddedredis.internal.value.JsonValue;
import io.github.embeddedredis.internal.value.ListValue;
import io.github.embeddedredis.internal.value.SetValue;
import io.github.embeddedredis.internal.value.SortedSetValue;
import io.github.embeddedredis.internal.value.StreamId;
import io.github.embeddedredis.internal.value.StreamValue;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Walks a value of any type, for the commands that describe a key and do not care what it holds. */
final class Elements {
    private Elements() {}

    /**
     * Passes on each element as its parts: a string, a document or a list's or set's element alone, a field and its value, a member
     * and its score, or a stream entry's id, names and values.
     */
    static void forEach(Entry entry, Consumer<List<Slice>> visitor) {
        switch (entry.type()) {
            case "string" -> visitor.accept(List.of(entry.string()));
            case "list" ->
                entry.as(ListValue.class).walk(false).forEachRemaining(element -> visitor.accept(List.of(element)));
            case "set" -> entry.as(SetValue.class).forEach(member -> visitor.accept(List.of(member)));
            case "hash" ->
                entry.as(HashValue.class).forEach(pair -> visitor.accept(List.of(pair.field(), pair.value())));
            case "zset" ->
                entry.as(SortedSetValue.class)
                        .forEach((member, score) -> visitor.accept(List.of(member, Slice.of(Doubles.format(score)))));
            case "stream" ->
                entry.as(StreamValue.class)
                        .entries()
                        .range(StreamId.MIN, StreamId.MAX, Long.MAX_VALUE)
                        .forEach(item -> {
                            List<Slice> parts =
                                    new ArrayList<>(List.of(item.id().text()));
                            item.forEach(parts::add);
                            visitor.accept(parts);
                        });
            case JsonValue.TYPE ->
                visitor.accept(List.of(entry.as(JsonValue.class).text()));
            default -> throw new IllegalStateException(entry.type());
        }
    }
}
