package io.github.embeddedredis.internal.json;

/** A value in a document. Only arrays and objects can change, and each of those is in at most one place. */
public sealed interface Json permits JsonLiteral, JsonNumber, JsonString, JsonContainer {
    /** How deep a value may lie, where the root is at level 1. It also bounds every recursion over a document. */
    int MOST_LEVELS = 128;

    String typeName();

    /** Returns the heap that it holds with all that is inside it, in constant time. */
    long footprint();

    /** Returns an equal value that can be put in another place. */
    default Json copy() {
        return this;
    }

    /** Returns how many levels it takes up. */
    default int levels() {
        return 1;
    }

    /**
     * Compares by content, where the order of an object's members does not count.
     *
     * @param strictly whether 1 and 1.0 differ
     */
    boolean isSame(Json other, boolean strictly);
}
