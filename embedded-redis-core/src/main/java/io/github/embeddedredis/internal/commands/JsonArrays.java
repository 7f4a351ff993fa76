package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.json.Document;
import io.github.embeddedredis.internal.json.Json;
import io.github.embeddedredis.internal.json.JsonArray;
import io.github.embeddedredis.internal.json.JsonPath;
import io.github.embeddedredis.internal.json.JsonWriter;
import io.github.embeddedredis.internal.json.Room;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Numbers;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;

/** The JSON commands that search and edit arrays. */
final class JsonArrays {
    private JsonArrays() {}

    /** JSON.ARRINDEX key path value [start [stop]]. The stop is not included, and zero is the end. */
    static void index(JsonCall json) {
        String path = json.text(2);
        int argc = json.call().argc();
        long start = argc > 4 ? json.integer(4) : 0;
        long stop = argc > 5 ? json.integer(5) : 0;
        if (argc > 6) {
            throw json.call().arityError();
        }
        Json wanted = json.operand(3);
        Document document = json.read(1);
        if (document == null) {
            throw JsonCall.noPath();
        }
        // A path can reach one long array very often.
        Map<JsonArray, Integer> known = new HashMap<>();
        Consumer<JsonArray> search = array ->
                json.reply().integer(known.computeIfAbsent(array, unused -> indexOf(array, wanted, start, stop)));
        if (!JsonPath.isLegacy(path)) {
            JsonReads.eachOf(json, json.values(document, path), JsonArray.class, search);
        } else if (JsonReads.existing(json.first(document, path)) instanceof JsonArray array) {
            search.accept(array);
        } else {
            throw JsonCall.expected("array");
        }
    }

    private static int indexOf(JsonArray array, Json wanted, long start, long stop) {
        long end = stop <= 0 ? array.size() + stop : Math.min(stop, array.size());
        for (int i = nearest(start, array); i < end; i++) {
            if (array.get(i).isSame(wanted, true)) {
                return i;
            }
        }
        return -1;
    }

    /** JSON.ARRAPPEND key path value [value ...] */
    static void append(JsonCall json) {
        add(json, json.text(2), 3, JsonArray::size, KeyEvent.JSON_ARRAPPEND);
    }

    /** JSON.ARRINSERT key path index value [value ...] */
    static void insert(JsonCall json) {
        String path = json.text(2);
        long index = json.integer(3);
        add(json, path, 4, array -> index < 0 ? array.size() + index : index, KeyEvent.JSON_ARRINSERT);
    }

    private static void add(
            JsonCall json, String path, int firstValue, ToLongFunction<JsonArray> position, KeyEvent event) {
        List<Json> values = new ArrayList<>();
        do {
            values.add(json.value(firstValue + values.size()));
        } while (firstValue + values.size() < json.call().argc());
        JsonTargets targets = targets(json, path);
        List<JsonArray> arrays = arrays(targets);
        for (JsonArray array : arrays) {
            if (position.applyAsLong(array) < 0 || position.applyAsLong(array) > array.size()) {
                throw CommandError.err("index out of bounds");
            }
        }
        int levels = values.stream().mapToInt(Json::levels).max().orElseThrow();
        long bytes = values.stream()
                .mapToLong(value -> Long.BYTES + value.footprint())
                .sum();
        targets.places().forEach(place -> JsonCall.requireShallow(place.level() + 1, levels));
        json.room().take(bytes * Math.max(0, arrays.size() - 1));
        List<Integer> lengths = new ArrayList<>();
        for (JsonArray array : arrays) {
            array.insert(
                    (int) position.applyAsLong(array),
                    lengths.isEmpty() ? values : values.stream().map(Json::copy).toList());
            lengths.add(array.size());
        }
        targets.changed(event);
        targets.replyLengths(lengths);
    }

    /** JSON.ARRPOP key [FORMAT name] [path [index]]. An index that is no integer counts as none. */
    static void pop(JsonCall json) {
        Call call = json.call();
        boolean formatted = call.argc() > 3 && call.arg(2).is("format");
        JsonFormat format = formatted ? JsonFormat.named(json.text(3), JsonFormat.STRING) : JsonFormat.STRINGS;
        if (formatted) {
            JsonFormat.requireResp3(json.reply());
        }
        int at = formatted ? 4 : 2;
        String path = json.pathOrRoot(at);
        long index = at + 1 < call.argc() ? Numbers.parse(call.arg(at + 1), -1) : -1;
        if (JsonPath.isLegacy(path) && format != JsonFormat.STRINGS) {
            throw new CommandError("Legacy paths are supported only with FORMAT STRINGS");
        }
        JsonTargets targets = targets(json, path);
        List<JsonArray> arrays = arrays(targets);
        reserveTexts(json.room(), arrays, index);
        List<Optional<Json>> popped = new ArrayList<>();
        for (JsonArray array : arrays) {
            int position = nearest(index, array);
            popped.add(array.size() == 0 ? Optional.empty() : Optional.of(array.get(position)));
            array.remove(position, Math.min(position + 1, array.size()));
        }
        if (targets.isLegacy() || popped.stream().anyMatch(Optional::isPresent)) {
            targets.changed(KeyEvent.JSON_ARRPOP);
            // Whoever replays it speaks RESP2, which has no formats.
            call.rewrite("JSON.ARRPOP", 1).add(path).add(index);
        }

        targets.reply(
                popped,
                value -> value.ifPresentOrElse(
                        element -> format.write(json.reply(), element, JsonWriter.Layout.COMPACT, Room.unlimited()),
                        json.reply()::nil));
    }

    /** Asks beforehand for the room to write each popped element, since afterwards it is too late to refuse. */
    private static void reserveTexts(Room room, List<JsonArray> arrays, long index) {
        Set<JsonArray> seen = new HashSet<>();
        for (JsonArray array : arrays) {
            // An array that is matched again may give up any of its elements.
            long bytes = (seen.add(array) && array.size() > 0 ? array.get(nearest(index, array)) : array).footprint();
            room.takeArray(bytes);
            room.free(bytes);
        }
    }

    /** JSON.ARRTRIM key path start stop. Both ends are kept. */
    static void trim(JsonCall json) {
        String path = json.text(2);
        long start = json.integer(3);
        long stop = json.integer(4);
        JsonTargets targets = targets(json, path);
        List<Integer> lengths = new ArrayList<>();
        for (JsonArray array : arrays(targets)) {
            int first = nearest(start, array);
            int last = nearest(stop, array);
            if (start >= array.size() || first > last || array.size() == 0) {
                array.clear();
            } else {
                array.remove(last + 1, array.size());
                array.remove(0, first);
            }
            lengths.add(array.size());
        }
        targets.changed(KeyEvent.JSON_ARRTRIM);
        targets.replyLengths(lengths);
    }

    private static JsonTargets targets(JsonCall json, String path) {
        return JsonTargets.of(json, path, "array", "not an array");
    }

    /** The arrays are taken beforehand, since an edit of one moves those that are inside it. */
    private static List<JsonArray> arrays(JsonTargets targets) {
        return targets.places().stream().map(place -> (JsonArray) place.value()).toList();
    }

    /** Counts a negative index from the end, and takes the nearest element for one that is outside. */
    private static int nearest(long index, JsonArray array) {
        return (int) Math.max(0, index < 0 ? array.size() + index : Math.min(index, array.size() - 1L));
    }
}
