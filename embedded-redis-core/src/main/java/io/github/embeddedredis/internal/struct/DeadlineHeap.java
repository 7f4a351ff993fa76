package io.github.embeddedredis.internal.struct;

/**
 * Things ordered by a deadline, which each can have changed or removed in logarithmic time. The deadlines live here and
 * not in the members, so a member without one pays only for its slot number.
 */
public final class DeadlineHeap<M extends DeadlineHeap.Member> {
    /** The slot of a member that is in no heap, and the deadline that it reports. */
    public static final int NONE = -1;

    // Each level that a member moves is a write to another member, which is rarely in the cache.
    // Siblings' deadlines lie together, so a wide level costs little.
    private static final int CHILDREN = 8;

    /** What can stand in one heap at a time. Its slot starts as {@link #NONE}. */
    public interface Member {
        int slot();

        void setSlot(int slot);
    }

    private final DeadlineSlots<M> slots = new DeadlineSlots<>();

    /** Estimates the mean time until the deadlines, from members spread over the heap. */
    public long meanTimeLeft(long now) {
        int samples = Math.min(size(), 64);
        double sum = 0;
        for (long i = 0; i < samples; i++) {
            sum += Math.max(0, deadline(at((int) (i * size() / samples))) - now);
        }
        return samples == 0 ? 0 : (long) (sum / samples);
    }

    public int size() {
        return slots.size();
    }

    /** Returns the heap that it holds without its members. */
    public long footprint() {
        return HeapSize.object(1, 0) + slots.footprint();
    }

    public long deadline(M member) {
        return member.slot() == NONE ? NONE : slots.deadline(member.slot());
    }

    /** Returns the member in a slot. Slot zero has the earliest deadline, and the others are in no useful order. */
    public M at(int slot) {
        return slots.member(slot);
    }

    /** Returns the earliest deadline, or {@link Long#MAX_VALUE} if there is none. */
    public long earliest() {
        return size() == 0 ? Long.MAX_VALUE : slots.deadline(0);
    }

    public void set(M member, long deadline) {
        settle(member.slot() == NONE ? slots.add() : member.slot(), member, deadline);
    }

    /** Moves every deadline by the same amount, which keeps their order. */
    public void shift(long amount) {
        for (int slot = 0; slot < size(); slot++) {
            slots.set(slot, at(slot), slots.deadline(slot) + amount);
        }
    }

    /** Returns false if the member had no deadline. */
    public boolean remove(M member) {
        int slot = member.slot();
        if (slot == NONE) {
            return false;
        }
        member.setSlot(NONE);
        int last = size() - 1;
        M filler = at(last);
        long deadline = slots.deadline(last);
        slots.removeLast();
        if (slot != last) {
            settle(slot, filler, deadline);
        }
        return true;
    }

    /** Moves the hole at a slot up or down to where the deadline belongs, and fills it. */
    private void settle(int start, M member, long deadline) {
        int slot = start;
        while (slot > 0 && slots.deadline((slot - 1) / CHILDREN) > deadline) {
            slot = pull(slot, (slot - 1) / CHILDREN);
        }
        while ((long) CHILDREN * slot + 1 < size()) {
            int child = earliestChild(slot);
            if (slots.deadline(child) >= deadline) {
                break;
            }
            slot = pull(slot, child);
        }
        place(slot, member, deadline);
    }

    private int earliestChild(int slot) {
        int earliest = CHILDREN * slot + 1;
        for (int child = earliest + 1, end = Math.min(earliest + CHILDREN, size()); child < end; child++) {
            earliest = slots.deadline(child) < slots.deadline(earliest) ? child : earliest;
        }
        return earliest;
    }

    private int pull(int hole, int from) {
        place(hole, at(from), slots.deadline(from));
        return from;
    }

    private void place(int slot, M member, long deadline) {
        slots.set(slot, member, deadline);
        member.setSlot(slot);
    }
}
