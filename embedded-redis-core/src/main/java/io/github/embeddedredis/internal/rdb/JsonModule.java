package io.github.embeddedredis.internal.rdb;

import io.github.embeddedredis.internal.json.Json;
import io.github.embeddedredis.internal.json.JsonArray;
import io.github.embeddedredis.internal.json.JsonError;
import io.github.embeddedredis.internal.json.JsonLiteral;
import io.github.embeddedredis.internal.json.JsonNumber;
import io.github.embeddedredis.internal.json.JsonObject;
import io.github.embeddedredis.internal.json.JsonParser;
import io.github.embeddedredis.internal.json.JsonString;
import io.github.embeddedredis.internal.json.Room;
import io.github.embeddedredis.internal.json.Utf8;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.JsonValue;

/**
 * The data of Redis's JSON module. They start with an id, whose low ten bits are the version of the encoding, and go on
 * as fields that each start with their kind. Version 3 is one string with the text. Version 2 has the name of a search
 * index after it, and version 0 has fields for each node of the tree.
 */
final class JsonModule {
    // "ReJSON-RL", in letters of six bits.
    private static final long ID = 0x45E2_5238_DF91_2C00L;
    private static final int VERSION_BITS = 0x3FF;
    private static final int WRITTEN_VERSION = 3;

    private static final int END = 0;
    private static final int SIGNED = 1;
    private static final int UNSIGNED = 2;
    private static final int DOUBLE = 4;
    private static final int STRING = 5;

    private static final int NULL_NODE = 0x01;
    private static final int STRING_NODE = 0x02;
    private static final int DOUBLE_NODE = 0x04;
    private static final int INTEGER_NODE = 0x08;
    private static final int BOOLEAN_NODE = 0x10;
    private static final int OBJECT_NODE = 0x20;
    private static final int ARRAY_NODE = 0x40;
    private static final int MEMBER_NODE = 0x80;

    private final RdbInput in;
    private final int version;

    /** Reads the id, and refuses that of any other module. */
    JsonModule(RdbInput in) {
        long id = in.number();
        if ((id & ~VERSION_BITS) != ID) {
            throw in.module(id);
        }
        this.in = in;
        this.version = (int) (id & VERSION_BITS);
        if (version == 1 || version > WRITTEN_VERSION) {
            throw new RdbError(
                    RdbError.Kind.MODULE,
                    in.offset(),
                    "data of the module '" + JsonValue.TYPE + "' in encoding " + version
                            + ", and only 0, 2 and 3 can be read");
        }
    }

    static void write(RdbOutput out, JsonValue value) {
        out.length(ID | WRITTEN_VERSION);
        out.length(STRING);
        out.string(value.text());
        out.length(END);
    }

    JsonValue read() {
        Json root;
        try {
            root = version == 0 ? node(1) : parse(string());
        } catch (JsonError invalid) {
            throw in.corrupt("a JSON document is not valid: " + invalid.reason());
        }
        if (version == 2 && integer() != 0) {
            string();
            string();
        }
        in.require(in.number() == END, "a JSON document has more fields than it should");
        return new JsonValue(root);
    }

    /** Passes over what version 2 stored outside of keys: the search indexes of its previews, which Redis drops too. */
    void skipAux() {
        for (long kind = in.number(); kind != END; kind = in.number()) {
            if (kind == STRING) {
                in.string();
            } else {
                requireKind(kind == SIGNED || kind == UNSIGNED);
                in.number();
            }
        }
    }

    private Json parse(Slice text) {
        Json root = JsonParser.parse(text, new Room(in::borrow));
        in.claim(Math.max(0, root.footprint() - text.length()));
        return root;
    }

    private Json node(int level) {
        in.require(level <= Json.MOST_LEVELS, "a JSON document is nested too deep");
        in.claim(RdbInput.ELEMENT_BYTES);
        long kind = integer();
        return switch (kind == (int) kind ? (int) kind : 0) {
            case NULL_NODE -> JsonLiteral.NULL;
            case STRING_NODE -> new JsonString(Utf8.require(string()).toBytes());
            case DOUBLE_NODE -> JsonNumber.ofDouble(finite());
            case INTEGER_NODE -> JsonNumber.ofLong(integer());
            case BOOLEAN_NODE -> string().is("1") ? JsonLiteral.TRUE : JsonLiteral.FALSE;
            case OBJECT_NODE -> {
                JsonObject object = new JsonObject();
                for (long left = integer(); left != 0; left--) {
                    in.require(integer() == MEMBER_NODE, "a JSON object has a value without a name");
                    object.put(Utf8.require(string()).toString(), node(level + 1));
                }
                yield object;
            }
            case ARRAY_NODE -> {
                JsonArray array = new JsonArray();
                for (long left = integer(); left != 0; left--) {
                    array.add(node(level + 1));
                }
                yield array;
            }
            default -> throw in.corrupt("a JSON value of the unknown type " + kind);
        };
    }

    /** Redis marks signed numbers as unsigned too. */
    private long integer() {
        long kind = in.number();
        requireKind(kind == SIGNED || kind == UNSIGNED);
        return in.number();
    }

    private double finite() {
        requireKind(in.number() == DOUBLE);
        double value = Double.longBitsToDouble(in.littleEndian(Double.BYTES));
        in.require(Double.isFinite(value), "a JSON number is not finite");
        return value;
    }

    private Slice string() {
        requireKind(in.number() == STRING);
        return in.string();
    }

    private void requireKind(boolean right) {
        in.require(right, "the JSON module has a field of the wrong kind");
    }
}
