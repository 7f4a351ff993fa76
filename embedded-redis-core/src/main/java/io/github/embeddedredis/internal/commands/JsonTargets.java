package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.json.Json;
import io.github.embeddedredis.internal.json.JsonNumber;
import io.github.embeddedredis.internal.json.JsonPath;
import io.github.embeddedredis.internal.json.Place;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;

/**
 * The matches of a command that edits values of one type. A JSONPath answers for each match, with a null for those of
 * another type. A legacy path edits the same values, answers for the last, and fails if there is none.
 */
final class JsonTargets {
    private final JsonCall json;
    private final boolean legacy;
    private final List<Place> places = new ArrayList<>();
    private final boolean[] fitting;

    JsonTargets(JsonCall json, String path, boolean legacy, String type, String otherwise) {
        this.json = json;
        this.legacy = legacy;
        List<Place> all = json.edited(path);
        fitting = new boolean[all.size()];
        for (int i = 0; i < fitting.length; i++) {
            Json value = all.get(i).value();
            fitting[i] = type.equals(value instanceof JsonNumber ? "number" : value.typeName());
            if (fitting[i]) {
                places.add(all.get(i));
            }
        }
        if (legacy && places.isEmpty()) {
            throw JsonCall.noPathOr(otherwise);
        }
    }

    static JsonTargets of(JsonCall json, String path, String type, String otherwise) {
        return new JsonTargets(json, path, JsonPath.isLegacy(path), type, otherwise);
    }

    boolean isLegacy() {
        return legacy;
    }

    /** Returns the matches that have the type. One that the path reaches twice is there twice. */
    List<Place> places() {
        return places;
    }

    /** Reports the change, if there was anything to change. */
    void changed(KeyEvent event) {
        if (!places.isEmpty()) {
            json.call().changed(1, event);
        }
    }

    /** Takes a result for each of the {@link #places}, and returns one for each match. */
    <T> List<T> spread(List<T> results, T otherwise) {
        List<T> spread = new ArrayList<>(fitting.length);
        Iterator<T> next = results.iterator();
        for (boolean fits : fitting) {
            spread.add(fits ? next.next() : otherwise);
        }
        return spread;
    }

    /** Takes a result for each of the {@link #places}. */
    <T> void reply(List<T> results, Consumer<T> writer) {
        if (legacy) {
            writer.accept(results.get(results.size() - 1));
            return;
        }
        json.reply().array(fitting.length);
        Iterator<T> next = results.iterator();
        for (int i = 0; i < fitting.length && !json.reply().isOverflowing(); i++) {
            if (fitting[i]) {
                writer.accept(next.next());
            } else {
                json.reply().nil();
            }
        }
    }

    void replyLengths(List<Integer> lengths) {
        reply(lengths, length -> json.reply().integer(length));
    }
}
