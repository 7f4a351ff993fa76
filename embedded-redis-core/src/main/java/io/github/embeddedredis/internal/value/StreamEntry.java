package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.util.Slice;
import java.util.function.Consumer;

/** A view of an entry, valid until its stream gains or loses one. */
public final class StreamEntry {
    private final StreamBlock block;
    private final int slot;

    StreamEntry(StreamBlock block, int slot) {
        this.block = block;
        this.slot = slot;
    }

    public StreamId id() {
        return block.id(slot);
    }

    /** Only {@link StreamEntries#stored} gives such entries. */
    public boolean isDeleted() {
        return !block.isLive(slot);
    }

    /** Returns the number of names and values together. */
    public int elements() {
        return block.elements(slot);
    }

    /** Passes on the names and values, alternating. */
    public void forEach(Consumer<Slice> action) {
        block.forEach(slot, action);
    }
}
