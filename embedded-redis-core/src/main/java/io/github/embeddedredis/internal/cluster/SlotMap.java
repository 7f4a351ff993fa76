package io.github.embeddedredis.internal.cluster;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;

/** Which shard serves each slot. It is immutable. */
public final class SlotMap {
    /** The shard of a slot that is not assigned. */
    public static final int NOBODY = -1;

    /** Neighbouring slots of one shard, both ends included. */
    public record Range(int first, int last, int shard) {}

    private final short[] owners;
    private final int[] counts;
    private final List<Range> ranges = new ArrayList<>();
    private int assigned;

    private SlotMap(short[] owners, int shards) {
        this.owners = owners;
        this.counts = new int[shards];
        int first = 0;
        for (int slot = 1; slot <= owners.length; slot++) {
            if (slot == owners.length || owners[slot] != owners[first]) {
                if (owners[first] != NOBODY) {
                    ranges.add(new Range(first, slot - 1, owners[first]));
                    counts[owners[first]] += slot - first;
                    assigned += slot - first;
                }
                first = slot;
            }
        }
    }

    static SlotMap unassigned() {
        short[] owners = new short[HashSlots.COUNT];
        Arrays.fill(owners, (short) NOBODY);
        return new SlotMap(owners, 1);
    }

    /** Divides the slots evenly, with the borders where {@code redis-cli --cluster create} puts them. */
    static SlotMap even(int shards) {
        short[] owners = new short[HashSlots.COUNT];
        for (int shard = 0; shard < shards; shard++) {
            Arrays.fill(owners, border(shard, shards), border(shard + 1, shards), (short) shard);
        }
        return new SlotMap(owners, shards);
    }

    private static int border(int shard, int shards) {
        return (int) Math.round((double) HashSlots.COUNT * shard / shards);
    }

    public int shardOf(int slot) {
        return owners[slot];
    }

    public int count(int shard) {
        return counts[shard];
    }

    public int assigned() {
        return assigned;
    }

    public List<Range> ranges() {
        return Collections.unmodifiableList(ranges);
    }

    public List<Range> rangesOf(int shard) {
        return ranges.stream().filter(range -> range.shard() == shard).toList();
    }

    SlotMap with(BitSet slots, int shard) {
        short[] changed = owners.clone();
        slots.stream().forEach(slot -> changed[slot] = (short) shard);
        return new SlotMap(changed, counts.length);
    }
}
