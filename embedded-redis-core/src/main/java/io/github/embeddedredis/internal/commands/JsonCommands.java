package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.Call;
import io.github.embeddedredis.internal.exec.Handler;
import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.json.Document;
import io.github.embeddedredis.internal.json.Json;
import io.github.embeddedredis.internal.json.JsonContainer;
import io.github.embeddedredis.internal.json.JsonError;
import io.github.embeddedredis.internal.json.JsonNumber;
import io.github.embeddedredis.internal.json.Place;
import io.github.embeddedredis.internal.util.CommandError;
import io.github.embeddedredis.internal.util.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The JSON family, with the commands that take values of any type. Each checks all its matches before it changes one. */
final class JsonCommands implements Family {
    @Override
    public @Nullable Handler link(String name) {
        Consumer<JsonCall> handler = switch (name) {
            case "json.set" -> json -> update(json, JsonUpdate.Mode.SET, KeyEvent.JSON_SET);
            case "json.mset" -> JsonCommands::mset;
            case "json.merge" -> json -> update(json, JsonUpdate.Mode.MERGE, KeyEvent.JSON_MERGE);
            case "json.del", "json.forget" -> JsonCommands::del;
            case "json.clear" -> JsonCommands::clear;
            case "json.get" -> JsonReads::get;
            case "json.mget" -> JsonReads::mget;
            case "json.resp" -> JsonReads::resp;
            case "json.type" -> JsonReads::type;
            case "json.debug" -> JsonReads::debug;
            case "json.objkeys" -> JsonReads::objkeys;
            case "json.objlen" -> JsonReads::objlen;
            case "json.strlen" -> JsonReads::strlen;
            case "json.arrlen" -> JsonReads::arrlen;
            case "json.arrindex" -> JsonArrays::index;
            case "json.arrappend" -> JsonArrays::append;
            case "json.arrinsert" -> JsonArrays::insert;
            case "json.arrpop" -> JsonArrays::pop;
            case "json.arrtrim" -> JsonArrays::trim;
            case "json.numincrby" -> JsonScalars::increment;
            case "json.nummultby" -> JsonScalars::multiply;
            case "json.numpowby" -> JsonScalars::raise;
            case "json.strappend" -> JsonScalars::append;
            case "json.toggle" -> JsonScalars::toggle;
            default -> null;
        };
        return handler == null ? null : call -> run(handler, call);
    }

    private static void run(Consumer<JsonCall> handler, Call call) {
        try {
            handler.accept(new JsonCall(call));
        } catch (JsonError refusal) {
            throw new CommandError(refusal.reason());
        }
    }

    /** JSON.SET key path value [NX | XX], and JSON.MERGE key path patch */
    private static void update(JsonCall json, JsonUpdate.Mode plain, KeyEvent event) {
        String path = json.text(2);
        JsonUpdate.Mode mode = options(json, plain);
        Document document = json.write(1);
        Json value = json.value(3);
        if (new JsonUpdate(json, 1, document, path, mode).check(value).apply(event)) {
            json.reply().ok();
        } else {
            json.reply().nil();
        }
    }

    private static JsonUpdate.Mode options(JsonCall json, JsonUpdate.Mode plain) {
        JsonUpdate.Mode mode = plain;
        for (int i = 4; i < json.call().argc(); i++) {
            Slice option = json.call().arg(i);
            if (mode == JsonUpdate.Mode.SET && (option.is("nx") || option.is("xx"))) {
                mode = option.is("nx") ? JsonUpdate.Mode.ADD : JsonUpdate.Mode.REPLACE;
            } else if (!option.is("format")) {
                throw CommandError.syntax();
            } else if (!List.of("JSON", "STRING").contains(json.text(++i))) {
                throw CommandError.err("wrong format");
            }
        }
        return mode;
    }

    /**
     * JSON.MSET key path value [key path value ...]. Every path is matched against the keys as they were before, and one
     * that leads nowhere is passed over.
     */
    private static void mset(JsonCall json) {
        List<JsonUpdate.Checked> updates = new ArrayList<>();
        for (int i = 1; i < json.call().argc(); i += 3) {
            Document document = json.write(i);
            updates.add(
                    new JsonUpdate(json, i, document, json.text(i + 1), JsonUpdate.Mode.SET).check(json.value(i + 2)));
        }
        updates.forEach(update -> update.apply(KeyEvent.JSON_MSET));
        json.reply().ok();
    }

    /** JSON.DEL key [path]. The key goes with the last value of its root. */
    private static void del(JsonCall json) {
        String path = json.pathOrRoot(2);
        Document document = json.write(1);
        List<Place> places = document == null
                ? List.of()
                : Place.outermost(json.find(document, path).distinct());
        if (document != null && !places.isEmpty()) {
            boolean whole = places.get(0).level() == 1;
            if (!whole) {
                Place.removeAll(places);
            }
            if (whole || ((JsonContainer) document.root().value()).size() == 0) {
                json.call().db().remove(Objects.requireNonNull(json.call().writeAfterRead(1)));
            }
            json.call().changed(1, KeyEvent.JSON_DEL);
        }
        json.reply().integer(places.size());
    }

    /** JSON.CLEAR key [path] empties containers and sets numbers to zero. */
    private static void clear(JsonCall json) {
        if (json.call().argc() > 3) {
            throw json.call().arityError();
        }
        String path = json.pathOrRoot(2);
        List<Place> places = Place.outermost(json.find(JsonCall.required(json.write(1)), path).distinct().stream()
                .filter(place -> place.value() instanceof JsonContainer container
                        ? container.size() > 0
                        : place.value() instanceof JsonNumber number && number.asDouble() != 0)
                .toList());
        for (Place place : places) {
            if (place.value() instanceof JsonContainer container) {
                container.clear();
            } else {
                place.set(JsonNumber.ofLong(0));
            }
        }
        if (!places.isEmpty()) {
            json.call().changed(1, KeyEvent.JSON_CLEAR);
        }
        json.reply().integer(places.size());
    }
}
