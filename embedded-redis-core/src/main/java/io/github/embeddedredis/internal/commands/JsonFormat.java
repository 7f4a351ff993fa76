package io.github.embeddedredis.internal.commands;

import io.github.embeddedredis.internal.json.Json;
import io.github.embeddedredis.internal.json.JsonArray;
import io.github.embeddedredis.internal.json.JsonContainer;
import io.github.embeddedredis.internal.json.JsonLiteral;
import io.github.embeddedredis.internal.json.JsonNumber;
import io.github.embeddedredis.internal.json.JsonObject;
import io.github.embeddedredis.internal.json.JsonString;
import io.github.embeddedredis.internal.json.JsonWriter;
import io.github.embeddedredis.internal.json.Room;
import io.github.embeddedredis.internal.resp.ReplyWriter;
import io.github.embeddedredis.internal.util.CommandError;

/** The forms in which a JSON value is sent, named as the option {@code FORMAT} names them. */
enum JsonFormat {
    /** All matches in one text. */
    STRING,
    /** A text for each match. */
    STRINGS,
    /** Nulls, booleans and numbers as RESP3 has them, and the rest as text. */
    EXPAND1,
    /** Everything as RESP3 has it. */
    EXPAND;

    /** Reads the name of any format but the one that the command lacks. */
    static JsonFormat named(String name, JsonFormat lacking) {
        for (JsonFormat format : values()) {
            if (format != lacking && format.name().equals(name)) {
                return format;
            }
        }
        throw CommandError.err("wrong reply format");
    }

    static void requireResp3(ReplyWriter reply) {
        if (!reply.isResp3()) {
            throw CommandError.err("FORMAT argument is not supported on RESP2");
        }
    }

    void write(ReplyWriter reply, Json value, JsonWriter.Layout layout, Room room) {
        boolean typed = this == EXPAND1 || this == EXPAND;
        if (reply.isOverflowing()) {
            return;
        }
        if (typed && value == JsonLiteral.NULL) {
            reply.nil();
        } else if (typed && value instanceof JsonLiteral) {
            reply.bool(value == JsonLiteral.TRUE);
        } else if (typed && value instanceof JsonNumber number) {
            number(reply, number);
        } else if (this != EXPAND) {
            reply.bulk(new JsonWriter(layout, room).value(value).text());
        } else if (value instanceof JsonString string) {
            reply.bulk(string.text());
        } else if (value instanceof JsonObject object) {
            reply.map(object.size());
            for (int i = 0; i < object.size(); i++) {
                write(reply.field(object.name(i)), object.get(i), layout, room);
            }
        } else if (value instanceof JsonArray array) {
            reply.array(array.size());
            for (int i = 0; i < array.size(); i++) {
                write(reply, array.get(i), layout, room);
            }
        }
    }

    /** The form of {@code JSON.RESP}, where a container is an array that starts with its bracket. */
    static void bracketed(ReplyWriter reply, Json value) {
        if (value == JsonLiteral.NULL) {
            reply.nil();
        } else if (value instanceof JsonLiteral literal) {
            reply.status(literal.text());
        } else if (value instanceof JsonNumber number) {
            number(reply, number);
        } else if (value instanceof JsonString string) {
            reply.bulk(string.text());
        } else if (value instanceof JsonContainer container) {
            boolean named = container instanceof JsonObject;
            reply.array(1 + (named ? 2L : 1L) * container.size());
            reply.status(named ? "{" : "[");
            for (int i = 0; i < container.size() && !reply.isOverflowing(); i++) {
                if (container instanceof JsonObject object) {
                    reply.bulk(object.name(i));
                }
                bracketed(reply, container.get(i));
            }
        }
    }

    static void number(ReplyWriter reply, JsonNumber number) {
        if (number.isLong()) {
            reply.integer(number.asLong());
        } else {
            reply.doubleValue(number.asDouble());
        }
    }
}
