package io.github.embeddedredis.internal.json;

import io.github.embeddedredis.internal.struct.HeapSize;

/** A number, which stays an integer or a finite double as it was written. */
public final class JsonNumber implements Json {
    private enum Kind {
        LONG,
        // From 2^63 to 2^64. It keeps its digits, but counts as a double in arithmetic.
        UNSIGNED,
        DOUBLE
    }

    private final Kind kind;
    private final long bits;

    private JsonNumber(Kind kind, long bits) {
        this.kind = kind;
        this.bits = bits;
    }

    public static JsonNumber ofLong(long value) {
        return new JsonNumber(Kind.LONG, value);
    }

    public static JsonNumber ofDouble(double finite) {
        return new JsonNumber(Kind.DOUBLE, Double.doubleToRawLongBits(finite));
    }

    static JsonNumber ofUnsigned(long value) {
        return new JsonNumber(value < 0 ? Kind.UNSIGNED : Kind.LONG, value);
    }

    public boolean isLong() {
        return kind == Kind.LONG;
    }

    /** Has a meaning only if it {@linkplain #isLong is a long}. */
    public long asLong() {
        return bits;
    }

    public double asDouble() {
        return switch (kind) {
            case LONG -> (double) bits;
            case UNSIGNED -> Double.parseDouble(text());
            case DOUBLE -> Double.longBitsToDouble(bits);
        };
    }

    public String text() {
        return switch (kind) {
            case LONG -> Long.toString(bits);
            case UNSIGNED -> Long.toUnsignedString(bits);
            case DOUBLE -> DoubleText.of(asDouble());
        };
    }

    /** Orders by value, so the two zeros are equal. */
    int compare(JsonNumber other) {
        return isLong() && other.isLong()
                ? Long.compare(bits, other.bits)
                : Double.compare(asDouble() + 0.0, other.asDouble() + 0.0);
    }

    @Override
    public String typeName() {
        return kind == Kind.DOUBLE ? "number" : "integer";
    }

    @Override
    public long footprint() {
        return HeapSize.object(1, Long.BYTES);
    }

    @Override
    public boolean isSame(Json other, boolean strictly) {
        return other instanceof JsonNumber number && (!strictly || isLong() == number.isLong()) && compare(number) == 0;
    }
}
