package io.github.embeddedredis.internal.struct;

import java.util.ArrayList;
import java.util.Arrays;

/**
 * Things ordered by a deadline, which each can have changed or removed in logarithmic time. The deadlines live here and
 * not in the members, so a member without one pays only for its slot number.
 */
public final class DeadlineHeap<M extends DeadlineHeap.Member> {
    /** The slot of a member that is in no heap, and the deadline that it reports. */
    public static final int NONE = -1;

    /** What can stand in one heap at a time. Its slot starts as {@link #NONE}. */
    public interface Member {
        int slot();

        void setSlot(int slot);
    }

    private final ArrayList<M> members = new ArrayList<>(0);
    private long[] deadlines = {};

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
        return members.size();
    }

    /** Returns the heap that it holds without its members. Their list grows and shrinks much as the deadlines do. */
    public long footprint() {
        long arrays = deadlines.length == 0 ? 0 : HeapSize.references(deadlines.length);
        return HeapSize.object(2, 0) + HeapSize.object(1, 8) + HeapSize.array(8L * deadlines.length) + arrays;
    }

    public long deadline(M member) {
        return member.slot() == NONE ? NONE : deadlines[member.slot()];
    }

    /** Returns the member in a slot. Slot zero has the earliest deadline, and the others are in no useful order. */
    public M at(int slot) {
        return members.get(slot);
    }

    /** Returns the earliest deadline, or {@link Long#MAX_VALUE} if there is none. */
    public long earliest() {
        return members.isEmpty() ? Long.MAX_VALUE : deadlines[0];
    }

    public void set(M member, long deadline) {
        int slot = member.slot();
        if (slot == NONE) {
            slot = members.size();
            if (slot == deadlines.length) {
                deadlines = Arrays.copyOf(deadlines, slot + slot / 2 + 4);
            }
            members.add(member);
        }
        settle(slot, member, deadline);
    }

    /** Moves every deadline by the same amount, which keeps their order. */
    public void shift(long amount) {
        for (int slot = 0; slot < members.size(); slot++) {
            deadlines[slot] += amount;
        }
    }

    /** Returns false if the member had no deadline. */
    public boolean remove(M member) {
        int slot = member.slot();
        if (slot == NONE) {
            return false;
        }
        member.setSlot(NONE);
        int last = members.size() - 1;
        M filler = members.remove(last);
        if (slot != last) {
            settle(slot, filler, deadlines[last]);
        }
        if (last < deadlines.length / 4 && deadlines.length > 64) {
            deadlines = Arrays.copyOf(deadlines, deadlines.length / 2);
            members.trimToSize();
        }
        return true;
    }

    /** Moves the hole at a slot up or down to where the deadline belongs, and fills it. */
    private void settle(int start, M member, long deadline) {
        int slot = start;
        while (slot > 0 && deadlines[(slot - 1) / 2] > deadline) {
            slot = pull(slot, (slot - 1) / 2);
        }
        for (int child = 2 * slot + 1; child < members.size(); child = 2 * slot + 1) {
            if (child + 1 < members.size() && deadlines[child + 1] < deadlines[child]) {
                child++;
            }
            if (deadlines[child] >= deadline) {
                break;
            }
            slot = pull(slot, child);
        }
        place(slot, member, deadline);
    }

    private int pull(int hole, int from) {
        place(hole, members.get(from), deadlines[from]);
        return from;
    }

    private void place(int slot, M member, long deadline) {
        members.set(slot, member);
        deadlines[slot] = deadline;
        member.setSlot(slot);
    }
}
