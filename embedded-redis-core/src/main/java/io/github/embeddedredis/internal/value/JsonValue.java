package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.json.Document;
import io.github.embeddedredis.internal.json.Json;
import io.github.embeddedredis.internal.json.JsonWriter;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.Slice;

/** A JSON document, which Redis has as the type of a module. */
public final class JsonValue extends Value {
    public static final String TYPE = "ReJSON-RL";

    private final Document document;

    public JsonValue(Json root) {
        this.document = new Document(root);
    }

    public Document document() {
        return document;
    }

    /** Returns the whole document as compact text. */
    public Slice text() {
        return JsonWriter.compact(document.root().value());
    }

    @Override
    public String type() {
        return TYPE;
    }

    @Override
    public String encoding() {
        return "raw";
    }

    @Override
    public Value copy() {
        return new JsonValue(document.root().value().copy());
    }

    @Override
    public boolean isEmpty() {
        return false;
    }

    @Override
    public long footprint() {
        return HeapSize.object(1, Long.BYTES) + document.footprint();
    }
}
