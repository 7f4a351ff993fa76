package io.github.embeddedredis.internal.value;

import io.github.embeddedredis.internal.struct.DeadlineHeap;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.struct.Node;
import io.github.embeddedredis.internal.util.Slice;
import org.jspecify.annotations.Nullable;

/** A field of a hash that is a table. A short value is the node's tail. */
final class HashField extends Node implements DeadlineHeap.Member {
    private byte @Nullable [] large;

    // This lies in the object's padding, so a field without a deadline pays nothing for it.
    private int slot = DeadlineHeap.NONE;

    HashField(Slice name, Slice value) {
        super(name, value.length() <= MAX_TAIL ? value : Slice.empty());
        large = value.length() <= MAX_TAIL ? null : value.toBytes();
    }

    Slice value() {
        return large == null ? tail() : Slice.of(large);
    }

    void setValue(Slice value) {
        large = value.length() <= MAX_TAIL ? null : value.toBytes();
        setTail(large == null ? value : Slice.empty());
    }

    @Override
    public long footprint() {
        return HeapSize.object(3, 8)
                + HeapSize.array(bytes().length)
                + (large == null ? 0 : HeapSize.array(large.length));
    }

    HashValue.Pair pair() {
        return new HashValue.Pair(key(), value());
    }

    @Override
    public int slot() {
        return slot;
    }

    @Override
    public void setSlot(int slot) {
        this.slot = slot;
    }
}
