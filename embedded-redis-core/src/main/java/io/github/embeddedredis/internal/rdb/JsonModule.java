package io.github.embeddedredis.internal.rdb;

import io.github.embeddedredis.internal.json.Json;
import io.github.embeddedredis.internal.json.JsonError;
import io.github.embeddedredis.internal.json.JsonParser;
import io.github.embeddedredis.internal.json.Room;
import io.github.embeddedredis.internal.util.Slice;
import io.github.embeddedredis.internal.value.JsonValue;

/**
 * The data of Redis's JSON module. They start with an id, whose low ten bits are the version of the encoding, and go on
 * as fields that each start with their kind. Version 3 is one string with the text. Version 2 has the name of a search
 * index after it. Earlier versions, from before the module was part of Redis, are refused.
 */
final class JsonModule {
    // "ReJSON-RL", in letters of six bits.
    private static final long ID = 0x45E2_5238_DF91_2C00L;
    private static final int VERSION_BITS = 0x3FF;
    private static final int WRITTEN_VERSION = 3;

    private static final int END = 0;
    private static final int SIGNED = 1;
    private static final int UNSIGNED = 2;
    private static final int STRING = 5;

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
        if (version < 2 || version > WRITTEN_VERSION) {
            throw new RdbError(
                    in.offset(),
                    "data of the module '" + JsonValue.TYPE + "' in encoding " + version
                            + ", and only 2 and 3 can be read");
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
            root = parse(string());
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

    /** Redis marks signed numbers as unsigned too. */
    private long integer() {
        long kind = in.number();
        requireKind(kind == SIGNED || kind == UNSIGNED);
        return in.number();
    }

    private Slice string() {
        requireKind(in.number() == STRING);
        return in.string();
    }

    private void requireKind(boolean right) {
        in.require(right, "the JSON module has a field of the wrong kind");
    }
}
