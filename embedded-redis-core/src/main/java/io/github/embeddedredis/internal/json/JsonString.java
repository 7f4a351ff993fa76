package io.github.embeddedredis.internal.json;

import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.util.Slice;
import java.util.Arrays;

/** A string, as UTF-8 without escapes. */
public final class JsonString implements Json {
    private final byte[] bytes;

    /** Keeps the array, which must be valid UTF-8. */
    public JsonString(byte[] bytes) {
        this.bytes = bytes;
    }

    public Slice text() {
        return Slice.of(bytes);
    }

    public JsonString plus(JsonString suffix) {
        byte[] joined = Arrays.copyOf(bytes, bytes.length + suffix.bytes.length);
        suffix.text().copyTo(joined, bytes.length);
        return new JsonString(joined);
    }

    @Override
    public String typeName() {
        return "string";
    }

    @Override
    public long footprint() {
        return HeapSize.object(1, 0) + HeapSize.array(bytes.length);
    }

    @Override
    public boolean isSame(Json other, boolean strictly) {
        return other instanceof JsonString string && Arrays.equals(bytes, string.bytes);
    }
}
