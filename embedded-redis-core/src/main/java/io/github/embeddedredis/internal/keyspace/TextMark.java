package io.github.embeddedredis.internal.keyspace;

import io.github.embeddedredis.internal.value.Value;

/** Stands as the value of an {@link Entry} whose tail spells an integer that Redis would not encode as one. */
final class TextMark extends Value {
    // It can be shared because it is never charged.
    static final TextMark INSTANCE = new TextMark();

    private TextMark() {}

    @Override
    public long footprint() {
        return 0;
    }

    @Override
    public String type() {
        return "string";
    }

    @Override
    public String encoding() {
        return "embstr";
    }

    @Override
    public Value copy() {
        return this;
    }

    @Override
    public boolean isEmpty() {
        return false;
    }
}
