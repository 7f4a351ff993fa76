package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.json.Document;
import io.github.embeddedredis.internal.json.Json;
import io.github.embeddedredis.internal.json.JsonError;
import io.github.embeddedredis.internal.json.JsonParser;
import io.github.embeddedredis.internal.json.JsonPath;
import io.github.embeddedredis.internal.json.Matches;
import io.github.embeddedredis.internal.json.Place;
import io.github.embeddedredis.internal.json.Room;
import io.github.embeddedredis.internal.json.Utf8;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Numbers;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.JsonValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A running JSON command. It reads arguments and keys as Redis's module does, whose errors often have no code. */
final class JsonCall {
    // An edit can cost far more than a read, so fewer may be repeated.
    private static final int MOST_REPEATED_READS = 1_000_000;
    private static final int MOST_REPEATED_EDITS = 10_000;

    private final Call call;
    private final Room room;

    JsonCall(Call call) {
        this.call = call;
        // What was admitted once must not fail when the AOF or a master repeats it.
        boolean repeated = call.client().isRepeating();
        this.room = repeated ? Room.unlimited() : new Room(call.heap()::hold, this::reserveArray);
    }

    /** No client can be sent a text that is longer than a quarter of the heap. */
    private void reserveArray(long bytes) {
        call.heap().reserveArray(bytes > call.heap().size() / 4 ? Long.MAX_VALUE : bytes, 0);
    }

    Call call() {
        return call;
    }

    ReplyWriter reply() {
        return call.reply();
    }

    Room room() {
        return room;
    }

    /** Returns an argument that must be there, and be UTF-8. */
    String text(int index) {
        return Utf8.require(arg(index)).toString();
    }

    /** Returns a path that may be left out, which means the legacy root. */
    String pathOrRoot(int index) {
        return index < call.argc() ? text(index) : ".";
    }

    long integer(int index) {
        if (!Numbers.isLong(arg(index))) {
            throw new CommandError("Couldn't parse as integer");
        }
        return call.longArg(index);
    }

    /** Parses a value that is to be stored. */
    Json value(int index) {
        return JsonParser.parse(arg(index), room);
    }

    /** Parses a value that is only worked with, whose errors have a code. */
    Json operand(int index) {
        Utf8.require(arg(index));
        try {
            return value(index);
        } catch (JsonError invalid) {
            throw CommandError.err(invalid.reason());
        }
    }

    private Slice arg(int index) {
        if (index >= call.argc()) {
            throw call.arityError();
        }
        return call.arg(index);
    }

    @Nullable
    Document read(int keyIndex) {
        return document(call.read(keyIndex));
    }

    @Nullable
    Document write(int keyIndex) {
        return document(call.write(keyIndex));
    }

    private static @Nullable Document document(@Nullable Entry entry) {
        if (entry != null && !entry.is(JsonValue.class)) {
            throw new CommandError("Existing key has wrong Redis type");
        }
        return entry == null ? null : entry.as(JsonValue.class).document();
    }

    static Document required(@Nullable Document document) {
        if (document == null) {
            throw CommandError.err("could not perform this operation on a key that doesn't exist");
        }
        return document;
    }

    Matches find(Document document, String path) {
        return JsonPath.parse(path, room).find(document, room);
    }

    /** Returns the value of every match. */
    List<Json> values(Document document, String path) {
        return values(find(document, path));
    }

    List<Json> values(Matches matches) {
        return matches.all(MOST_REPEATED_READS, room).stream().map(Place::value).toList();
    }

    /** Returns the first match, which is what a legacy path reads. */
    @Nullable
    Json first(Document document, String path) {
        Place first = find(document, path).first();
        return first == null ? null : first.value();
    }

    /** Returns every match in the first key, which must exist, in order to change them. */
    List<Place> edited(String path) {
        return find(required(write(1)), path).all(MOST_REPEATED_EDITS, room);
    }

    /** Refuses a value of that many levels at a level where it would reach too deep. */
    static void requireShallow(int level, int levels) {
        if (level + levels - 1 > Json.MOST_LEVELS) {
            throw CommandError.err("recursion limit exceeded");
        }
    }

    static CommandError noPath() {
        return CommandError.err("Path does not exist");
    }

    static CommandError noPathOr(String otherwise) {
        return CommandError.err("Path does not exist or " + otherwise);
    }

    static CommandError expected(String type) {
        return new CommandError("WRONGTYPE wrong type of path value - expected " + type);
    }
}
