package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.json.Document;
import io.github.embeddedredis.internal.json.Json;
import io.github.embeddedredis.internal.json.JsonObject;
import io.github.embeddedredis.internal.json.JsonPath;
import io.github.embeddedredis.internal.json.MergePatch;
import io.github.embeddedredis.internal.json.Place;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.value.JsonValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where {@code JSON.SET}, {@code JSON.MSET} or {@code JSON.MERGE} puts a value: at its matches, or as a new member. */
final class JsonUpdate {
    enum Mode {
        SET,
        ADD,
        REPLACE,
        MERGE
    }

    /** An update that nothing can refuse any more. */
    interface Checked {
        /** Makes and reports the change, and returns false if there was no place for the value. */
        boolean apply(KeyEvent event);
    }

    private final JsonCall json;
    private final int keyIndex;
    private final Mode mode;
    private boolean createsKey;
    private List<Place> places = List.of();
    // If set, the places are the objects that get a member of this name.
    private @Nullable String newName;

    JsonUpdate(JsonCall json, int keyIndex, @Nullable Document document, String path, Mode mode) {
        this.json = json;
        this.keyIndex = keyIndex;
        this.mode = mode;
        if (document == null) {
            createsKey = mode != Mode.REPLACE;
            if (createsKey && !JsonPath.isRoot(path)) {
                throw CommandError.err("new objects must be created at the root");
            }
        } else if (JsonPath.isRoot(path)) {
            places = mode == Mode.ADD ? List.of() : List.of(document.root());
        } else {
            locate(document, JsonPath.parse(path, json.room()));
        }
    }

    private void locate(Document document, JsonPath path) {
        List<Place> found = path.find(document, json.room()).distinct();
        if (mode == Mode.REPLACE || (mode != Mode.ADD && !found.isEmpty())) {
            places = mode == Mode.MERGE ? found : Place.outermost(found);
        } else if (!path.isSingular()) {
            throw new CommandError("Err wrong static path");
        } else if (found.isEmpty()) {
            newName = path.lastName();
            if (newName == null) {
                throw CommandError.err("array index out of range");
            }
            Place parent = path.parent().find(document, json.room()).first();
            places = parent != null && parent.value() instanceof JsonObject ? List.of(parent) : List.of();
        }
    }

    Checked check(Json value) {
        int levels = places.isEmpty() ? 0 : value.levels();
        for (Place place : places) {
            JsonCall.requireShallow(place.level() + (newName == null ? 0 : 1), levels);
        }
        json.room().take(value.footprint() * (mode == Mode.MERGE ? places.size() : Math.max(0, places.size() - 1)));
        return event -> apply(value, event);
    }

    private boolean apply(Json value, KeyEvent event) {
        int done = 0;
        if (createsKey) {
            create(value);
            done++;
        }
        for (Place found : places) {
            // An earlier change by this command may have replaced what was matched.
            Place place = found.again();
            if (place != null && put(place, value, done == 0)) {
                done++;
            }
        }
        if (done > 0) {
            json.call().changed(keyIndex, event);
        }
        return done > 0;
    }

    private void create(Json value) {
        // JSON.MSET can name a new key twice.
        JsonValue made = json.call().writeAfterRead(keyIndex, JsonValue.class);
        if (made == null) {
            json.call().create(keyIndex, new JsonValue(value));
        } else {
            made.document().root().set(value);
        }
    }

    private boolean put(Place place, Json value, boolean first) {
        if (newName != null) {
            if (!(place.value() instanceof JsonObject object) || object.find(newName) >= 0) {
                return false;
            }
            object.put(newName, value);
        } else if (mode == Mode.MERGE) {
            place.set(MergePatch.apply(place.value(), value));
        } else {
            place.set(first ? value : value.copy());
        }
        return true;
    }
}
