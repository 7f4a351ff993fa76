package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.exec.KeyEvent;
import io.github.embeddedredis.internal.json.Json;
import io.github.embeddedredis.internal.json.JsonLiteral;
import io.github.embeddedredis.internal.json.JsonNumber;
import io.github.embeddedredis.internal.json.JsonPath;
import io.github.embeddedredis.internal.json.JsonString;
import io.github.embeddedredis.internal.json.JsonWriter;
import io.github.embeddedredis.internal.json.Place;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.function.LongBinaryOperator;

/** The JSON commands that edit numbers, strings and booleans. */
final class JsonScalars {
    private JsonScalars() {}

    /** JSON.NUMINCRBY key path number */
    static void increment(JsonCall json) {
        calculate(json, Math::addExact, Double::sum, KeyEvent.JSON_NUMINCRBY);
    }

    /** JSON.NUMMULTBY key path number */
    static void multiply(JsonCall json) {
        calculate(json, Math::multiplyExact, (left, right) -> left * right, KeyEvent.JSON_NUMMULTBY);
    }

    /** JSON.NUMPOWBY key path number */
    static void raise(JsonCall json) {
        calculate(json, JsonScalars::power, StrictMath::pow, KeyEvent.JSON_NUMPOWBY);
    }

    private static long power(long base, long exponent) {
        if (exponent >>> Integer.SIZE != 0) {
            throw new ArithmeticException();
        }
        long result = 1;
        for (int bit = Integer.SIZE - 1; bit >= 0; bit--) {
            result = Math.multiplyExact(Math.multiplyExact(result, result), (exponent >> bit & 1) == 0 ? 1 : base);
        }
        return result;
    }

    /** Two integers give an integer. In RESP3 a legacy path answers as a JSONPath does. */
    private static void calculate(
            JsonCall json, LongBinaryOperator integers, DoubleBinaryOperator doubles, KeyEvent event) {
        String path = json.text(2);
        ReplyWriter reply = json.reply();
        JsonTargets targets = new JsonTargets(
                json, path, JsonPath.isLegacy(path) && !reply.isResp3(), "number", "does not contains a number");
        Json operand = json.operand(3);
        Map<Place, JsonNumber> planned = new HashMap<>();
        List<Json> results = new ArrayList<>();
        for (Place place : targets.places()) {
            if (!(operand instanceof JsonNumber number)) {
                throw new CommandError("bad input number");
            }
            JsonNumber result =
                    result(planned.getOrDefault(place, (JsonNumber) place.value()), number, integers, doubles);
            planned.put(place, result);
            results.add(result);
        }
        // The text comes first, as it may be refused.
        if (reply.isResp3()) {
            targets.reply(results, result -> JsonFormat.number(reply, (JsonNumber) result));
        } else if (targets.isLegacy()) {
            targets.reply(results, result -> reply.bulk(JsonWriter.compact(result)));
        } else {
            reply.bulk(new JsonWriter(JsonWriter.Layout.COMPACT, json.room())
                    .array(targets.spread(results, JsonLiteral.NULL))
                    .text());
        }
        planned.forEach(Place::set);
        targets.changed(event);
    }

    private static JsonNumber result(
            JsonNumber left, JsonNumber right, LongBinaryOperator integers, DoubleBinaryOperator doubles) {
        if (left.isLong() && right.isLong()) {
            try {
                return JsonNumber.ofLong(integers.applyAsLong(left.asLong(), right.asLong()));
            } catch (ArithmeticException overflow) {
                throw CommandError.err("numeric overflow");
            }
        }
        double result = doubles.applyAsDouble(left.asDouble(), right.asDouble());
        if (!Double.isFinite(result)) {
            throw CommandError.err("result is not a number");
        }
        return JsonNumber.ofDouble(result);
    }

    /** JSON.STRAPPEND key [path] string */
    static void append(JsonCall json) {
        boolean hasPath = json.call().argc() > 3;
        JsonTargets targets = JsonTargets.of(json, hasPath ? json.text(2) : ".", "string", "not a string");
        Json operand = json.operand(hasPath ? 3 : 2);
        Map<Place, JsonString> planned = new HashMap<>();
        List<Integer> lengths = new ArrayList<>();
        for (Place place : targets.places()) {
            if (!(operand instanceof JsonString suffix)) {
                throw JsonCall.expected("string");
            }
            JsonString string = planned.getOrDefault(place, (JsonString) place.value());
            if (string.text().length() > Integer.MAX_VALUE / 2 - suffix.text().length()) {
                throw CommandError.err("string exceeds maximum allowed size");
            }
            json.room().takeArray(string.footprint() + suffix.footprint());
            JsonString joined = string.plus(suffix);
            planned.put(place, joined);
            lengths.add(joined.text().length());
        }
        planned.forEach(Place::set);
        targets.changed(KeyEvent.JSON_STRAPPEND);
        targets.replyLengths(lengths);
    }

    /** JSON.TOGGLE key path */
    static void toggle(JsonCall json) {
        JsonTargets targets = JsonTargets.of(json, json.text(2), "boolean", "not a bool");
        List<JsonLiteral> results = new ArrayList<>();
        for (Place place : targets.places()) {
            JsonLiteral result = place.value() == JsonLiteral.TRUE ? JsonLiteral.FALSE : JsonLiteral.TRUE;
            place.set(result);
            results.add(result);
        }
        targets.changed(KeyEvent.JSON_TOGGLE);
        targets.reply(results, result -> {
            if (targets.isLegacy()) {
                json.reply().bulk(result.text());
            } else {
                json.reply().integer(result == JsonLiteral.TRUE);
            }
        });
    }
}
