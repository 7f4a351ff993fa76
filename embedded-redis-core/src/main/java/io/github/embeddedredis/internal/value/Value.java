package io.github.embeddedredis.internal.value;

/** What a key holds. */
public interface Value {
    /** Returns the name that {@code TYPE} gives. */
    String type();

    /** Returns the name that {@code OBJECT ENCODING} gives. */
    String encoding();

    /** Returns a copy that shares nothing mutable with this value. */
    Value copy();

    /** Whether this is a collection that has lost its last element, so that its key must go. */
    boolean isEmpty();
}
