package io.github.embeddedredis.internal.json;

import io.github.embeddedredis.internal.struct.HeapSize;

/** A root value, in a place where it can be replaced like any other. */
public final class Document {
    private final JsonArray holder = new JsonArray();

    public Document(Json root) {
        holder.add(root);
    }

    public Place root() {
        return new Place(null, holder, 0);
    }

    public long footprint() {
        return HeapSize.object(1, 0) + holder.footprint();
    }
}
