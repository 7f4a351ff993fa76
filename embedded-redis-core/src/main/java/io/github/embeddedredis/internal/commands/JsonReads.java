package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.json.Document;
import io.github.embeddedredis.internal.json.Json;
import io.github.embeddedredis.internal.json.JsonArray;
import io.github.embeddedredis.internal.json.JsonObject;
import io.github.embeddedredis.internal.json.JsonPath;
import io.github.embeddedredis.internal.json.JsonString;
import io.github.embeddedredis.internal.json.JsonWriter;
import io.github.embeddedredis.internal.json.Matches;
import io.github.embeddedredis.internal.json.Place;
import io.github.embeddedredis.internal.keyspace.Entry;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.JsonValue;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The JSON commands that only read. A JSONPath answers for each match and a legacy path for the first. What a missing
 * key, a missing path and the wrong type give differs from command to command, as it does in Redis.
 */
final class JsonReads {
    private JsonReads() {}

    /** JSON.GET key [INDENT text] [NEWLINE text] [SPACE text] [NOESCAPE] [FORMAT name] [path ...] */
    static void get(JsonCall json) {
        String indent = "";
        String newline = "";
        String space = "";
        JsonFormat format = JsonFormat.STRING;
        List<String> paths = new ArrayList<>();
        for (int i = 2; i < json.call().argc(); i++) {
            switch (json.call().arg(i).keyword()) {
                case "indent" -> indent = json.text(++i);
                case "newline" -> newline = json.text(++i);
                case "space" -> space = json.text(++i);
                case "noescape" -> {}
                case "format" -> {
                    if (paths.isEmpty()) {
                        JsonFormat.requireResp3(json.reply());
                    }
                    format = JsonFormat.named(json.text(++i), JsonFormat.STRINGS);
                }
                default -> paths.add(json.text(i));
            }
        }
        if (paths.isEmpty()) {
            paths.add(".");
        }
        JsonWriter.Layout layout = new JsonWriter.Layout(indent, newline, space);
        Document document = json.read(1);
        if (document == null) {
            json.reply().nil();
        } else if (format == JsonFormat.STRING || !json.reply().isResp3()) {
            json.reply().bulk(text(json, document, paths, layout));
        } else {
            expand(json, document, paths, format, layout);
        }
    }

    /** Several paths give an object with a member for each. One JSONPath among them makes them all answer as one. */
    private static Slice text(JsonCall json, Document document, List<String> paths, JsonWriter.Layout layout) {
        boolean legacy = paths.stream().allMatch(JsonPath::isLegacy);
        JsonWriter writer = new JsonWriter(layout, json.room());
        Consumer<String> matches = path -> {
            if (legacy) {
                writer.value(existing(json.first(document, path)));
            } else {
                writer.array(json.values(document, path));
            }
        };
        if (paths.size() == 1) {
            matches.accept(paths.get(0));
        } else {
            writer.object(new LinkedHashSet<>(paths), matches);
        }
        return writer.text();
    }

    private static void expand(
            JsonCall json, Document document, List<String> paths, JsonFormat format, JsonWriter.Layout layout) {
        json.reply().array(paths.size());
        for (String path : paths) {
            each(json, json.values(document, path), value -> format.write(json.reply(), value, layout, json.room()));
        }
    }

    /** JSON.MGET key [key ...] path */
    static void mget(JsonCall json) {
        int last = json.call().argc() - 1;
        String text = json.text(last);
        JsonPath path = JsonPath.parse(text, json.room());
        json.reply().array(last - 1L);
        for (int i = 1; i < last && !json.reply().isOverflowing(); i++) {
            Entry entry = json.call().read(i);
            // What one key needs is let go before the next.
            JsonCall one = new JsonCall(json.call());
            Matches matches = entry == null || !entry.is(JsonValue.class)
                    ? null
                    : path.find(entry.as(JsonValue.class).document(), one.room());
            Place first = matches == null ? null : matches.first();
            JsonWriter writer = new JsonWriter(JsonWriter.Layout.COMPACT, one.room());
            if (matches != null && !JsonPath.isLegacy(text)) {
                json.reply().bulk(writer.array(one.values(matches)).text());
            } else {
                json.reply()
                        .bulkOrNil(
                                first == null
                                        ? null
                                        : writer.value(first.value()).text());
            }
        }
    }

    /** JSON.RESP key [path] */
    static void resp(JsonCall json) {
        String path = json.pathOrRoot(2);
        Document document = json.read(1);
        if (document == null) {
            json.reply().nil();
        } else {
            firstOrEach(json, document, path, value -> JsonFormat.bracketed(json.reply(), value));
        }
    }

    /** JSON.TYPE key [path] */
    static void type(JsonCall json) {
        String path = json.pathOrRoot(2);
        Document document = json.read(1);
        if (json.reply().isResp3()) {
            json.reply().array(1);
        }
        if (document != null && !JsonPath.isLegacy(path)) {
            each(json, json.values(document, path), value -> json.reply().bulk(value.typeName()));
        } else {
            Json first = document == null ? null : json.first(document, path);
            json.reply().bulkOrNil(first == null ? null : Slice.of(first.typeName()));
        }
    }

    /** JSON.DEBUG MEMORY key [path], and JSON.DEBUG HELP */
    static void debug(JsonCall json) {
        Slice subcommand = json.call().arg(1);
        if (subcommand.is("help")) {
            json.reply().array(2);
            json.reply().bulk("MEMORY <key> [path] - reports memory usage");
            json.reply().bulk("HELP                - this message");
            return;
        } else if (!subcommand.is("memory")) {
            throw CommandError.err("unknown subcommand - try `JSON.DEBUG HELP`");
        } else if (json.call().argc() < 3) {
            throw json.call().arityError();
        }
        String path = json.pathOrRoot(3);
        Document document = json.read(2);
        if (document != null) {
            // As in Redis, the value's own slot counts.
            firstOrEach(json, document, path, value -> json.reply().integer(Long.BYTES + value.footprint()));
        } else if (JsonPath.isLegacy(path)) {
            json.reply().integer(0);
        } else {
            json.reply().array(0);
        }
    }

    /** JSON.OBJKEYS key [path] */
    static void objkeys(JsonCall json) {
        describe(json, JsonObject.class, JsonCall.noPathOr("not an object"), object -> {
            json.reply().array(object.size());
            for (int i = 0; i < object.size(); i++) {
                json.reply().bulk(object.name(i));
            }
        });
    }

    /** JSON.OBJLEN key [path] */
    static void objlen(JsonCall json) {
        describe(
                json,
                JsonObject.class,
                JsonCall.expected("object"),
                object -> json.reply().integer(object.size()));
    }

    /** JSON.STRLEN key [path], in bytes */
    static void strlen(JsonCall json) {
        describe(
                json,
                JsonString.class,
                JsonCall.expected("string"),
                string -> json.reply().integer(string.text().length()));
    }

    /** JSON.ARRLEN key [path] */
    static void arrlen(JsonCall json) {
        describe(
                json,
                JsonArray.class,
                JsonCall.noPathOr("not an array"),
                array -> json.reply().integer(array.size()));
    }

    private static <T extends Json> void describe(
            JsonCall json, Class<T> type, CommandError wrongType, Consumer<T> writer) {
        String path = json.pathOrRoot(2);
        Document document = json.read(1);
        if (!JsonPath.isLegacy(path)) {
            if (document == null && json.call().command().name().equals("json.objlen")) {
                throw JsonCall.noPathOr("not an object");
            }
            eachOf(json, json.values(JsonCall.required(document), path), type, writer);
            return;
        }
        Json first = document == null ? null : json.first(document, path);
        if (document == null || (first == null && type == JsonObject.class)) {
            json.reply().nil();
        } else if (type.isInstance(existing(first))) {
            writer.accept(type.cast(first));
        } else {
            throw wrongType;
        }
    }

    /** Answers for each value of a type, and with a null for any other. */
    static <T extends Json> void eachOf(JsonCall json, List<Json> values, Class<T> type, Consumer<T> writer) {
        each(json, values, value -> {
            if (type.isInstance(value)) {
                writer.accept(type.cast(value));
            } else {
                json.reply().nil();
            }
        });
    }

    private static void firstOrEach(JsonCall json, Document document, String path, Consumer<Json> writer) {
        if (JsonPath.isLegacy(path)) {
            writer.accept(existing(json.first(document, path)));
        } else {
            each(json, json.values(document, path), writer);
        }
    }

    private static void each(JsonCall json, List<Json> values, Consumer<Json> writer) {
        json.reply().array(values.size());
        for (int i = 0; i < values.size() && !json.reply().isOverflowing(); i++) {
            writer.accept(values.get(i));
        }
    }

    static Json existing(@Nullable Json value) {
        if (value == null) {
            throw JsonCall.noPath();
        }
        return value;
    }
}
