package io.github.embeddedredis.internal.keyspace;

import io.github.embeddedredis.internal.struct.DeadlineHeap;
import io.github.embeddedredis.internal.struct.HeapSize;
import io.github.embeddedredis.internal.value.ExpiringHash;

/** A database's hashes that have a field with a deadline, ordered by the earliest one of each. */
final class ExpiringHashes {
    private final DeadlineHeap<Place> heap = new DeadlineHeap<>();

    int size() {
        return heap.size();
    }

    /** Each hash counts its own place. */
    long footprint() {
        return HeapSize.object(1, 0) + heap.footprint();
    }

    /** Returns {@link Long#MAX_VALUE} if there is no such hash. */
    long earliest() {
        return heap.earliest();
    }

    Entry first() {
        return heap.at(0).entry;
    }

    /** From now on the hash keeps its own place in the order, so no command has to remember that. */
    void follow(Entry entry, ExpiringHash hash) {
        hash.setAlarm(new Place(entry));
    }

    private final class Place implements DeadlineHeap.Member, ExpiringHash.Alarm {
        private final Entry entry;
        private int slot = DeadlineHeap.NONE;

        Place(Entry entry) {
            this.entry = entry;
        }

        @Override
        public void set(long deadline) {
            heap.set(this, deadline);
        }

        @Override
        public void cancel() {
            heap.remove(this);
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
}
