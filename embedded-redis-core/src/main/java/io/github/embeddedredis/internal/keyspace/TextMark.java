package io.github.embeddedredis.internal.keyspace;

import io.github.embeddedredis.internal.value.Value;

/** Stands as the value of an {@link Entry} whose tail spells an integer that Redis would not encode as one. */
enum TextMark implements Value {
    INSTANCE;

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
