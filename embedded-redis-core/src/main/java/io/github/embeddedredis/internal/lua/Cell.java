package io.github.embeddedredis.internal.lua;

import org.jspecify.annotations.Nullable;

/** A local variable that a closure has captured. Its register holds the cell, so leaving a scope has nothing to close. */
final class Cell extends Memory.Holder {
    @Nullable
    Object ref;

    double number;

    Cell(@Nullable Object ref, double number) {
        this.ref = ref;
        this.number = number;
    }

    @Override
    void measure(Memory.Walk walk) {
        walk.add(Memory.OBJECT_BYTES);
        walk.visit(ref);
    }
}
